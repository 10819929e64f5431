"""Matrices of a linear structure, and what makes them unusable."""

import numpy as np
import pint
from attrs import frozen

from rockspec.declaring.forms import Leaf
from rockspec.declaring.keys import key, text
from rockspec.declaring.paths import PATH
from rockspec.declaring.specs import Spec, exactly_one
from rockspec.errors import InputError
from rockspec.units import DIMENSIONS, LARGEST_MAGNITUDE, Array, Quantity, array_in, parse_unit

MOST_DEGREES_OF_FREEDOM = 2000
SYMMETRY = 1e-6  # of the geometric mean of two diagonal entries: what printing to seven digits leaves
COUPLING = 0.01  # likewise, for damping between two modes


def _to_rows(value: object) -> Array:
    try:
        rows = np.array(value)
    except ValueError:
        rows = np.array(None)
    if rows.ndim != 2 or rows.dtype.kind not in "iuf" or not rows.size:
        raise InputError("expected rows of numbers, all of one length")
    if max(rows.shape) > MOST_DEGREES_OF_FREEDOM:
        raise InputError(f"is {rows.shape[0]:,} by {rows.shape[1]:,}; the limit is {MOST_DEGREES_OF_FREEDOM:,}")
    rows = rows.astype(np.float64)
    if not (np.abs(rows) <= LARGEST_MAGNITUDE).all():
        raise InputError("holds a value that is not finite")
    rows.flags.writeable = False
    return rows


_ROWS = Leaf(
    "list of rows",
    {"type": "array", "items": {"type": "array", "items": {"type": "number"}}},
    _to_rows,
    lambda rows: rows.tolist(),
    lambda rows: (rows.shape, rows.tobytes()),
)


@frozen(kw_only=True)
class Matrix(Spec):
    """A matrix, given in place or in a CSV or Matrix Market file. Give one of `value` and `path`."""

    value: Array | None = key(_ROWS, doc="The rows.", default=None)
    path: str | None = key(PATH, doc="The file.", default=None)
    unit: str | None = text(
        doc="Of the entries between translations; those of rotations take lengths in metres. Shapes have none.",
        default=None,
    )

    def __attrs_post_init__(self) -> None:
        exactly_one(self, "value", "path")

    def check_unit(self, dimension: str) -> pint.Unit:
        if self.unit is None:
            raise InputError(f'missing; give the unit of the entries, such as "{DIMENSIONS[dimension].unit}"', "unit")
        return parse_unit(self.unit, dimension)

    def rows(self) -> Array:
        if self.value is None:
            raise InputError("the matrix is still in its file; pass the system through rockspec.read_system")
        return self.value

    def in_si(self, dimension: str) -> Array:
        return array_in(Quantity(self.rows(), self.check_unit(dimension)), DIMENSIONS[dimension].unit)


def check_symmetric(rows: Array, size: int) -> None:
    if rows.shape != (size, size):
        raise InputError(f"is {rows.shape[0]} by {rows.shape[1]}, not {size} by {size}")
    scale = np.sqrt(np.abs(np.outer(rows.diagonal(), rows.diagonal())))
    excess = np.abs(rows - rows.T) - SYMMETRY * scale
    if excess.max() > 0:
        row, column = np.unravel_index(excess.argmax(), rows.shape)
        raise InputError(
            f"is not symmetric: row {row + 1}, column {column + 1} is {rows[row, column]:g}, "
            f"but row {column + 1}, column {row + 1} is {rows[column, row]:g}"
        )


def check_positive_definite(rows: Array, meaning: str) -> None:
    diagonal = rows.diagonal()
    if diagonal.min() <= 0:
        raise InputError(
            f"is not positive definite: entry {diagonal.argmin() + 1} of its diagonal is {diagonal.min():g}; {meaning}"
        )
    if np.linalg.eigvalsh(rows / np.sqrt(np.outer(diagonal, diagonal)))[0] < 1e-12:
        raise InputError(f"is not positive definite; {meaning}")


def natural_modes(mass: Array, stiffness: Array, damping: Array | None) -> tuple[Array, Array, Array | None]:
    """Circular frequencies, shapes of unit modal mass as columns, and the damping ratios that a matrix gives them.

    Damping that couples the modes is refused.
    """
    whitening = np.linalg.inv(np.linalg.cholesky((mass + mass.T) / 2))
    squares, vectors = np.linalg.eigh(whitening @ ((stiffness + stiffness.T) / 2) @ whitening.T)
    if squares[0] <= 0:
        raise InputError("spans too many orders of magnitude to find its lowest mode", "stiffness")
    frequencies, shapes = np.sqrt(squares), whitening.T @ vectors
    if damping is None:
        return frequencies, shapes, None
    # Modes of one frequency can be mixed freely; the mix that uncouples the damping is the right one.
    for group in np.split(np.arange(squares.size), 1 + np.flatnonzero(np.diff(frequencies) > 1e-6 * frequencies[1:])):
        if group.size > 1:
            shapes[:, group] = shapes[:, group] @ np.linalg.eigh(shapes[:, group].T @ damping @ shapes[:, group])[1]
    modal = shapes.T @ damping @ shapes
    own = modal.diagonal()
    if own.min() <= 0:
        raise InputError(f"leaves mode {own.argmin() + 1} without positive damping", "damping")
    coupling = np.abs(modal - np.diag(own)) / np.sqrt(np.outer(own, own))
    if coupling.max() > COUPLING:
        one, other = np.unravel_index(coupling.argmax(), coupling.shape)
        cause = f"is not classical: it couples modes {one + 1} and {other + 1} by {100 * coupling.max():.0f} %"
        raise InputError(f"{cause}; give damping_ratio instead if that can be neglected", "damping")
    return frequencies, shapes, own / (2 * frequencies)
