"""How far a result may move from its baseline."""

import re
from contextlib import suppress

from attrs import frozen

from rockspec.declaring.keys import key, text, to_fraction
from rockspec.declaring.specs import Spec
from rockspec.errors import InputError
from rockspec.model.expectations import TOLERANCE
from rockspec.units import DIMENSIONS, split_quantity, to_quantity


@frozen(kw_only=True)
class Tolerance(Spec):
    """How far figures may move from the baseline, in place of the usual limit. The last entry that fits decides."""

    result: str | None = text(
        doc="Dotted path of a figure or a table under `results`; `*` stands for any text. All results if left out.",
        default=None,
    )
    tolerance: float | str = key(
        TOLERANCE, doc="A share of the stored figure if in %. Otherwise a difference, for figures of its dimension."
    )

    def covers(self, path: str) -> bool:
        """A figure's bounds go with it."""
        if self.result is None:
            return True
        pattern = ".*".join(map(re.escape, re.split(r"\*+", self.result)))
        return re.fullmatch(rf"{pattern}(_bounds)?(\..*)?", path) is not None

    def allowance(self, figure: float, unit: str | None) -> float | None:
        """In the figure's unit. None if the tolerance is of another dimension."""
        if not isinstance(self.tolerance, str):
            return self.tolerance if unit is None else None
        if split_quantity(self.tolerance)[1] in ("%", "percent"):
            return to_fraction(self.tolerance) * abs(figure)
        for name, dimension in DIMENSIONS.items():
            if dimension.unit == unit:
                with suppress(InputError):
                    return float(to_quantity(self.tolerance, name).m_as(unit))
        return None
