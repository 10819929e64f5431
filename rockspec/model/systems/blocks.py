"""Rigid blocks."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import ClassVar, NamedTuple, Self

from attrs import frozen

from rockspec.declaring.forms import ListOf, Table
from rockspec.declaring.keys import at_least, at_most, key, number, positive, quantity
from rockspec.declaring.specs import Spec
from rockspec.errors import Fault, Faults, InputError, located
from rockspec.model.limit_states import LimitState, declare_demands
from rockspec.model.plausibility import beyond
from rockspec.model.systems.base import SYSTEMS, Floor, Reading, System
from rockspec.model.systems.supports import (
    LOW_FRICTION,
    SUPPORTS,
    Anchors,
    FreeStanding,
    Loop,
    SlidingIsolator,
    Support,
    Winkler,
)
from rockspec.model.systems.variation import Uncertain, magnitude
from rockspec.units import GRAVITY, Quantity, quantity_text, value_in

STEEL, FOAM = 7850.0, 10.0  # kg/m³
WHOLE_ANCHORAGE = "The strengths given are those of the whole anchorage, concrete included."
LOWEST_CENTRE = 0.02  # of the height
SMALLEST, ROUGHEST = 0.002, 2.0  # a size in metres, and a coefficient of friction

declare_demands(uplift=None, anchor_fracture=None, sliding=None, rotation="angle")


@frozen(kw_only=True)
class CentreOfMass(Spec):
    """Where a block's centre of mass is."""

    height: Quantity | None = quantity("length", positive, doc="Above the base; by default half way up.", default=None)
    offset: Quantity | None = quantity(
        "length", doc="From the middle of the base, towards the side of positive rotation.", default=None
    )


class Body(NamedTuple):
    """A block in SI."""

    width: float
    mass: float
    centre_height: float
    offset: float
    gyration: float  # the squared radius of gyration about the centre of mass

    def arm(self, side: int) -> float:
        """Across from the centre of mass to the pivot of a rotation with this sign."""
        return self.width / 2 - side * self.offset


@SYSTEMS.register
@frozen(kw_only=True)
class Block(System):
    """A rigid block on a rectangular base, which rocks in one plane without sliding or bouncing."""

    kind: ClassVar[str] = "block"

    width: Quantity = quantity("length", positive, doc="Full width of the base, in the direction of shaking.")
    height: Quantity = quantity("length", positive, doc="Full height.")
    mass: Quantity = quantity("mass", positive, doc="Mass of the block.")
    centre_of_mass: CentreOfMass | None = key(Table(CentreOfMass), doc="By default in the middle.", default=None)
    moment_of_inertia: Quantity | None = quantity(
        "inertia", positive, doc="About the centre of mass. By default that of a uniform block.", default=None
    )
    support: Support = key(SUPPORTS, doc="What the block stands on.", default=FreeStanding())
    restitution: float | None = number(
        at_least(0),
        at_most(1),
        doc="Angular velocity after an impact over that before it (the square root of the energy ratio). "
        "By default it follows from the conservation of momentum.",
        default=None,
    )
    friction: float | None = number(
        positive,
        at_most(10),
        doc="Coefficient under the block. With it, results say when the block would slide or leave the floor.",
        default=None,
    )
    floor: Floor | None = key(Table(Floor), doc="Where it stands; by default on the ground.", default=None)
    uncertain: tuple[Uncertain, ...] | None = key(
        ListOf(Table(Uncertain), most=8),
        doc="Each motion meets a block of its own, drawn by Latin hypercube. Single histories take the values given.",
        default=None,
    )

    def __attrs_post_init__(self) -> None:
        body, height, faults = self.body(), value_in(self.height, "m"), Faults()
        if body.centre_height > height:
            faults.add("is above the top of the block", "centre_of_mass.height")
        if abs(body.offset) >= 0.499 * body.width:
            faults.add("must be less than half the width, or the block falls over", "centre_of_mass.offset")
        if body.gyration > body.width**2 + height**2:
            faults.add("is more than a body of this size and mass can have; check its unit", "moment_of_inertia")
        if isinstance(self.support, Winkler):
            for name in ("restitution", "centre_of_mass", "moment_of_inertia", "friction"):
                if getattr(self, name) is not None:
                    faults.add("does not apply on a winkler support, which takes a uniform block and damps it", name)
            least = 6 * body.mass * GRAVITY * height / body.width**3
            if value_in(self.support.stiffness, "N/m^2") <= 1.01 * least:
                faults.add(
                    f"is too soft for the block to stand; it falls over at {least:.3g} N/m^2", "support.stiffness"
                )
        faults.raise_any()
        if self.uncertain:
            self._check_uncertain(self.uncertain)

    def _check_uncertain(self, uncertain: tuple[Uncertain, ...]) -> None:
        if len({entry.key for entry in uncertain}) < len(uncertain):
            raise InputError("names a key twice", "uncertain")
        for index, entry in enumerate(uncertain):
            with located(f"uncertain.{index}"):
                entry.quantile(self, 0.5)
        for shares in itertools.product((0.0, 1.0), repeat=len(uncertain)):
            try:
                self.drawn(shares)
            except InputError as error:
                raise InputError(
                    f"can give an impossible block ({error}); set lowest or highest", "uncertain"
                ) from None

    def body(self) -> Body:
        width, height, mass = value_in(self.width, "m"), value_in(self.height, "m"), value_in(self.mass, "kg")
        centre, inertia = self.centre_of_mass or CentreOfMass(), self.moment_of_inertia
        return Body(
            width=width,
            mass=mass,
            centre_height=height / 2 if centre.height is None else value_in(centre.height, "m"),
            offset=0.0 if centre.offset is None else value_in(centre.offset, "m"),
            gyration=(width**2 + height**2) / 12 if inertia is None else value_in(inertia, "kg*m^2") / mass,
        )

    @property
    def demands(self) -> tuple[str, ...]:
        demands = ("toppling", "rotation", "uplift", *self.support.demands)
        return demands if self.friction is None else (*demands, "sliding")

    @property
    def mechanism(self) -> Support:
        return self.support

    @property
    def travel_demand(self) -> str | None:
        return "displacement" if isinstance(self.support, SlidingIsolator) else None

    @property
    def lean(self) -> int:
        offsets = [self.body().offset]
        for entry in self.uncertain or ():
            if entry.key == "centre_of_mass.offset":
                offsets = [magnitude(entry.quantile(self, 0.5)), 1.0]
        return next((int(math.copysign(1, offset)) for offset in offsets if abs(offset) > 1e-12), 0)

    def drawn(self, shares: Sequence[float]) -> Self:
        """A mirror image draws the mirrored blocks."""
        mirrored = [entry.key == "centre_of_mass.offset" and self.lean < 0 for entry in self.uncertain or ()]
        return super().drawn([1 - share if turn else share for share, turn in zip(shares, mirrored, strict=True)])

    @property
    def total_mass(self) -> float:
        return value_in(self.mass, "kg")

    def lacks(self, state: LimitState) -> str | None:
        return "friction" if state.demand == "sliding" and self.friction is None else None

    def assumptions(self) -> tuple[str, ...]:
        found = ["The block is rigid, rocks in one plane, and is no weaker in the other direction."]
        if self.floor is None:
            found.append("It stands on the ground, not on an upper floor.")
        else:
            found.append("The building under it stays elastic, and does not feel the block.")
        if isinstance(self.support, Anchors):
            found.append(WHOLE_ANCHORAGE)
            if self.support.slack is False:
                found.append("The bolts push as well as pull, as on levelling nuts.")
            if self.friction is None:
                found.append("It does not slide, even once the bolts have broken.")
        elif self.friction is None:
            found.append("It does not slide.")
        return tuple(found)

    def worse_reading(self) -> Reading | None:
        """Bolts go slack, and can shear off on a smooth floor."""
        bolts = self.support
        if not isinstance(bolts, Anchors):
            return None
        unsaid, keys = [], []
        if bolts.slack is None:
            bolts = bolts.changed(slack=True, loop=Loop())
            unsaid.append("the bolts go slack once stretched")
            keys.append("`support.slack`")
        if self.friction is None and bolts.shear_strength is None:
            unsaid.append(f"the floor has a friction of only {LOW_FRICTION:g}, so that the bolts can shear off")
            keys.append("the block's `friction`")
        if not unsaid:
            return None
        next_step = f"Give {' and '.join(keys)}, or choose stronger bolts."
        uncertain = tuple(entry for entry in self.uncertain or () if not (bolts.slack and ".loop." in entry.key))
        return Reading(self.changed(support=bolts, uncertain=uncertain or None), " and ".join(unsaid), next_step)

    def slips(self) -> Iterator[Fault]:
        yield from super().slips()
        yield from beyond("width", self.width, "30 m", "the widest thing that rocks")
        yield from beyond("height", self.height, "100 m", "the tallest thing that rocks")
        body = self.body()
        least, most = sorted((body.width, value_in(self.height, "m")))
        if least < SMALLEST:
            yield Fault(f"is only {1000 * least:.3g} mm; check its unit", "width" if least == body.width else "height")
        # The depth is not given, so it is taken anywhere from the smaller size to the larger.
        elif body.mass > STEEL * least * most**2:
            yield Fault(
                f"is {quantity_text(self.mass)}, which makes the block denser than steel; check its unit", "mass"
            )
        elif body.mass < FOAM * least**2 * most and isinstance(self.support, Anchors):
            yield Fault(
                f"is {quantity_text(self.mass)}, which makes the block lighter than foam; check its unit", "mass"
            )
        if body.centre_height < LOWEST_CENTRE * value_in(self.height, "m"):
            yield Fault(f"is only {1000 * body.centre_height:.3g} mm; check its unit", "centre_of_mass.height")
        if self.friction is not None and self.friction > ROUGHEST:
            yield Fault(f"is {self.friction:g}, more than any floor has", "friction")
