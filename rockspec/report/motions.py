"""Stochastic ground motions: their method, and how well they meet their spectrum or record."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from rockspec.display import engineers
from rockspec.files.cases import ground_motion_table
from rockspec.model.motions.near_fault import NearFault
from rockspec.model.motions.pulse_plus_noise import PulsePlusNoise
from rockspec.model.motions.segmented import Segmented
from rockspec.model.motions.spectrum_compatible import SpectrumCompatible
from rockspec.report.base import MOTION_REPORTS, Item, MotionReport, Paragraph
from rockspec.report.cells import Cell, Table, show
from rockspec.report.colours import GREY, INK, colour
from rockspec.report.plotting import Picture, legend, panels, plain_log_ticks, thinned
from rockspec.results.motions import Comparison, PulseFit, SegmentedFit, SpectrumMatch
from rockspec.units import Array

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.figure import Figure


def _match_figure(match: SpectrumMatch) -> Figure:
    figure, ((spectra, example),) = panels(1, 2, 3.0)
    periods, (target, unit) = match.periods.magnitude, engineers(match.target)
    mean, deviation = engineers(match.mean)[0], engineers(match.deviation)[0]
    spectra.fill_between(periods, mean - deviation, mean + deviation, color=colour(0), alpha=0.18, lw=0)
    lines = {
        "target": spectra.semilogx(periods, target, color=INK, ls="--")[0],
        f"mean of {match.samples}": spectra.semilogx(periods, mean, color=colour(0))[0],
    }
    spectra.set(title="Response spectrum", xlabel="Period (s)", ylabel=f"Pseudo-acceleration ({unit})", ylim=(0, None))
    plain_log_ticks(spectra.xaxis)
    legend(spectra, lines)
    example.plot(*thinned(match.time.magnitude, engineers(match.example)[0]), color=INK, lw=0.5)
    example.set(
        title="One motion", xlabel="Time (s)", ylabel=f"Acceleration ({unit})", xlim=(0, match.time[-1].magnitude)
    )
    return figure


def _points(one: Comparison, values: Array) -> tuple[Array, Array]:
    return (one.x, values) if one.logarithmic else thinned(one.x, values)


def comparison_figure(found: Sequence[Comparison]) -> Figure:
    figure, (row,) = panels(1, len(found), 3.1)
    lines: dict[str, Artist] = {}
    for axes, one in zip(row, found, strict=True):
        (lines["record"],) = axes.plot(*_points(one, one.record), color=GREY, lw=0.9)
        (lines["model"],) = axes.plot(*_points(one, one.model), color=colour(1))
        if one.spread is not None:
            few = slice(None, None, max(1, one.x.size // 500))
            low, high = (one.model - one.spread)[few], (one.model + one.spread)[few]
            lines["one deviation of its samples"] = axes.fill_between(
                one.x[few], low, high, color=colour(1), alpha=0.2, lw=0
            )
        axes.set(title=one.title, xlabel=one.across, ylabel=one.up)
        if one.logarithmic:
            axes.set(
                xscale="log", yscale="log", ylim=(1e-4 * one.record.max(), 2 * max(one.record.max(), one.model.max()))
            )
            plain_log_ticks(axes.xaxis)
            plain_log_ticks(axes.yaxis)
    legend(figure, lines, loc="outside lower center", ncols=3)
    return figure


def fit_in_words(fit: PulseFit | SegmentedFit) -> list[str]:
    if isinstance(fit, SegmentedFit):
        return [f"{len(fit.peaks)} windows hold the record's {sum(fit.up_crossings)} up-crossings."]
    words = [f"Time zero is at {fit.start.magnitude:g} s of the record."]
    if fit.has_pulse:
        share = 100 * fit.explained_velocity
        words.append(
            f"The pulse (indicator {fit.pulse_indicator:.2f}) explains {share:.1f} % of the velocity's energy."
        )
    words.append(
        f"The noise has an energy of {show(fit.model_energy)}, and the rest of the record {show(fit.residual_energy)}."
    )
    return words


@MOTION_REPORTS.register(SpectrumCompatible)
class SpectrumCompatibleReport(MotionReport):
    method = (
        Paragraph(
            "Motions",
            "are sums of cosines with random phases under an envelope, with any seed record added. Their power is "
            "fitted so that their mean response spectrum is the target. They vary less than real records do, so "
            "a fragility from them is steeper. They have no velocity pulses of their own.",
        ),
    )

    def section(self) -> Iterator[Item]:
        match = self.summary
        assert isinstance(match, SpectrumMatch)
        caption = (
            f"The mean is within {100 * match.largest_misfit:.1f} % of the target from 0.1 to 4 s. "
            "The band is one standard deviation of single motions."
        )
        if match.record_scale is not None:
            caption += f" Every motion holds the seed record times {match.record_scale:.3g}."
        yield Picture(_match_figure(match), caption)


class FittedReport(MotionReport):
    def section(self) -> Iterator[Item]:
        fit = self.summary
        if isinstance(fit, PulseFit | SegmentedFit):
            yield Picture(comparison_figure(fit.comparisons), " ".join(fit_in_words(fit)))
            settings = ground_motion_table(fit.model).replace(",\n  ", ", ").replace("\n  ", "").replace(",\n]", "]")
            rows = [list(map(Cell, row.split(" = ", 1))) for row in settings.splitlines()[1:]]
            yield Table("The fitted model", ["Key", "Value"], rows, labels=2)


@MOTION_REPORTS.register(PulsePlusNoise)
class PulsePlusNoiseReport(FittedReport):
    method = (
        Paragraph(
            "Motions",
            "are one fixed pulse of velocity plus Clough-Penzien noise under an envelope, after Han et al. The "
            "pulse is the same in all of them, so its uncertainty is not in the results.",
        ),
    )


@MOTION_REPORTS.register(Segmented)
class SegmentedReport(FittedReport):
    method = (
        Paragraph(
            "Motions",
            "are Gaussian, with one spectrum for each window of time under an envelope that keeps the total "
            "intensity, after Genovese and Muscolino. They hold no pulse of velocity.",
        ),
    )


@MOTION_REPORTS.register(NearFault)
class NearFaultReport(MotionReport):
    method = (
        Paragraph(
            "Motions",
            "are a random directivity pulse, scaled after Rupakhety et al., joined with high frequencies from "
            "Boore's stochastic method for a rock site. Every motion has a pulse. For one earthquake the high "
            "frequencies vary less than real records do.",
        ),
    )
