"""Design codes' static checks of equipment."""

from collections.abc import Iterator
from typing import ClassVar

from attrs import frozen

from rockspec.declaring.keys import at_least, at_most, number, positive, quantity, text
from rockspec.errors import Fault
from rockspec.model.analyses.base import ANALYSES, Analysis
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.spectra import ASCE_POINT, EUROCODE_POINT, STRONGEST_AG, STRONGEST_SDS, DesignPoint
from rockspec.model.plausibility import beyond
from rockspec.model.systems.base import System
from rockspec.model.systems.blocks import Block
from rockspec.units import Quantity, value_in


def _height_field() -> float:
    return number(
        at_least(0),
        at_most(1),
        doc="Height of the attachment over that of the building. A block on a `floor` takes at least that floor's.",
        default=0.0,
    )


@frozen(kw_only=True)
class CodeCheck(Analysis):
    """Needs no ground motion."""

    system_types: ClassVar[tuple[type[System], ...]] = (Block,)
    motion_types: ClassVar[tuple[type[GroundMotion], ...]] = ()
    takes_stacks: ClassVar[bool] = False
    title: ClassVar[str]  # of the code

    resistance_factor: float = number(positive, at_most(1), doc="On the strength of the anchors.", default=1.0)

    def ground(self) -> tuple[str, float, DesignPoint]:
        """The key that sets the shaking, the PGA that follows in SI, and how rare the code takes it to be."""
        raise NotImplementedError


@ANALYSES.register
@frozen(kw_only=True)
class Asce7Check(CodeCheck):
    """The force on a nonstructural component by ASCE 7-16, 13.3.1, and the overturning that it causes."""

    kind: ClassVar[str] = "asce7_16"
    title: ClassVar[str] = "ASCE 7-16"

    sds: Quantity = quantity("acceleration", positive, doc="Design spectral acceleration at short periods.")
    ap: float = number(at_least(1), at_most(2.5), doc="Component amplification factor.")
    rp: float = number(at_least(1), at_most(12), doc="Component response modification factor.")
    importance: float = number(at_least(1), at_most(1.5), doc="Component importance factor.", default=1.0)
    height_ratio: float = _height_field()
    overstrength: float = number(
        at_least(1), at_most(3), doc="Ω₀ on the anchors' force, where anchorage to concrete calls for it.", default=1.0
    )
    exemption: str | None = text(
        doc="Why the component needs no fastening, such as the item of 13.1.4 that exempts it. Without one, a block "
        "that is not anchored gets no `pass`.",
        default=None,
    )

    def slips(self) -> Iterator[Fault]:
        return beyond("sds", self.sds, STRONGEST_SDS, "the most seismic site")

    def ground(self) -> tuple[str, float, DesignPoint]:
        return "sds", 0.4 * value_in(self.sds, "m/s^2"), ASCE_POINT


@ANALYSES.register
@frozen(kw_only=True)
class Eurocode8Check(CodeCheck):
    """The force on a non-structural element by EN 1998-1:2004, 4.3.5, and the overturning that it causes."""

    kind: ClassVar[str] = "eurocode8"
    title: ClassVar[str] = "EN 1998-1"

    ag: Quantity = quantity("acceleration", positive, doc="Design ground acceleration on ground of type A.")
    soil_factor: float = number(at_least(1), at_most(3), doc="S.")
    height_ratio: float = _height_field()
    period_ratio: float = number(at_least(0), doc="The element's period over the building's.", default=0.0)
    behaviour_factor: float = number(
        at_least(1), at_most(4), doc="q_a. A `pass` needs at most 2, and 1 without ductile anchors.", default=1.0
    )
    importance: float = number(at_least(1), at_most(3), doc="γ_a.", default=1.0)

    def slips(self) -> Iterator[Fault]:
        return beyond("ag", self.ag, STRONGEST_AG, "the most seismic site")

    def ground(self) -> tuple[str, float, DesignPoint]:
        return "ag", self.soil_factor * value_in(self.ag, "m/s^2"), EUROCODE_POINT


AnyCode = Asce7Check | Eurocode8Check
