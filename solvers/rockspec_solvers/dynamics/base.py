"""What an analysis needs from the solver of a system."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from rockspec.errors import InputError
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import System
from rockspec.units import Array, Mask, Quantity
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform

MOST_STEPS = 50_000_000  # in one history
# Beside the demands, under names that no limit state can have: whether the model stopped applying, and the impacts.
OUTSIDE, IMPACTS = "\0outside", "\0impacts"


class Peaks(NamedTuple):
    """Peak demands in SI, one entry a history. An event's is 1 or 0; after a collapse all are infinite."""

    demands: Mapping[str, Array]
    unsettled: int  # histories that stopped with the outcome still open
    warnings: tuple[str, ...] = ()


class Ensemble(NamedTuple):
    """Responses to many motions of one length. A time is infinite if its event does not happen."""

    peaks: Peaks
    traces: Mapping[str, Array]  # of the demands that have a size: signed, a row a motion, at its samples
    event_times: Mapping[str, Array]  # of the demands that are events
    collapse_times: Array


class Dynamics(Protocol):
    """Integrates one system's equations of motion."""

    @property
    def system(self) -> System: ...

    @property
    def properties(self) -> Any: ...

    @property
    def warnings(self) -> tuple[str, ...]: ...

    def watching(self, limit_states: Mapping[str, LimitState]) -> Self:
        """The solver that also gives the demands at the places which these limit states name."""

    def least_pga(self, demand: str) -> float | None:
        """The PGA, in SI, below which the demand is certain to stay zero; None if there is none."""

    def peaks(self, motion: Waveform, scales: Array) -> Peaks: ...

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble: ...

    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> Any: ...


def outside(peaks: Peaks) -> Mask:
    """The histories in which the model stopped applying."""
    return np.asarray(peaks.demands.get(OUTSIDE, np.zeros(len(next(iter(peaks.demands.values()))))) > 0)


def doubtful(peaks: Peaks, name: str, state: LimitState) -> int:
    """How many of those do not reach a limit state."""
    return int((outside(peaks) & (peaks.demands[state.response(name)] < state.limit())).sum())


def check_steps(duration: float, step: float) -> None:
    if duration / step > MOST_STEPS:
        raise InputError(
            f"the system is so stiff that one history takes {duration / step:.1e} steps of {step:.1e} s, above the "
            f"limit of {MOST_STEPS:.0e}; check the units of its size, mass and support"
        )


def batch_warnings(batches: Iterable[Peaks]) -> list[str]:
    """Each once."""
    batches = list(batches)
    own = dict.fromkeys(warning for batch in batches for warning in batch.warnings)
    return [*own, *unsettled_warning(sum(batch.unsettled for batch in batches))]


def unsettled_warning(count: int) -> list[str]:
    if not count:
        return []
    return [f"{count} of the histories stopped with the outcome still open; they count as they stood then"]
