"""The checks that span the tables of a case."""

from collections.abc import Mapping
from typing import TypeVar

from rockspec.errors import Faults, InputError, counted, listing, quoted, suggestion
from rockspec.model.analyses.base import ANALYSES, Analysis
from rockspec.model.hazard import Hazard
from rockspec.model.intensity import Measure
from rockspec.model.limit_states import LimitState
from rockspec.model.motions.base import GROUND_MOTIONS, GroundMotion
from rockspec.model.systems.base import Floor, System, applicable
from rockspec.model.systems.rigid import RigidBody
from rockspec.model.systems.stacks import carriers, check_stack

MOST_PAIRING_FAULTS = 20
T = TypeVar("T")


def _check_floor(floor: Floor, systems: Mapping[str, System]) -> None:
    building = systems.get(floor.building)
    if building is None:
        cause = f"there is no system {quoted(floor.building)}; {suggestion(floor.building, systems)}"
        raise InputError(cause, "building")
    if not building.floor_count:
        raise InputError("must be an oscillator, a shear building, or a linear structure with floors", "building")
    if floor.level > building.floor_count:
        raise InputError(f"{floor.building!r} has only {counted(building.floor_count, 'floor')}", "level")


def misplaced(systems: Mapping[str, System], limit_states: Mapping[str, LimitState]) -> Faults:
    """Limit states and blocks at places that a system does not have."""
    faults = Faults()
    for label, system in systems.items():
        if system.floor is not None:
            with faults.at(f"systems.{label}.floor"):
                _check_floor(system.floor, systems)
        if isinstance(system, RigidBody) and system.stands_on is not None:
            with faults.at(f"systems.{label}.stands_on"):
                check_stack(system, systems)
        for name, state in applicable(limit_states, system).items():
            try:
                system.check_state(state)
            except InputError as error:
                faults += [
                    f._replace(cause=f"in {label!r}: {f.cause}").under(f"limit_states.{name}") for f in error.faults
                ]
    return faults


def check_measure(hazard: Measure, analysis: Measure) -> None:
    if hazard != analysis:
        raise InputError(f"the analysis scales by {analysis}, but the hazard is in {hazard}", "intensity")


def sound(tables: Mapping[str, object], cls: type[T]) -> dict[str, T]:
    """Those of some named tables that could be read."""
    return {name: table for name, table in tables.items() if isinstance(table, cls)}


def mismatches(
    systems: Mapping[str, object],
    ground_motion: object,
    hazard: object,
    limit_states: Mapping[str, object],
    analyses: Mapping[str, object],
) -> Faults:
    """Faults between tables. A table that could not be read is passed as it is, and no fault is drawn from it."""
    faults = Faults()
    for table, entries in (("systems", systems), ("analyses", analyses)):
        if not entries:
            faults.add(f"needs at least one entry, such as [{table}.NAME]", table)
    sound_systems = sound(systems, System)
    states = sound(limit_states, LimitState)
    all_read = len(sound_systems) == len(systems) and len(states) == len(limit_states)
    if all_read and systems:
        faults += _unwatched(sound_systems, states)
        faults += misplaced(sound_systems, states)
    for name, analysis in sound(analyses, Analysis).items():
        own = _with_systems(analysis, systems, ground_motion)
        with own.at():
            _check_motion(analysis, ground_motion)
        with own.at():
            _check_hazard(analysis, hazard)
        if all_read:
            with own.at():
                _check_demands(analysis, sound_systems, states)
        faults += [fault.under(f"analyses.{name}") for fault in dict.fromkeys(own)]
    return faults


def _unwatched(systems: Mapping[str, System], limit_states: Mapping[str, LimitState]) -> Faults:
    faults = Faults()
    demands = dict.fromkeys(demand for system in systems.values() for demand in system.demands)
    for name, state in limit_states.items():
        if state.demand not in demands:
            cause = f"no system of this case has {state.demand}; they have {listing(demands)}"
            faults.add(cause, f"limit_states.{name}.demand")
        elif not any(system.watches(state) for system in systems.values()):
            faults.add("names a place in a linear structure, and the case has none", f"limit_states.{name}")
    return faults


def _check_hazard(analysis: Analysis, hazard: object) -> None:
    if hazard is None and analysis.needs_hazard:
        raise InputError("needs a [hazard] table")
    if isinstance(hazard, Hazard) and hazard.measure is not None and analysis.risk_measure is not None:
        check_measure(hazard.measure, analysis.risk_measure)


def _check_demands(analysis: Analysis, systems: Mapping[str, System], limit_states: Mapping[str, LimitState]) -> None:
    chosen = [system for label, system in systems.items() if label in (analysis.systems or systems)]
    if analysis.needs_demand and chosen:
        present = {state.demand for system in chosen for state in applicable(limit_states, system).values()}
        if not present or (analysis.only_demand and analysis.only_demand not in present):
            raise InputError('needs a limit state for its systems, such as [limit_states.toppling] demand = "toppling"')


def _check_motion(analysis: Analysis, ground_motion: object) -> None:
    works = listing(GROUND_MOTIONS.kinds_of(*analysis.motion_types))
    if ground_motion is None and analysis.needs_motion:
        raise InputError(f"needs a [ground_motion] table, of kind {works}")
    if analysis.motion_types and isinstance(ground_motion, GroundMotion):
        if not isinstance(ground_motion, analysis.motion_types):
            raise InputError(f"{analysis.kind} cannot use a {ground_motion.kind} ground motion; it uses {works}")
        analysis.check_motion(ground_motion)


def _general_analyses(ground_motion: object) -> list[str]:
    """The kinds that run on any system, under this motion."""
    return [
        kind
        for kind, spec in ANALYSES.kinds.items()
        if spec.needs_instead is Analysis.needs_instead
        and System in spec.system_types
        and isinstance(ground_motion, spec.motion_types)
    ]


def _needs_single(analysis: Analysis, system: System, *, carries: bool) -> str | None:
    stacked = carries or (isinstance(system, RigidBody) and system.stands_on is not None)
    return "a single block, and not one of a stack" if stacked and not analysis.takes_stacks else None


def _with_systems(analysis: Analysis, systems: Mapping[str, object], ground_motion: object) -> Faults:
    faults, carried = Faults(), carriers(systems)
    for name in analysis.systems or systems:
        if len(faults) >= MOST_PAIRING_FAULTS:
            break
        system = systems.get(name)
        if name not in systems:
            faults.add(f"there is no system {quoted(name)}; {suggestion(name, systems)}", "systems")
        elif not isinstance(system, System):
            continue
        elif works := analysis.needs_instead(system) or _needs_single(analysis, system, carries=name in carried):
            cause = f"{analysis.kind} cannot run on {name!r}; it runs on {works}. Choose with systems = [...]"
            if others := _general_analyses(ground_motion):
                cause += f", or use one of {listing(others)}"
            faults.add(cause)
        else:
            try:
                analysis.check_system(system)
            except InputError as error:
                faults += [fault._replace(cause=f"in {name!r}: {fault.cause}") for fault in error.faults]
    return faults
