"""Puts specs, units and results around the column's kernel."""

import math
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import ClassVar, Literal

import numpy as np
from attrs import frozen

from rockspec.declaring.forms import FrozenMap
from rockspec.errors import InputError
from rockspec.model.limit_states import LimitState
from rockspec.model.systems.base import applicable
from rockspec.model.systems.columns import Column
from rockspec.results.figures import estimate, series
from rockspec.results.systems.columns import ColumnHistory, ColumnProperties, ColumnResponse
from rockspec.results.verdicts import Doubt
from rockspec.units import GRAVITY, Array, Quantity, value_in
from rockspec_solvers.column import vibration
from rockspec_solvers.column.histories import LEAST_TAIL, READINGS_A_FRAME, Run, Setup, run_all
from rockspec_solvers.column.lanes import POSITION, rows_of
from rockspec_solvers.column.rest import at_rest
from rockspec_solvers.column.stack import Stack
from rockspec_solvers.dynamics.base import SYSTEM_SOLVERS, Dynamics, Ensemble, Peaks, check_steps
from rockspec_solvers.motions.measures import checked_scale, pga
from rockspec_solvers.motions.waveform import ONE_COMPONENT, Motion, Others, Waveform, waveform

USUAL_STEP, LONGEST_STEP = 1 / 3, 0.8  # shares of the longest stable one
COARSEST = 0.002  # s, which still follows the ground
FALLING_TILTS = (math.acos(0.85), math.radians(70))
POOR_BALANCE = 0.05
SECONDS_A_CONTACT_STEP = 8e-9
_POOR = "the energy balance is off by more than 5 % in some histories; give the column a shorter time_step"
_PLANAR = "one component along a plane of symmetry cannot start a column's wobbling; give the motion an azimuth"
_NO_WOBBLE = (
    "One component along a plane of symmetry cannot start the column's wobbling.",
    "Give the ground motion an `azimuth`, or two horizontal components.",
)


@lru_cache(maxsize=16)
def prepared(column: Column) -> tuple[Setup, float]:
    """The column at rest, and its first period."""
    stack = Stack.of(column)
    lowest, stable = vibration.sway_frequencies_squared(stack)[0], 2 / vibration.highest_frequency(stack)
    if lowest <= 0:
        raise InputError("the column buckles under its own weight; check the unit", "joints.normal_stiffness")
    period, step = 2 * math.pi / math.sqrt(lowest), min(USUAL_STEP * stable, COARSEST)
    if column.time_step is not None:
        step, longest = value_in(column.time_step, "s"), min(LONGEST_STEP * stable, COARSEST)
        if step > longest:
            raise InputError(f"is not stable for this column; it must be at most {longest:.2g} s", "time_step")
    check_steps(LEAST_TAIL + period, step)
    reach, height = vibration.tipping(stack)
    if reach.min() <= 0:
        raise InputError(f"what is above joint {reach.argmin() + 1} overhangs it, and would fall", "offsets")
    falling = np.clip(1.3 * math.atan2(reach[0], height[0]), *FALLING_TILTS)
    # Flexible joints lower the barrier, so only a part of the rigid one is trusted.
    safe = vibration.least_toppling_energy(stack) / 2
    return Setup(stack, at_rest(stack, step, period), step, math.cos(falling), safe, reach.min() / 2), period


def _demands(run: Run) -> dict[str, float]:
    sizes = {"top_displacement": float(np.hypot(*run.top.T).max()), "dislocation": float(run.residuals.max())}
    return dict.fromkeys(["toppling", *sizes], math.inf) if run.collapsed else {"toppling": 0.0} | sizes


def _falling_joint(stack: Stack, pose: Array) -> int:
    """The lowest joint that the weight above it has left, or else the one that is most nearly so."""
    base = _faces(stack, pose[None])[0, :1, 0]
    supports = np.vstack([base, (pose[:, 0] + stack.levels["above"][:, None] * pose[:, 3])[:-1]])
    overhang = np.hypot(*(stack.above_joints(pose[:, 0]) - supports)[:, :2].T) / stack.levels["radius"]
    return int(np.minimum(overhang, 1).argmax())


@SYSTEM_SOLVERS.register(Column)
@frozen
class ColumnSolver(Dynamics):
    """Integrates the motion of a column's drums."""

    bytes_a_sample: ClassVar[int] = 200
    shown_by: ClassVar[str] = "top_displacement"

    system: Column

    @property
    def _setup(self) -> Setup:
        return prepared(self.system)[0]

    @property
    def properties(self) -> ColumnProperties:
        setup, period = prepared(self.system)
        reach, height = vibration.tipping(setup.stack)
        return ColumnProperties(
            mass=Quantity(float(setup.stack.levels["mass"].sum()), "kg"),
            settlement=estimate(setup.stack.heights[-1] - rows_of(setup.start.bodies, POSITION)[-1, 2, 0], "m"),
            first_period=Quantity(period, "s"),
            rigid_uplift_acceleration=estimate(GRAVITY * (reach / height).min(), "m/s^2"),
            time_step=Quantity(setup.step, "s"),
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.system.joints.contact_rings > 1:
            return ()
        return ("contact at the vertices alone doubles the joints' bending stiffness, and understates the response",)

    @property
    def doubts(self) -> tuple[Doubt, ...]:
        if self.system.joints.contact_rings > 1:
            return super().doubts
        vertices = Doubt("Contact at the vertices alone understates the response.", "Leave out `joints.contact_rings`.")
        return (*super().doubts, vertices)

    def seconds(self, samples: float, duration: float) -> float:
        column = self.system
        points = (len(column.shaft()) + 1) * column.sides * (column.joints.contact_rings + 1)
        return SECONDS_A_CONTACT_STEP * points * duration / self._setup.step

    def _runs(self, motions: list[tuple[Waveform, float]], *, film: bool = False) -> Iterator[tuple[int, Run]]:
        """The longest go first, so that the lanes empty together."""
        check_steps(max(motion.acceleration.size * motion.time_step for motion, _ in motions), self._setup.step)
        order = sorted(range(len(motions)), key=lambda index: -np.count_nonzero(motions[index][0].acceleration))
        return ((order[n], run) for n, run in run_all(self._setup, (motions[index] for index in order), film=film))

    def _peaks(self, runs: Iterable[tuple[int, Run]], others: Others) -> Peaks:
        found = sorted(
            (n, _demands(run), run.settled, run.collapsed or run.energy_error <= POOR_BALANCE) for n, run in runs
        )
        _, demands, settled, balanced = zip(*found, strict=True)
        half_sides = others.azimuth * self.system.sides / math.pi
        planar = others.across is None and not self.system.offsets and abs(half_sides - round(half_sides)) < 1e-6
        warnings = []
        if not all(balanced):
            warnings.append(_POOR)
        if planar:
            warnings.append(_PLANAR)
        by_demand = {name: np.array([one[name] for one in demands]) for name in demands[0]}
        unknown = ~(np.array(settled) & np.array(balanced))
        return Peaks(by_demand, settled.count(False), tuple(warnings), unknown, (_NO_WOBBLE,) if planar else ())

    def peaks(self, motion: Waveform, scales: Array) -> Peaks:
        """Demands under one motion at several scales."""
        return self._peaks(self._runs([(motion, scale) for scale in scales]), motion.others)

    def ensemble(self, ground: Array, time_step: float, others: Others = ONE_COMPONENT) -> Ensemble:
        """The responses to motions, one a row. The traces are distances, so they have no sign."""
        time, collapses = np.arange(ground.shape[1]) * time_step, np.full(len(ground), math.inf)
        traces = {name: np.zeros(ground.shape) for name in ("top_displacement", "dislocation")}
        motions = [(Waveform("", time_step, row, others.row(index)), 1.0) for index, row in enumerate(ground)]

        def traced() -> Iterator[tuple[int, Run]]:
            for index, run in self._runs(motions):
                for rows, values in zip(traces.values(), (np.hypot(*run.top.T), run.largest_offset), strict=True):
                    rows[index] = np.interp(time, run.time, values, right=values[-len(values) // 10 :].mean())
                collapses[index] = run.time[-1] if run.collapsed else math.inf
                yield index, run

        return Ensemble(self._peaks(traced(), others), traces, {"toppling": collapses}, collapses)

    def solve(
        self,
        motion: Motion | None = None,
        *,
        scale: float = 1.0,
        initial_rotation: Quantity | None = None,
        limit_states: Mapping[str, LimitState] | None = None,
    ) -> ColumnResponse:
        """The response to one motion, from rest."""
        if motion is None or initial_rotation is not None:
            raise InputError("a column starts from rest, and needs a motion")
        ground, setup = waveform(motion), self._setup
        scale = checked_scale(ground, scale)
        ((_, run),) = self._runs([(ground, scale)], film=True)
        demands, frame = _demands(run), READINGS_A_FRAME * setup.every * setup.step
        poses = run.poses[: math.floor(run.time[-1] / frame) + 1]
        joint = _falling_joint(setup.stack, poses[-1]) if run.collapsed else None
        extent: Literal["total", "local"] = "total" if 2 * (joint or 0) < len(run.residuals) else "local"
        samples = np.arange(ground.acceleration.size) * ground.time_step
        return ColumnResponse(
            name=ground.name,
            scale=scale,
            pga=Quantity(abs(scale) * pga(ground), "m/s^2"),
            toppled=run.collapsed,
            collapse=extent if run.collapsed else None,
            collapse_joint=None if joint is None else joint + 1,
            toppling_time=estimate(run.time[-1], "s") if run.collapsed else None,
            top_displacement=estimate(demands["top_displacement"]),
            dislocation=estimate(demands["dislocation"]),
            joint_dislocations=None if run.collapsed else tuple(run.residuals.tolist()),
            energy_error=estimate(run.energy_error),
            settled=bool(run.settled),
            limit_states=FrozenMap(
                {
                    name: demands[s.demand] >= s.limit()
                    for name, s in applicable(limit_states or {}, self.system).items()
                }
            ),
            warnings=self._peaks([(0, run)], ground.others).warnings,
            history=ColumnHistory(
                time=series(run.time, "s"),
                ground_acceleration=series(scale * np.interp(run.time, samples, ground.acceleration, right=0), "m/s^2"),
                top_x=series(run.top[:, 0]),
                top_y=series(run.top[:, 1]),
                largest_offset=series(run.largest_offset),
            ),
            frame_time=Quantity(frame, "s"),
            faces=series(_faces(setup.stack, poses)),
        )


def _faces(stack: Stack, poses: Array) -> Array:
    """The poses with the centre of each body's lower face in place of its centroid."""
    faces = poses.copy()
    faces[:, :, 0] -= stack.levels["below"][:, None] * poses[:, :, 3]
    return faces
