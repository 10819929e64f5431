"""Near-fault motions for a grid of magnitudes and distances."""

import itertools
from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import ListOf
from rockspec.declaring.keys import (
    at_least,
    at_most,
    flag,
    key,
    number,
    number_form,
    positive,
    quantity,
    quantity_form,
)
from rockspec.errors import Faults
from rockspec.model.motions.base import GROUND_MOTIONS, azimuth_field, horizontal_field, vertical_field
from rockspec.model.motions.stochastic import StochasticMotion
from rockspec.units import Quantity, value_in


@GROUND_MOTIONS.register
@frozen(kw_only=True)
class NearFault(StochasticMotion):
    """A random directivity pulse plus high frequencies by Boore's method, on rock (Psycharis et al., 2013).

    Each magnitude at each distance is a scenario. They are listed by magnitude, then by distance.
    """

    kind: ClassVar[str] = "near_fault"

    magnitudes: tuple[float, ...] = key(ListOf(number_form(at_least(4), at_most(8)), most=50), doc="Moment magnitudes.")
    distances: tuple[Quantity, ...] = key(
        ListOf(quantity_form("length", positive), most=50), doc="From the fault; 0.1 to 200 km."
    )
    azimuth: Quantity | None = azimuth_field()
    horizontal_components: int = horizontal_field("The second has no pulse.")
    vertical: bool = vertical_field("It has no pulse.")
    vertical_ratio: float = number(positive, at_most(2), doc="Its size over a horizontal one's.", default=2 / 3)
    depth_term: bool = flag(
        doc="Add the source's effective depth to the distance, for the high frequencies.", default=True
    )
    pulse_scale: float = number(at_least(0), at_most(10), doc="A factor on the pulse's velocity.", default=1.0)
    kappa: Quantity = quantity("time", at_least(0), doc="Decay of high frequencies at the site.", default="0.03 s")

    def __attrs_post_init__(self) -> None:
        faults, kilometres = Faults(), [value_in(distance, "km") for distance in self.distances]
        if min(kilometres) < 0.1 or max(kilometres) > 200:
            faults.add("must be from 0.1 to 200 km", "distances")
        for name, values in (("magnitudes", self.magnitudes), ("distances", kilometres)):
            if len(set(values)) < len(values):
                faults.add("has a value twice", name)
        if value_in(self.kappa, "s") > 0.2:
            faults.add("must be at most 0.2 s", "kappa")
        faults.raise_any()

    def scenarios(self) -> list[tuple[float, float]]:
        """Magnitude, and distance in km."""
        return list(itertools.product(self.magnitudes, [value_in(distance, "km") for distance in self.distances]))

    @property
    def mixture(self) -> str | None:
        count = len(self.scenarios())
        return f"the motions are drawn from the {count} scenarios in turn" if count > 1 else None
