"""UNAM's Archivo Estándar de Aceleración (ASA 2.0)."""

from rockspec.errors import InputError
from rockspec.files.records.channel import Channel
from rockspec.files.records.directions import is_vertical
from rockspec.files.records.lines import Lines, acceleration_unit, sample_count, to_number, truncated

NAME = "UNAM ASA"
SPARE_ROWS = 20  # these files often hold a few rows more than their header says
_WITHIN = 300


def recognises(lines: Lines) -> bool:
    return bool(lines.search(r"ARCHIVO EST\S{1,2}NDAR DE ACELERACI", 20))


def _per_channel(lines: Lines, label: str) -> list[str]:
    """A field that is given as `/a/b/c` for channels 1 to 6, and again for 7 to 12."""
    parts = (lines.optional(rf"^{label}[^:\n]*{group}[^:\n]*:(.*)", _WITHIN) or "" for group in ("C1-C6", "C7-C12"))
    return [item.strip() for part in parts for item in part.split("/") if item.strip()]


def read(lines: Lines) -> list[Channel]:
    names, steps = _per_channel(lines, "ORIENTACI"), _per_channel(lines, "INTERVALO DE MUESTREO")
    counts = [sample_count(to_number(count, lines.first)) for count in _per_channel(lines, r"NUM\. TOTAL DE MUESTRAS")]
    if not names or not len(names) == len(steps) == len(counts):
        raise InputError("the header does not give orientation, time step and number of samples for every channel")
    peaks = _per_channel(lines, r"ACEL\. MAX\. ?\(Gal\)")
    unit = acceleration_unit(lines.require(r"^UNIDADES DE LOS DATOS *: *([^\s(]+)", "the unit", _WITHIN)[1])
    width = int(lines.optional(r"^FORMATO DATOS.*: *\(?\d*F([1-9]\d?)\.", _WITHIN) or 10)
    rules = [position for position, line in enumerate(lines.lines[:_WITHIN]) if line.startswith("---------+")]
    if len(rules) < 2:
        raise truncated(lines.last, "the data do not begin")

    columns = lines.columns(rules[-1] + 1, len(names), width)
    rows = columns.shape[1]
    if rows < max(counts):
        raise truncated(lines.last, f"the rows end after {rows:,} of {max(counts):,}")
    if rows > max(counts) + SPARE_ROWS:
        raise InputError(f"line {lines.last}: there are {rows:,} rows, but the header announces {max(counts):,}")
    stated: list[str | None] = [*peaks] if len(peaks) == len(names) and unit == "Gal" else [None] * len(names)
    return [
        Channel(name, values, unit, to_number(step, lines.first), is_vertical(name), peak)
        for name, values, step, peak in zip(names, columns, steps, stated, strict=True)
    ]
