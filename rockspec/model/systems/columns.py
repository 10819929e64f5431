"""Columns of stacked drums."""

from collections.abc import Iterator
from typing import ClassVar

from attrs import frozen

from rockspec.declaring.forms import ListOf, Table
from rockspec.declaring.keys import at_least, at_most, integer, integer_form, key, positive, quantity
from rockspec.declaring.specs import Spec
from rockspec.errors import Fault, Faults, InputError
from rockspec.model.limit_states import declare_demands
from rockspec.model.plausibility import beyond
from rockspec.model.systems.base import SYSTEMS, System
from rockspec.units import Quantity, value_in

MOST_DRUMS = 100

declare_demands(top_displacement="ratio", dislocation="ratio")


@frozen(kw_only=True)
class Drum(Spec):
    """One drum. Diameters are across vertices; one that is left out follows the taper of the whole shaft."""

    height: Quantity = quantity("length", positive, doc="From joint to joint.")
    base_diameter: Quantity | None = quantity("length", positive, doc="Of its lower face.", default=None)
    top_diameter: Quantity | None = quantity("length", positive, doc="Of its upper face.", default=None)


@frozen(kw_only=True)
class Capital(Spec):
    """A square slab on the top drum."""

    width: Quantity = quantity("length", positive, doc="Side of the square.")
    height: Quantity = quantity("length", positive, doc="Thickness.")


@frozen(kw_only=True)
class Joints(Spec):
    """Dry joints: springs spread over each face, which take no tension and slip by Coulomb's law."""

    normal_stiffness: Quantity = quantity("joint_stiffness", positive, doc="Pressure over closure.")
    shear_stiffness: Quantity = quantity("joint_stiffness", positive, doc="Shear stress over elastic slip.")
    friction_angle: Quantity = quantity("angle", positive, doc="Its tangent is the coefficient of friction.")
    contact_rings: int = integer(
        at_least(1),
        at_most(8),
        doc="Rings of contact points on a face, each with a point for each side. 1 takes only the vertices, which "
        "doubles the stiffness in bending.",
        default=3,
    )

    def __attrs_post_init__(self) -> None:
        if value_in(self.friction_angle, "deg") >= 90:
            raise InputError("must be less than 90 deg", "friction_angle")


@frozen(kw_only=True)
class Offset(Spec):
    """An existing dislocation: everything above a joint is shifted."""

    joint: int = integer(at_least(1), doc="Counted from 1 at the base.")
    distance: Quantity = quantity("length", positive, doc="Of the shift.")
    azimuth: Quantity | None = quantity("angle", doc="Its direction from a vertex; zero if left out.", default=None)


@SYSTEMS.register
@frozen(kw_only=True)
class Column(System):
    """Rigid polygonal drums on a rigid base, which rock, slide, twist and wobble (Psycharis et al., 2013)."""

    kind: ClassVar[str] = "column"

    shaft_height: Quantity | None = quantity(
        "length", positive, doc="Without the capital. Needed for a number of equal drums.", default=None
    )
    drums: int | tuple[Drum, ...] = key(
        ListOf(Table(Drum), most=MOST_DRUMS, count=integer_form(at_least(1), at_most(MOST_DRUMS))),
        doc="A number of drums of equal height, or each of them from the lowest up.",
    )
    sides: int = integer(at_least(3), at_most(48), doc="Of the polygon that stands for a drum's section.", default=10)
    base_diameter: Quantity | None = quantity("length", positive, doc="Of the shaft, across vertices.", default=None)
    top_diameter: Quantity | None = quantity("length", positive, doc="The base's if left out.", default=None)
    density: Quantity = quantity("density", positive, doc="Of the stone.")
    capital: Capital | None = key(Table(Capital), doc="None if left out.", default=None)
    joints: Joints = key(Table(Joints), doc="All of them, the one at the base included.")
    offsets: tuple[Offset, ...] | None = key(ListOf(Table(Offset)), doc="Dislocations from the past.", default=None)
    time_step: Quantity | None = quantity(
        "time", positive, doc="Of the integration. By default a third of the longest stable one.", default=None
    )

    def __attrs_post_init__(self) -> None:
        faults = Faults()
        listed = () if isinstance(self.drums, int) else self.drums
        if not listed and self.shaft_height is None:
            faults.add("missing; give it, or list the drums with their heights", "shaft_height")
        if listed and self.shaft_height is not None:
            total = sum(value_in(drum.height, "m") for drum in listed)
            if abs(total - value_in(self.shaft_height, "m")) > 1e-3 * total:
                faults.add(f"the drums add up to {total:g} m", "shaft_height")
        complete = listed and all(None not in (drum.base_diameter, drum.top_diameter) for drum in listed)
        if self.base_diameter is None and not complete:
            faults.add("missing; give it, or both diameters of every drum", "base_diameter")
        faults.raise_any()
        shaft = self.shaft()
        joints = len(shaft) + (self.capital is not None)
        for index, offset in enumerate(self.offsets or ()):
            if offset.joint > joints:
                faults.add(f"there are only {joints} joints", f"offsets.{index}.joint")
            elif value_in(offset.distance, "m") > min(shaft[min(offset.joint, len(shaft)) - 1][1:]) / 4:
                faults.add("must be within a quarter of the diameter there", f"offsets.{index}.distance")
        faults.raise_any()

    @property
    def demands(self) -> tuple[str, ...]:
        return ("toppling", "top_displacement", "dislocation")

    def shaft(self) -> list[tuple[float, float, float]]:
        """Each drum's height and its lower and upper diameter, in metres."""
        drums = self.drums
        if isinstance(drums, int):
            drums = (Drum(height=Quantity(value_in(self.shaft_height, "m") / drums, "m")),) * drums
        heights = [value_in(drum.height, "m") for drum in drums]

        def diameter(given: Quantity | None, below: int) -> float:
            if given is not None:
                return value_in(given, "m")
            base = value_in(self.base_diameter, "m")
            top = base if self.top_diameter is None else value_in(self.top_diameter, "m")
            return base + (top - base) * sum(heights[:below]) / sum(heights)

        return [
            (heights[index], diameter(drum.base_diameter, index), diameter(drum.top_diameter, index + 1))
            for index, drum in enumerate(drums)
        ]

    @property
    def lean(self) -> int:
        """The side to which its first offset points. A polygon with an odd number of sides is asymmetric too."""
        if not self.offsets:
            return self.sides % 2
        azimuth = self.offsets[0].azimuth
        return 1 if azimuth is None or round(value_in(azimuth, "deg") + 90, 6) % 360 < 180 else -1

    def assumptions(self) -> tuple[str, ...]:
        return ("The drums are rigid and do not crack or chip. The joints are dry, without dowels.",)

    def slips(self) -> Iterator[Fault]:
        yield from beyond("density", self.density, "7850 kg/m^3", "steel")
        yield from beyond("base_diameter", self.base_diameter, "10 m", "the thickest column")
        yield from beyond("shaft_height", self.shaft_height, "100 m", "the tallest column")
