"""Design spectra of pseudo-acceleration."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar, NamedTuple

from attrs import frozen

from rockspec.declaring.forms import Family, ListOf
from rockspec.declaring.keys import (
    at_least,
    at_most,
    choice,
    fraction,
    integer,
    key,
    number,
    positive,
    quantity,
    quantity_form,
)
from rockspec.declaring.specs import Spec
from rockspec.errors import Fault, InputError
from rockspec.model.intensity import MOST_LEVELS, USUAL_DAMPING
from rockspec.model.plausibility import beyond
from rockspec.units import Quantity, value_in

SPECTRA = Family["DesignSpectrum"]("spectrum")
_DAMPING = (at_least(0.01), at_most(0.3))

# EN 1998-1, recommended values by type and ground: S, T_B, T_C.
_EUROCODE = {
    1: {
        "a": (1.0, 0.15, 0.4),
        "b": (1.2, 0.15, 0.5),
        "c": (1.15, 0.2, 0.6),
        "d": (1.35, 0.2, 0.8),
        "e": (1.4, 0.15, 0.5),
    },
    2: {
        "a": (1.0, 0.05, 0.25),
        "b": (1.35, 0.05, 0.25),
        "c": (1.5, 0.1, 0.25),
        "d": (1.8, 0.1, 0.3),
        "e": (1.6, 0.05, 0.25),
    },
}
_EUROCODE_TD = {1: 2.0, 2: 1.2}
_EUROCODE_TE = {"a": 4.5, "b": 5.0, "c": 6.0, "d": 6.0, "e": 6.0}
_EUROCODE_TF = 10.0
STRONGEST_AG, STRONGEST_SDS = "1 g", "3.5 g"


class DesignPoint(NamedTuple):
    """A spectrum is `share` of the shaking whose return period, in years, lies between these two."""

    shortest: float
    longest: float
    share: float


EUROCODE_POINT = DesignPoint(shortest=475, longest=475, share=1.0)
ASCE_POINT = DesignPoint(shortest=975, longest=2475, share=2 / 3)  # of a risk-targeted motion, capped near faults


@SPECTRA.register
@frozen(kw_only=True)
class Eurocode8Spectrum(Spec):
    """The horizontal elastic spectrum of EN 1998-1. The optional keys take a national annex's values."""

    kind: ClassVar[str] = "eurocode8"

    type: int = integer(at_least(1), at_most(2), doc="1 for large earthquakes, 2 for magnitudes up to 5.5.")
    ground: str = choice("A", "B", "C", "D", "E", doc="The ground type.")
    ag: Quantity = quantity("acceleration", positive, doc="Design acceleration on ground A, importance included.")
    damping_ratio: float = fraction(*_DAMPING, doc="Damping of the spectrum.", default=USUAL_DAMPING)
    soil_factor: float | None = number(positive, doc="S.", default=None)
    tb: Quantity | None = quantity("time", positive, doc="Start of the plateau.", default=None)
    tc: Quantity | None = quantity("time", positive, doc="End of the plateau.", default=None)
    td: Quantity | None = quantity("time", positive, doc="Start of constant displacement.", default=None)
    te: Quantity | None = quantity("time", positive, doc="End of constant displacement.", default=None)
    tf: Quantity | None = quantity("time", positive, doc="Where the ground's displacement is reached.", default=None)

    def __attrs_post_init__(self) -> None:
        corners = self.corners()
        if any(later <= earlier for earlier, later in pairwise(corners)):
            raise InputError(f"tb, tc, td, te and tf must rise, but are {', '.join(f'{t:g}' for t in corners)} s")

    def soil(self) -> float:
        return self.soil_factor or _EUROCODE[self.type][self.ground.lower()][0]

    def corners(self) -> list[float]:
        """T_B to T_F in seconds."""
        ground = self.ground.lower()
        usual = (*_EUROCODE[self.type][ground][1:], _EUROCODE_TD[self.type], _EUROCODE_TE[ground], _EUROCODE_TF)
        given = (self.tb, self.tc, self.td, self.te, self.tf)
        return [default if own is None else value_in(own, "s") for own, default in zip(given, usual, strict=True)]

    def slips(self) -> Iterator[Fault]:
        return beyond("ag", self.ag, STRONGEST_AG, "the most seismic site")

    def design_point(self) -> DesignPoint:
        return EUROCODE_POINT


@SPECTRA.register
@frozen(kw_only=True)
class Asce7Spectrum(Spec):
    """The design spectrum of ASCE 7-16, at 5 % damping."""

    kind: ClassVar[str] = "asce7_16"
    damping_ratio: ClassVar[float] = USUAL_DAMPING

    sds: Quantity = quantity("acceleration", positive, doc="Design acceleration at short periods.")
    sd1: Quantity = quantity("acceleration", positive, doc="Design acceleration at 1 s.")
    tl: Quantity = quantity("time", positive, doc="Long-period transition, from the code's maps.")

    def __attrs_post_init__(self) -> None:
        if value_in(self.tl, "s") <= (self.sd1 / self.sds).m_as(""):
            raise InputError("must be above sd1 / sds, where the plateau ends", "tl")

    def slips(self) -> Iterator[Fault]:
        yield from beyond("sds", self.sds, STRONGEST_SDS, "the most seismic site")
        yield from beyond("sd1", self.sd1, STRONGEST_SDS, "the most seismic site")

    def design_point(self) -> DesignPoint:
        return ASCE_POINT


@SPECTRA.register
@frozen(kw_only=True)
class SpectrumTable(Spec):
    """Points of a spectrum, joined by straight lines on logarithmic axes (on plain ones from period zero).

    Acceleration is constant before the first point, and displacement after the last.
    """

    kind: ClassVar[str] = "table"

    periods: tuple[Quantity, ...] = key(
        ListOf(quantity_form("time", at_least(0)), 2, MOST_LEVELS), doc="Rising periods."
    )
    accelerations: tuple[Quantity, ...] = key(
        ListOf(quantity_form("acceleration", positive), 2, MOST_LEVELS), doc="Pseudo-acceleration at each."
    )
    damping_ratio: float = fraction(*_DAMPING, doc="Damping of the spectrum.", default=USUAL_DAMPING)

    def __attrs_post_init__(self) -> None:
        if len(self.accelerations) != len(self.periods):
            raise InputError(f"has {len(self.accelerations)} entries for {len(self.periods)} periods", "accelerations")
        if any(later <= earlier for earlier, later in pairwise(self.periods)):
            raise InputError("must rise", "periods")

    def slips(self) -> Iterator[Fault]:
        return beyond("accelerations", max(self.accelerations), "10 g", "the strongest spectrum")

    def design_point(self) -> DesignPoint:
        return DesignPoint(shortest=50, longest=10_000, share=1.0)


DesignSpectrum = Eurocode8Spectrum | Asce7Spectrum | SpectrumTable
