"""`rockspec record`."""

import json
import re
import sys
from pathlib import Path

import attrs
import numpy as np

from rockspec.cli import terminal
from rockspec.cli.options import check_picture, in_unit, save_picture
from rockspec.declaring.encoding import encode_table
from rockspec.display import shown
from rockspec.files.reading import Channels, read_channels
from rockspec.model.motions.processing import Processing
from rockspec.model.motions.records import RecordFile
from rockspec.report.cells import Cell, Table, show
from rockspec.report.records import record_figure
from rockspec.results.records import RecordDescription
from rockspec.units import Quantity

MOST_PLOTTED = 8
_ROWS = {
    "PGA": "pga",
    "PGV": "pgv",
    "PGD": "pgd",
    "Arias intensity": "arias_intensity",
    "Duration, 5 to 75 %": "significant_duration_5_75",
    "Duration, 5 to 95 %": "significant_duration_5_95",
    "CAV": "cav",
    "Pulse period": "pulse_period",
    "Pulse indicator": "pulse_indicator",
}


def _describe(name: str, found: Channels, periods: Quantity | None, damping: str) -> RecordDescription:
    from rockspec_solvers.motions import describe, response_spectrum  # numba is slow to import

    ratio = float(damping) if re.fullmatch(r"\d*\.?\d+", damping) else damping
    channels = tuple(
        attrs.evolve(
            describe(component.motion),
            direction=None if component.vertical is None else "vertical" if component.vertical else "horizontal",
            processing=steps,
            spectrum=None if periods is None else response_spectrum(component.motion, periods, ratio),
        )
        for component, steps in found.components
    )
    return RecordDescription(
        file=name, file_format=", ".join(found.formats), channels=channels, warnings=tuple(found.warnings)
    )


def _print(description: RecordDescription) -> None:
    for start in range(0, len(description.channels), 3):
        channels = description.channels[start : start + 3]
        rows: dict[str, list[str]] = {
            "Direction": [channel.direction or "not stated" for channel in channels],
            "Samples": [str(channel.samples) for channel in channels],
            "Time step": [f"{channel.time_step.magnitude:g} s" for channel in channels],
        }
        rows |= {label: [show(getattr(channel, key)) for channel in channels] for label, key in _ROWS.items()}
        rows["PGA"] = [shown(channel.pga, 4) for channel in channels]
        spectra = [channel.spectrum for channel in channels if channel.spectrum is not None]
        for index, period in enumerate(spectra[0].periods if spectra else ()):
            rows[f"Sa({period.magnitude:g} s)"] = [
                shown(spectrum.pseudo_acceleration[index], 4) for spectrum in spectra
            ]
        cells = [[Cell(label), *map(Cell, values)] for label, values in rows.items()]
        columns = ["Channel", *(channel.name for channel in channels)]
        terminal.print_table(
            Table(f"{description.file} ({description.file_format})", columns, cells, "; ".join(channels[0].processing))
        )


def record(
    file: Path,
    *,
    unit: str | None,
    time_step: str | None,
    as_json: bool,
    period: list[str] | None,
    damping_ratio: str,
    plot: Path | None,
    start: str | None,
    end: str | None,
    baseline: str | None,
    high_pass: str | None,
    low_pass: str | None,
    layout: str | None,
    sheet: str | None,
) -> None:
    with terminal.exit_on_bad_input():
        check_picture(plot)
        processing = Processing(
            start=in_unit("s", start),
            end=in_unit("s", end),
            baseline=baseline,
            high_pass=in_unit("Hz", high_pass),
            low_pass=in_unit("Hz", low_pass),
        )
        source = RecordFile(path=str(file), unit=unit, time_step=in_unit("s", time_step), layout=layout, sheet=sheet)
        found = read_channels(source, processing)
        description = _describe(
            file.name, found, [in_unit("s", text) for text in period] if period else None, damping_ratio
        )
        if as_json:
            sys.stdout.write(json.dumps(encode_table(description), indent=1, allow_nan=False) + "\n")
        else:
            _print(description)
        terminal.warn(description.warnings)
        if plot is not None:
            if len(found.components) > MOST_PLOTTED:
                terminal.warn([f"only the first {MOST_PLOTTED} channels are drawn"])
            first = found._replace(components=found.components[:MOST_PLOTTED])
            drawn = _describe(file.name, first, Quantity(np.geomspace(0.01, 10, 200), "s"), damping_ratio).channels
            save_picture(lambda: record_figure(list(drawn)), file.name, plot)
