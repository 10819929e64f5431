"""A whole case, and the checks that span its tables."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import attrs
from attrs import frozen

from rockspec.declaring.forms import FrozenMap, Leaf, ListOf, Named, Table
from rockspec.declaring.keys import key, text
from rockspec.declaring.specs import Spec
from rockspec.errors import Faults, InputError, display_path, listing, quoted, suggestion
from rockspec.model.analyses.base import ANALYSES, Analysis
from rockspec.model.expectations import Expectation
from rockspec.model.hazard import HAZARDS, Hazard
from rockspec.model.intensity import Measure
from rockspec.model.inventory import Inventory
from rockspec.model.limit_states import LimitState
from rockspec.model.motions.base import GROUND_MOTIONS
from rockspec.model.motions.pulses import Pulse
from rockspec.model.motions.records import Accelerograms, FemaP695, Records
from rockspec.model.motions.stochastic import StochasticMotion
from rockspec.model.systems.base import SYSTEMS, System
from rockspec.model.systems.blocks import Floor
from rockspec.model.systems.linear import LinearSystem
from rockspec.version import FORMAT, __version__

MOST_PAIRING_FAULTS = 20
GroundMotion = Records | FemaP695 | Pulse | Accelerograms | StochasticMotion


class InputFile(NamedTuple):
    """A file that was read, and the SHA-256 of its bytes."""

    path: str
    sha256: str


def to_format(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise InputError(f"expected the whole number {FORMAT}, not {quoted(value)}")
    if value > FORMAT:
        raise InputError(f"format {value} is newer than rockspec {__version__} reads ({FORMAT}); upgrade rockspec")
    return value


@frozen(kw_only=True)
class Case(Spec):
    """What stands there, what shakes it, what counts as failure and what to compute."""

    format: int = key(Leaf("integer", {"const": FORMAT}, to_format), doc="Version of the format.", default=FORMAT)
    title: str = text(doc="Heading of the report.", default="")
    systems: Mapping[str, System] = key(Named(SYSTEMS), doc="What stands there.", default=FrozenMap())
    inventory: Inventory | None = key(Table(Inventory), doc="More systems, from a spreadsheet.", default=None)
    ground_motion: GroundMotion | None = key(GROUND_MOTIONS, doc="What shakes it.", default=None)
    hazard: Hazard | None = key(HAZARDS, doc="How often; needed for a risk and a verdict.", default=None)
    limit_states: Mapping[str, LimitState] = key(
        Named(Table(LimitState)), doc="What counts as failure.", default=FrozenMap()
    )
    analyses: Mapping[str, Analysis] = key(Named(ANALYSES), doc="What to compute.")
    expect: tuple[Expectation, ...] = key(
        ListOf(Table(Expectation), least=0), doc="What `rockspec check` tests.", default=()
    )
    # The file that the case was loaded from. A changed copy has none.
    source: InputFile | None = attrs.field(default=None, init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.inventory is None:  # otherwise the checks wait until its systems have been read
            mismatches(self.systems, self.ground_motion, self.hazard, self.limit_states, self.analyses).raise_any()

    @property
    def file_name(self) -> str:
        """The case file's path for a message; empty for a case built in Python."""
        return "" if self.source is None else display_path(self.source.path)


def applicable(limit_states: Mapping[str, LimitState], system: System) -> dict[str, LimitState]:
    """The limit states whose demand the system has."""
    return {name: state for name, state in limit_states.items() if system.watches(state)}


def _check_floor(floor: Floor, systems: Mapping[str, System]) -> None:
    if (building := systems.get(floor.building)) is None:
        raise InputError(
            f"there is no system {quoted(floor.building)}; {suggestion(floor.building, systems)}", "building"
        )
    if not isinstance(building, LinearSystem) or not (building.floor_places or building.size == 1):
        raise InputError("must be an oscillator, a shear building, or a linear structure with floors", "building")
    if floor.level > (count := len(building.floor_places or [1])):
        raise InputError(f"{floor.building!r} has only {count} floor{'s' * (count > 1)}", "level")


def misplaced(systems: Mapping[str, System], limit_states: Mapping[str, LimitState]) -> Faults:
    """Limit states and blocks at places that a system does not have."""
    faults = Faults()
    for label, system in systems.items():
        if (floor := getattr(system, "floor", None)) is not None:
            with faults.at(f"systems.{label}.floor"):
                _check_floor(floor, systems)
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


def mismatches(
    systems: Mapping[str, Any],
    ground_motion: Any,
    hazard: Any,
    limit_states: Mapping[str, Any],
    analyses: Mapping[str, Any],
) -> Faults:
    """Faults between tables. A table that could not be read is passed as it is, and no fault is drawn from it."""
    faults = Faults()
    for table, entries in (("systems", systems), ("analyses", analyses)):
        if not entries:
            faults.add(f"needs at least one entry, such as [{table}.NAME]", table)
    readable = all(isinstance(spec, Spec) for spec in (*systems.values(), *limit_states.values()))
    if readable and systems:
        demands = dict.fromkeys(demand for system in systems.values() for demand in system.demands)
        for name, state in limit_states.items():
            if state.demand not in demands:
                cause = f"no system of this case has {state.demand}; they have {listing(demands)}"
                faults.add(cause, f"limit_states.{name}.demand")
            elif not any(system.watches(state) for system in systems.values()):
                faults.add("names a place in a linear structure, and the case has none", f"limit_states.{name}")
        faults += misplaced(systems, limit_states)
    for name, analysis in analyses.items():
        if not isinstance(analysis, Analysis):
            continue
        with faults.at(f"analyses.{name}"):
            _pairings(analysis, systems, ground_motion).raise_any()
        with faults.at(f"analyses.{name}"):
            if (measure := getattr(hazard, "measure", None)) and analysis.risk_measure:
                check_measure(measure, analysis.risk_measure)
        if analysis.kind == "design_search" and hazard is None:
            faults.add("needs a [hazard] table", f"analyses.{name}")
        chosen = [system for label, system in systems.items() if label in (analysis.systems or systems)]
        if analysis.needs_demand and readable and chosen:
            present = {state.demand for system in chosen for state in applicable(limit_states, system).values()}
            if not present or (analysis.only_demand and analysis.only_demand not in present):
                cause = 'needs a limit state for its systems, such as [limit_states.toppling] demand = "toppling"'
                faults.add(cause, f"analyses.{name}")
    return faults


def _pairings(analysis: Analysis, systems: Mapping[str, Any], ground_motion: Any) -> Faults:
    faults = Faults()
    for name in analysis.systems or systems:
        if len(faults) >= MOST_PAIRING_FAULTS:
            break
        if name not in systems:
            faults.add(f"there is no system {quoted(name)}; {suggestion(name, systems)}", "systems")
        elif isinstance(systems[name], System) and (works := analysis.needs_instead(systems[name])):
            faults.add(f"{analysis.kind} cannot run on {name!r}; it runs on {works}. Choose with systems = [...]")
        elif isinstance(systems[name], System):
            try:
                analysis.check_system(systems[name])
            except InputError as error:
                faults += [fault._replace(cause=f"in {name!r}: {fault.cause}") for fault in error.faults]
    works = listing(analysis.motion_kinds)
    if ground_motion is None and analysis.needs_motion:
        faults.add(f"needs a [ground_motion] table, of kind {works}")
    elif analysis.motion_kinds and (kind := getattr(ground_motion, "kind", None)):
        if kind not in analysis.motion_kinds:
            faults.add(f"{analysis.kind} cannot use a {kind} ground motion; it uses {works}")
        else:
            with faults.at():
                analysis.check_motion(ground_motion)
    return faults
