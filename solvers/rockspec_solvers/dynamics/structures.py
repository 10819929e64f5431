"""What the solvers of structures share: still ground after the motion, peaks between samples, and results."""

import math
from abc import abstractmethod
from collections.abc import Mapping

import numpy as np

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError
from rockspec.model.limit_states import LimitState, demand_unit
from rockspec.model.systems.base import applicable
from rockspec.results.figures import series
from rockspec.results.systems.structures import StructureHistory, StructureResponse
from rockspec.units import Array, Mask, Quantity, with_unit
from rockspec_solvers.dynamics.base import Dynamics, Ensemble, Peaks
from rockspec_solvers.motions.measures import checked_scale, pga
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform, waveform

READINGS_A_CYCLE, MOST_READINGS_A_STEP = 12, 16
TAIL_PERIODS = 1.2  # free vibration has its largest peak within one
MOST_STEPS = 6_000_000  # in the response to one motion, which is held whole
VELOCITY = ""  # its key among the demands, which no limit state can have as its name
_AROUND = np.array([[-1], [0], [1]])


def peaks_of(traces: Array) -> Array:
    """The largest magnitude in each row, from a parabola through its three nearest samples."""
    at = np.minimum(np.maximum(np.abs(traces).argmax(axis=1), 1), traces.shape[1] - 2)
    nearest = traces[np.arange(len(traces)), at + _AROUND]
    before, peak, after = nearest * np.sign(nearest[1])
    curvature = np.maximum(2 * peak - before - after, np.abs(after - before) + 1e-300)
    return np.asarray(np.maximum(peak + (after - before) ** 2 / (8 * curvature), np.abs(traces[:, -1])))


def _is_growing(traces: Array, peaks: Array | float) -> Mask:
    """Whether each row ends at its peak."""
    return (np.abs(traces[:, -1]) >= peaks) & (peaks > 0)


def subdivided(ground: Array, parts: int, tail: int) -> Array:
    """Rows with each step in parts, and then still ground."""
    size = (ground.shape[1] - 1) * parts + 1
    run = np.zeros((len(ground), size + tail))
    run[:, :size:parts] = ground
    for part in range(1, parts):
        run[:, part:size:parts] = ground[:, :-1] + part / parts * np.diff(ground)
    return run


class StructureSolver(Dynamics):
    """Puts specs, units and results around a kernel."""

    __slots__ = ()

    @property
    @abstractmethod
    def periods(self) -> tuple[float, float]:
        """The shortest and the longest that show in the response."""

    @abstractmethod
    def _integrate(self, ground: Array, time_step: float, *, velocity: bool) -> dict[str, Array]:
        """Each demand, and `VELOCITY` if it is asked for, shaped like `ground`: a row for each motion."""

    def _respond(
        self, ground: Array, time_step: float, *, velocity: bool = False
    ) -> tuple[Array, int, dict[str, Array]]:
        """The ground as it was run, with its tail and perhaps finer steps; how many make one; the responses."""
        shortest, longest = self.periods
        parts = min(math.ceil(READINGS_A_CYCLE * time_step / shortest), MOST_READINGS_A_STEP)
        size = (ground.shape[1] - 1) * parts + 1
        tail = max(2, math.ceil(TAIL_PERIODS * longest / time_step * parts))
        if size + tail > MOST_STEPS:
            raise InputError(
                f"a period of {longest:.3g} s takes too many time steps of {time_step:g} s; check the units"
            )
        run = subdivided(ground, parts, tail)
        return run, parts, self._integrate(run, time_step / parts, velocity=velocity)

    @staticmethod
    def _peaks(traces: Mapping[str, Array]) -> Peaks:
        demands = {name: peaks_of(rows) for name, rows in traces.items()}
        growing = _is_growing(traces["displacement"], demands["displacement"])
        return Peaks(demands, int(growing.sum()), outside_model=growing)

    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        """Peak demands under one motion at several scales."""
        batches = [
            self._peaks(self._respond(np.outer(scales[first : first + 16], motion.acceleration), motion.time_step)[2])
            for first in range(0, scales.size, 16)
        ]
        return Peaks.joined(batches)

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        """The responses to motions, one a row."""
        _, parts, traces = self._respond(ground, time_step)
        at_samples = {name: rows[:, : ground.shape[1] * parts : parts] for name, rows in traces.items()}
        return Ensemble(self._peaks(traces), at_samples, {}, np.full(len(ground), math.inf))

    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> StructureResponse:
        """The response to one motion, from rest."""
        if motion is None or initial_rotation is not None:
            raise InputError("a structure starts from rest, and needs a motion")
        ground, states = waveform(motion), applicable(limit_states or {}, self.system)
        scale = checked_scale(ground, scale)
        run, parts, traces = self.watching(states)._respond(
            scale * ground.acceleration[None], ground.time_step, velocity=True
        )
        largest = dict(zip(traces, peaks_of(np.concatenate(list(traces.values()))).tolist(), strict=True))
        placed = [name for name in traces if name not in ("displacement", VELOCITY)]
        return StructureResponse(
            name=ground.name,
            scale=scale,
            pga=with_unit(abs(scale) * pga(ground), "m/s^2"),
            peak_displacement=with_unit(largest["displacement"], "m"),
            peak_velocity=with_unit(largest[VELOCITY], "m/s"),
            peak_demands=FrozenMap({name: Quantity(largest[name], demand_unit(name) or "") for name in placed}),
            settled=not _is_growing(traces["displacement"], largest["displacement"])[0],
            limit_states=FrozenMap(
                {name: largest[state.response(name)] >= state.limit() for name, state in states.items()}
            ),
            history=StructureHistory(
                time=series(np.arange(run.shape[1], dtype=float) * (ground.time_step / parts), "s"),
                ground_acceleration=series(run[0], "m/s^2"),
                displacement=series(traces["displacement"][0], "m"),
                velocity=series(traces[VELOCITY][0], "m/s"),
                demands=FrozenMap({name: series(traces[name][0], demand_unit(name) or "") for name in placed}),
            ),
        )
