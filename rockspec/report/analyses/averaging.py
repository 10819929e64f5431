"""The reports of the two averaging methods."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from rockspec.display import engineers
from rockspec.model.analyses.averaging import AmplitudeAveraging, Averaging, EnergyAveraging
from rockspec.model.motions.spectrum_compatible import SpectrumCompatible
from rockspec.report.base import ANALYSIS_REPORTS, UNSAFE, Item, Paragraph
from rockspec.report.cells import (
    NOTHING,
    Cell,
    Table,
    bare,
    by_limit_state,
    show,
    table_by_system,
    verdict_cell,
    with_bounds,
)
from rockspec.report.colours import COLOURS, colour
from rockspec.report.plotting import Picture, first_few, legend, panels, plain_log_ticks
from rockspec.report.reliability import ReliabilityReport
from rockspec.results.analyses.averaging import AveragingResult, EquivalentElements, Sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _sweep_figure(found: Mapping[str, Sweep]) -> Figure:
    figure, ((axes,),) = panels(1, 1, 3.0)
    lines = {}
    for index, (name, sweep) in enumerate(found.items()):
        levels, unit = engineers(sweep.levels)
        (lines[name],) = axes.plot(levels, sweep.probabilities, "o-", ms=3, color=colour(index), clip_on=False)
        axes.set(xlabel=f"{sweep.intensity} of the target spectrum ({unit})", ylabel="Probability", ylim=(0, 1))
    legend(figure, lines, loc="outside right center")
    return figure


def _equivalent_figure(found: Mapping[str, EquivalentElements]) -> Figure:
    figure, ((damping, stiffness),) = panels(1, 2, 3.0)
    lines = {}
    for index, (name, elements) in enumerate(found.items()):
        (lines[name],) = damping.plot(elements.time.magnitude, elements.damping.magnitude, color=colour(index))
        stiffness.semilogy(elements.time.magnitude, elements.stiffness.magnitude, color=colour(index))
    damping.set(title="Equivalent damping", xlabel="Time (s)", ylabel="β (1/s)", ylim=(0, None))
    stiffness.set(title="Equivalent stiffness", xlabel="Time (s)", ylabel="ω² (1/s²)")
    plain_log_ticks(stiffness.yaxis)
    legend(figure, lines, loc="outside lower center", ncols=4)
    return figure


def _confirmation_cell(sweep: Sweep) -> Cell:
    found = sweep.confirmation
    return Cell(NOTHING) if found is None else with_bounds(found.annual_rate, found.annual_rate_bounds, bare)


class AveragingReport(ReliabilityReport[Averaging, AveragingResult]):
    def _sweeps(self, systems: Iterable[str]) -> dict[str, dict[str, Sweep]]:
        """By limit state, then by system."""
        found = {
            system: {name: state.sweep for name, state in self.parts[system].limit_states.items() if state.sweep}
            for system in systems
        }
        return by_limit_state(found)

    def summary(self, *, wide: bool) -> Iterator[Table]:
        caption = "An estimate, with the bounds that the method's measured error sets. Sampling decides a verdict."
        yield from self.reliability_tables(caption)
        for name, sweeps in self._sweeps(self.parts).items():
            first = next(iter(sweeps.values()))
            columns: dict[str, Callable[[Sweep], Cell]] = {
                f"Median {first.intensity}": lambda sweep: Cell(show(sweep.median)),
                "Dispersion": lambda sweep: Cell(show(sweep.dispersion)),
            }
            if first.annual_rate is not None:
                columns["Annual rate"] = lambda sweep: with_bounds(sweep.annual_rate, sweep.annual_rate_bounds, bare)
            if first.verdict is not None:
                columns["By sampling"] = _confirmation_cell
                columns["Verdict"] = lambda sweep: verdict_cell(sweep.verdict)
            yield table_by_system(f"{self.name}: fragility of {name}", sweeps, columns, caption)

    def section(self) -> Iterator[Item]:
        shown, remark = first_few(self.parts, len(COLOURS))
        for name, sweeps in self._sweeps(shown).items():
            named = {f"{system} {UNSAFE}" if self.caution(system) else system: one for system, one in sweeps.items()}
            yield Picture(_sweep_figure(named), f"{name}: estimated fragility.{remark}")
        elements = {system: part.equivalent for system, part in shown.items() if part.equivalent is not None}
        if elements:
            yield Picture(_equivalent_figure(elements), f"The linear system that stands for each block.{remark}")


@ANALYSIS_REPORTS.register(EnergyAveraging)
class EnergyAveragingReport(AveragingReport):
    method = (
        Paragraph(
            "Energy averaging",
            "follows the block's energy as a diffusion up to the brink of toppling. Its bounds are the results at 5 % "
            "more and less intensity, the error measured against Monte Carlo for a Eurocode 8 motion; on a soft site "
            "it can be far larger. Verdicts come from sampled motions.",
        ),
    )

    def caution(self, system: str) -> str | None:
        model = self.result.motion_model
        if isinstance(model, SpectrumCompatible) and model.seed_record is not None:
            return "With a seed record, energy averaging overstates survival."
        return super().caution(system)


@ANALYSIS_REPORTS.register(AmplitudeAveraging)
class AmplitudeAveragingReport(AveragingReport):
    method = (
        Paragraph(
            "Amplitude averaging",
            "is the method of Mitseas et al. with its misprints corrected. It is far on the unsafe side, and is "
            "offered for comparison only.",
        ),
    )

    def caution(self, system: str) -> str:
        return "Amplitude averaging overstates survival by far. Do not design by it."
