"""The files of a linear structure: matrices in CSV or Matrix Market, and tables of modes."""

import io
import math
import re
from typing import TypeVar, cast

import numpy as np

from rockspec.declaring.specs import keys
from rockspec.errors import Faults, InputError, listing, reading
from rockspec.files.headers import header_unit
from rockspec.files.meshes import load_mesh
from rockspec.files.tables import Table, bracketed, read_table
from rockspec.files.text import decode, read_file
from rockspec.model.case import InputFile
from rockspec.model.systems.base import System
from rockspec.model.systems.linear import LinearSystem, ModalStructure
from rockspec.model.systems.matrices import MOST_DEGREES_OF_FREEDOM, Matrix
from rockspec.model.systems.meshes import Mesh
from rockspec.units import Array, Quantity, parse_unit

AnySystem = TypeVar("AnySystem", bound=System)


def _matrix_market(text: str) -> Array:
    from scipy import io as scipy_io  # slow to import

    try:
        rows, columns, entries, _, field, _ = scipy_io.mminfo(io.StringIO(text))
        if max(rows, columns) > MOST_DEGREES_OF_FREEDOM or entries > MOST_DEGREES_OF_FREEDOM**2:
            raise InputError(f"the matrix is {rows:,} by {columns:,}; the limit is {MOST_DEGREES_OF_FREEDOM:,}")
        if field not in ("real", "integer"):
            raise InputError(f"the entries are {field}, not real")
        matrix = scipy_io.mmread(io.StringIO(text))
    except InputError:
        raise
    except (ValueError, OverflowError) as error:
        raise InputError(f"not valid Matrix Market: {error}") from None
    return np.asarray(matrix.toarray() if hasattr(matrix, "toarray") else matrix, dtype=float)


def _entries_without_banner(text: str) -> Array | None:
    """Matrix Market's coordinates without its first line: rows, columns and count, then one entry a line.

    One triangle alone stands for a symmetric matrix. None if the text is anything else.
    """
    lines = [line for line in text.split("\n") if line.strip() and not line.lstrip().startswith("%")]
    sizes = re.fullmatch(r"\s*(\d{1,9})\s+(\d{1,9})\s+(\d{1,9})\s*", lines[0]) if lines else None
    if sizes is None or int(sizes[3]) != len(lines) - 1:
        return None
    if not all(re.fullmatch(r"\s*[1-9]\d*\s+[1-9]\d*\s+\S+\s*", line) for line in lines[1:]):
        return None
    cells = [line.split() for line in lines[:4]]
    if len(cells) == 3 and all(cells[row][column] == cells[column][row] for row in range(3) for column in range(row)):
        return None  # a symmetric table of three by three
    matrix = _matrix_market("\n".join(["%%MatrixMarket matrix coordinate real general", *lines, ""]))
    if sizes[1] == sizes[2] and not (np.triu(matrix, 1).any() and np.tril(matrix, -1).any()):
        return np.asarray(matrix + matrix.T - np.diag(np.diag(matrix)))
    return matrix


def read_matrix(text: str) -> Array:
    """Headings and a first column of names are passed over, and so is one that is headed as a label."""
    if text.lstrip().lower().startswith("%%matrixmarket"):
        return _matrix_market(text.strip() + "\n")
    if (matrix := _entries_without_banner(text)) is not None:
        return matrix
    table = read_table(text, most_rows=MOST_DEGREES_OF_FREEDOM, least_columns=2)
    labels = re.compile(r"\W*(dof|node|joint|floor|stor(e)?y|level|row|id)\b", re.IGNORECASE)
    columns = [
        column for column in table.numeric if column != table.numeric[0] or not labels.match(table.heading(column))
    ]
    if not columns:
        raise InputError("there is no column of numbers beside the labels")
    return np.column_stack([table.column(column) for column in columns])


def _column_of(table: Table, pattern: str) -> int | None:
    found = [column for column in table.numeric if re.search(pattern, table.heading(column), re.IGNORECASE)]
    if len(found) > 1:
        raise InputError(f"keep only one of the columns {listing(repr(table.heading(column)) for column in found)}")
    return found[0] if found else None


def _periods(table: Table) -> list[Quantity]:
    if (column := _column_of(table, "period")) is not None:
        unit = header_unit(bracketed(table.heading(column)), "time") or "s"
        return [Quantity(value, parse_unit(unit, "time")) for value in table.column(column).tolist()]
    if (column := _column_of(table, r"freq.*(hz|rad)")) is None:
        raise InputError("no column is headed period, frequency (Hz) or frequency (rad/s)")
    if (frequencies := table.column(column)).min() <= 0:
        raise InputError(f"line {table.lines[frequencies.argmin()]}: a frequency must be positive")
    cycle = 2 * math.pi if "rad" in table.heading(column).lower() else 1.0
    return [Quantity(period, "s") for period in (cycle / frequencies).tolist()]


def _modal_keys(text: str, system: ModalStructure) -> dict[str, object]:
    table = read_table(text, most_rows=MOST_DEGREES_OF_FREEDOM, least_columns=2)
    # A participating mass is another thing: it has lost the sign.
    factors, damping = _column_of(table, r"^(?!.*mass).*(particip|gamma)"), _column_of(table, "damp")
    if factors is None:
        raise InputError("no column is headed participation")
    found: dict[str, object] = {
        "table": None,
        "periods": _periods(table),
        "participation_factors": table.column(factors).tolist(),
    }
    if (damping is None) == (system.damping_ratios is None):
        raise InputError("give damping either in a column of this table or as damping_ratios")
    if damping is not None:
        in_percent = "%" in table.heading(damping) and not table.rows[0][damping].endswith("%")
        found["damping_ratios"] = (table.column(damping, percent=True) / (100 if in_percent else 1)).tolist()
    return found


def load_system(system: AnySystem) -> tuple[AnySystem, list[InputFile]]:
    """The system with every matrix in place, which also checks them, and the files that were read."""
    if isinstance(system, Mesh):
        return cast("tuple[AnySystem, list[InputFile]]", load_mesh(system))
    if not isinstance(system, LinearSystem) or system.size is not None:
        return system, []
    faults, files = Faults(), []
    changes: dict[str, object] = {}
    for name, value in ((key.name, getattr(system, key.name)) for key in keys(type(system))):
        path = value.path if isinstance(value, Matrix) else value if name == "table" else None
        if path is not None:
            with faults.at(name), reading(path):
                data, file = read_file(path)
                files.append(file)
                if isinstance(system, ModalStructure) and name == "table":
                    changes |= _modal_keys(decode(data), system)
                else:
                    changes[name] = Matrix(value=read_matrix(decode(data)), unit=value.unit)
    faults.raise_any()
    return system.changed(**changes), files
