"""What was derived, how the records fit the site, and how the floors move."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rockspec.display import engineers
from rockspec.errors import counted
from rockspec.model.derived import Derived
from rockspec.report.base import Item, Paragraph
from rockspec.report.cells import Cell, Table, show
from rockspec.report.colours import COLOURS, GREY, INK, colour
from rockspec.report.plotting import Picture, legend, panels, plain_log_ticks
from rockspec.results.result import Result
from rockspec.results.site import FloorMotion, RecordSpectra, Selection
from rockspec.units import is_quantity

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SELECTION_METHOD = Paragraph(
    "Records",
    "are chosen so that the mean shape of their spectra fits the site's, on logarithmic axes. "
    "A recording is taken with "
    "both its components and one scale factor, and is not altered otherwise, so the records "
    "keep their natural scatter.",
)


def _value(derived: Derived) -> str:
    if isinstance(derived.value, str):
        return derived.value
    if is_quantity(derived.value) and str(derived.value.units) == "year":
        return f"{derived.value.magnitude:,g} years"
    return show(derived.value)


def derived_table(result: Result) -> Iterator[Table]:
    rows = [[Cell(one.what), Cell(_value(one)), Cell(one.source.replace("`", ""))] for one in result.derived or ()]
    if rows:
        yield Table("Derived values", ["What", "Value", "Source"], rows, labels=3)


def floor_table(result: Result) -> Iterator[Table]:
    rows = [
        [
            Cell(f"{floor.building}, floor {floor.level}"),
            *(Cell(show(value)) for value in (floor.period, floor.ground_acceleration, floor.acceleration)),
            Cell(show(floor.spectrum.max()), f"at {show(floor.periods[floor.spectrum.argmax()])}"),
        ]
        for floor in result.floors or ()
    ]
    if rows:
        shaking = "the case's motions as given" if result.case.ground_motion else "motions at the site's spectrum"
        columns = ["Floor", "Period", "Ground peak", "Floor peak", "Spectral peak"]
        yield Table("Floors", columns, rows, f"Means over {shaking}. The building stays elastic.")


def selection_figure(selection: Selection) -> Figure:
    figure, ((spectra, ratio),) = panels(1, 2, 3.2)
    periods, (target, unit) = selection.periods.magnitude[1:], engineers(selection.target[1:])
    mean, each = engineers(selection.mean[1:])[0], engineers(selection.spectra[:, 1:])[0]
    lines = {
        "each record": spectra.loglog(periods, each.T, color=GREY, lw=0.5, alpha=0.4)[0],
        "their mean": spectra.loglog(periods, mean, color=colour(0), lw=2)[0],
        "the site's spectrum": spectra.loglog(periods, target, color=INK, ls="--")[0],
    }
    spectra.set(title="Response spectra", xlabel="Period (s)", ylabel=f"Pseudo-acceleration ({unit})")
    ratio.semilogx(periods, mean / target, color=colour(0))
    ratio.plot(0.8 * periods[0], at_zero := (selection.mean[0] / selection.target[0]).m_as(""), "o", color=colour(0))
    ratio.annotate("PGA", (0.8 * periods[0], at_zero), xytext=(6, -3), textcoords="offset points")
    ratio.axhline(1, color=INK, ls="--", lw=1)
    reach = max(0.3, 1.1 * selection.largest_misfit)
    ratio.set(title="Their mean over the site's spectrum", xlabel="Period (s)", ylim=(max(1 - reach, 0), 1 + reach))
    for axis in (spectra.xaxis, spectra.yaxis, ratio.xaxis):
        plain_log_ticks(axis)
    legend(spectra, lines, loc="lower left")
    return figure


def selection_table(selection: Selection) -> Table:
    rows = [[Cell(one.name), Cell(one.source), Cell(show(one.scale))] for one in selection.records]
    return Table("Records chosen", ["Name", "Source", "Scale"], rows, labels=2)


def _floor_figure(floors: Sequence[FloorMotion]) -> Figure:
    figure, ((axes,),) = panels(1, 1, 3.0)
    ground, unit = engineers(floors[0].ground_spectrum[1:])
    lines = {"ground": axes.semilogx(floors[0].periods.magnitude[1:], ground, color=INK, ls="--")[0]}
    for index, floor in enumerate(floors):
        values = engineers(floor.spectrum[1:])[0]
        (lines[f"{floor.building}, floor {floor.level}"],) = axes.plot(
            floor.periods.magnitude[1:], values, color=colour(index)
        )
    axes.set(xlabel="Period (s)", ylabel=f"Pseudo-acceleration ({unit})", ylim=(0, None))
    plain_log_ticks(axes.xaxis)
    legend(axes, lines)
    return figure


def _spectra_figure(found: RecordSpectra) -> Figure:
    figure, (row,) = panels(1, 2, 3.0)
    periods, (spectra, unit) = found.periods.magnitude[1:], engineers(found.spectra)
    spectra = np.maximum(spectra, 1e-12)  # a record may be all zero
    views = {
        f"Pseudo-acceleration ({unit})": spectra[:, 1:],
        "Pseudo-acceleration over PGA": spectra[:, 1:] / spectra[:, :1],
    }
    for axes, (label, values) in zip(row, views.items(), strict=True):
        lines = {
            "each record": axes.loglog(periods, values.T, color=GREY, lw=0.5, alpha=0.4 if len(values) > 3 else 1)[0]
        }
        if len(values) > 1:
            (lines["their median"],) = axes.loglog(periods, np.median(values, axis=0), color=colour(0), lw=2)
        axes.set(xlabel="Period (s)", ylabel=label)
        plain_log_ticks(axes.xaxis)
        plain_log_ticks(axes.yaxis)
    legend(row[0], lines, loc="lower left")
    return figure


def site_section(result: Result) -> Iterator[Item]:
    if (selection := result.selection) is not None:
        caption = (
            f"{selection.chosen_size} of {selection.pool_size} recordings, chosen and scaled to "
            "fit the site's spectrum. "
            f"Their mean is within {100 * selection.largest_misfit:.0f} % of it."
        )
        yield Picture(selection_figure(selection), caption)
    if result.find_spectra is not None:
        found = result.find_spectra()
        caption = f"Response spectra of {counted(len(found.names), 'record')} at 5 % damping: as given, and at one PGA."
        yield Picture(_spectra_figure(found), caption)
    if result.floors:
        yield Picture(_floor_figure(result.floors[: len(COLOURS)]), "Mean floor spectra, at 5 % damping.")
