"""What an analysis needs from the solver of a system."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from rockspec.declaring.registry import Registry
from rockspec.declaring.specs import slips_in
from rockspec.errors import InputError
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import System
from rockspec.results.base import Properties, Response
from rockspec.results.verdicts import Doubt
from rockspec.units import Array, Mask, Quantity, value_in
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform

MOST_STEPS = 50_000_000  # in one history
SECONDS_A_STEP = 2e-8
SHORT_PERIOD = 0.5  # s


class Peaks(NamedTuple):
    """Peak demands in SI, one entry a history. An event's is 1 or 0; after a collapse all are infinite."""

    demands: Mapping[str, Array]
    unsettled: int = 0  # histories that stopped with the outcome still open
    warnings: tuple[str, ...] = ()
    outside_model: Mask | None = None  # the histories whose outcome the model cannot tell, if there can be any
    doubts: tuple[tuple[str, str], ...] = ()  # reason and next step, as plain text that can be saved

    def reaches(self, name: str, state: LimitState) -> Mask:
        return self.demands[state.response(name)] >= state.limit()

    def may_reach(self, name: str, state: LimitState) -> Mask:
        """Also the histories whose outcome the model cannot tell."""
        reached = self.reaches(name, state)
        return reached if self.outside_model is None else reached | self.outside_model

    @classmethod
    def joined(cls, parts: Sequence["Peaks"]) -> "Peaks":
        """The histories of several batches of one system, one after the other."""
        if len(parts) == 1:
            return parts[0]
        outside = [part.outside_model for part in parts if part.outside_model is not None]
        return cls(
            demands=concatenated([part.demands for part in parts]),
            unsettled=sum(part.unsettled for part in parts),
            warnings=tuple(dict.fromkeys(warning for part in parts for warning in part.warnings)),
            outside_model=np.concatenate(outside) if outside else None,
            doubts=tuple(dict.fromkeys(doubt for part in parts for doubt in part.doubts)),
        )

    def all_warnings(self) -> list[str]:
        return [*self.warnings, *unsettled_warning(self.unsettled)]


def concatenated(parts: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


class Ensemble(NamedTuple):
    """Responses to many motions of one length. A time is infinite if its event does not happen."""

    peaks: Peaks
    traces: Mapping[str, Array]  # of the demands that have a size: signed, a row a motion, at its samples
    event_times: Mapping[str, Array]  # of the demands that are events
    collapse_times: Array


class Dynamics(ABC):
    """Integrates one system's equations of motion."""

    __slots__ = ()
    system: System
    bytes_a_sample: ClassVar[int] = 50  # of a history that is kept
    shown_by: ClassVar[str | None] = None  # the demand whose largest history is worth showing in motion

    @property
    @abstractmethod
    def properties(self) -> Properties: ...

    @property
    def warnings(self) -> tuple[str, ...]:
        return ()

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        """What withholds a `pass` from this system, whatever its figures."""
        return tuple(map(Doubt.of_slip, slips_in(self.system)))

    @property
    def long_period(self) -> bool:
        """Whether it responds to the ground's velocity or displacement, more than to its acceleration."""
        period = self.properties.first_period
        return period is None or self.system.travel_demand is not None or value_in(period, "s") > SHORT_PERIOD

    def seconds(self, samples: float, duration: float) -> float:
        """What one history of this length costs on one core, to within a factor of about three."""
        return SECONDS_A_STEP * samples

    def with_system(self, system: System) -> "Dynamics":
        """The solver of the same system with other properties."""
        return SYSTEM_SOLVERS.of(system.mechanism)(system)

    def at_worst(self, system: System) -> "Dynamics":
        """The solver of the system's `worse_reading`."""
        return self.with_system(system)

    @property
    def has_imperfections(self) -> bool:
        """Whether each motion is to meet a slightly different copy of the system."""
        return False

    def imperfect(self, seed: Sequence[int]) -> Self:
        """The solver of such a copy."""
        return self

    def watching(self, limit_states: Mapping[str, LimitState]) -> Self:
        """The solver that also gives the demands at the places which these limit states name."""
        return self

    def least_pga(self, demand: str) -> float | None:
        """The PGA, in SI, below which the demand is certain to stay zero; None if there is none."""
        return None

    @abstractmethod
    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        """Peak demands under one motion at rising scales."""

    def peaks_of_each(self, runs: Sequence[tuple[Waveform, Array]]) -> list[Peaks]:
        """`peaks` for several motions, each with its scales."""
        return [self.peaks(motion, scales) for motion, scales in runs]

    @abstractmethod
    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        """The responses to motions, one a row."""

    @abstractmethod
    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> Response:
        """The response to one motion, with its history."""


SYSTEM_SOLVERS = Registry[Dynamics]("solver")
"""By the class of a system's `mechanism`, and made from the system."""


def check_steps(duration: float, step: float) -> None:
    if duration / step > MOST_STEPS:
        raise InputError(
            f"the system is so stiff that one history takes {duration / step:.1e} steps of {step:.1e} s, above the "
            f"limit of {MOST_STEPS:.0e}; check the units of its size, mass and support"
        )


def unsettled_warning(count: int) -> list[str]:
    if not count:
        return []
    return [
        f"{count} of the histories stopped with the outcome still open; "
        "estimates take them as they stood, and the verdict as failures"
    ]
