"""The report of `spectral_moments`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from rockspec.display import engineers
from rockspec.model.analyses.spectral_moments import SpectralMoments
from rockspec.report.base import ANALYSIS_REPORTS, Item, Paragraph
from rockspec.report.cells import Cell, Table, number_cell
from rockspec.report.colours import colour
from rockspec.report.plotting import Picture, blank_figure, first_few, short, thinned
from rockspec.report.reliability import CROSSINGS_CAPTION, MOST_RESPONSES, MomentsReport
from rockspec.results.analyses.spectral_moments import MomentsResult, SpectralDemand
from rockspec.units import Quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _demand_figure(label: str, demand: SpectralDemand) -> Figure:
    """Maps of the two evolutionary spectra, over the three moments and the bandwidth."""
    figure = blank_figure(5.4)
    above, below = figure.subfigures(2, 1, height_ratios=[1.4, 1], squeeze=False)[:, 0]
    above.suptitle(short(label, 70), x=0.01, ha="left")
    spectra, history = demand.spectra, demand.over_time
    frequencies = spectra.frequency.magnitude
    power = np.cumsum(spectra.velocity.magnitude.sum(axis=0) * np.gradient(frequencies))
    top = 1.5 * frequencies[np.searchsorted(power, 0.97 * power[-1])]
    area, unit = engineers(Quantity(1.0, "m^2"))
    maps = {
        f"Displacement ({unit} s)": area * spectra.displacement.magnitude,
        f"Velocity ({unit}/s)": area * spectra.velocity.magnitude,
    }
    for axes, (title, density) in zip(above.subplots(1, 2), maps.items(), strict=True):
        mesh = axes.pcolormesh(spectra.time.magnitude, frequencies, density.T, cmap="Blues", rasterized=True)
        axes.set(title=title, xlabel="Time (s)", ylabel="Frequency (rad/s)", ylim=(0, top))
        axes.grid(visible=False)
        scale = above.colorbar(mesh, ax=axes).solids
        if scale is not None:
            scale.set_rasterized(True)
    curves = {
        f"λ₀ ({unit})": area * history.displacement_variance.magnitude,
        f"Re λ₁ ({unit}/s)": area * history.first_moment_real.magnitude,
        f"λ₂ ({unit}/s²)": area * history.velocity_variance.magnitude,
        "Bandwidth": history.bandwidth,
    }
    for axes, (title, values) in zip(below.subplots(1, 4), curves.items(), strict=True):
        axes.plot(*thinned(history.time.magnitude[1:], values[1:]), color=colour(0), lw=1.1)
        axes.set(title=title, xlabel="Time (s)", ylim=(0, None))
    return figure


@ANALYSIS_REPORTS.register(SpectralMoments)
class SpectralMomentsReport(MomentsReport[SpectralMoments, MomentsResult]):
    method = (
        Paragraph(
            "Spectral moments",
            "come from the closed-form response in time and frequency, with all modal cross terms. Reliability "
            "and mean peak follow Corotis et al. The lower bound is one minus the expected crossings; the upper "
            "is the estimate for a threshold 10 % higher, which covers its measured error from 5 % damping up and "
            "for periods up to 3 s. Otherwise it is one minus the largest probability of being past the "
            "threshold at one instant.",
        ),
    )

    def summary(self, *, wide: bool) -> Iterator[Table]:
        yield from self.reliability_tables(CROSSINGS_CAPTION)
        rows = []
        for system, part in self.parts.items():
            for label, demand in part.demands.items():
                figures = (demand.mean_peak, demand.over_time.deviation.max(), demand.bandwidth)
                rows.append([Cell(system), Cell(label), *map(number_cell, figures)])
        columns = ["System", "Demand", "Mean peak", "Largest deviation", "Bandwidth"]
        yield Table(f"{self.name}: response", columns, rows, labels=2)

    def section(self) -> Iterator[Item]:
        demands = {
            f"{system}: {name}": demand for system, part in self.parts.items() for name, demand in part.demands.items()
        }
        shown, remark = first_few(demands, MOST_RESPONSES)
        for label, demand in shown.items():
            yield Picture(_demand_figure(label, demand), f"Evolutionary spectra and their moments.{remark}")
