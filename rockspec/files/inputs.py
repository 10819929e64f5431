"""Reads everything that a case refers to, and checks it against the case."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from rockspec.declaring.specs import Spec
from rockspec.errors import Faults, InputError, located
from rockspec.files.hazard import read_curve
from rockspec.files.inventory import Listed, in_row, read_inventory
from rockspec.files.matrices import load_system
from rockspec.files.records import Suite, read_suite
from rockspec.model.analyses.time_history import TimeHistory
from rockspec.model.case import Case, InputFile, check_measure, mismatches, misplaced
from rockspec.model.hazard import HazardFile, HazardTable, PowerLaw
from rockspec.model.intensity import Measure
from rockspec.model.motions.stochastic import StochasticMotion
from rockspec.model.systems.base import System


class Site(NamedTuple):
    """A hazard curve, and which it is."""

    hazard: HazardTable | PowerLaw | None
    source: str | None = None


class Inputs(NamedTuple):
    """A case's motions, hazards and systems, ready for a solver."""

    suite: Suite
    common: Site
    files: tuple[InputFile, ...]
    systems: dict[str, System]  # with their matrices read, and with those of the inventory
    sites: dict[str, Site]  # of the inventory's items

    def site_of(self, system: str) -> Site:
        return self.sites.get(system, self.common)


class _Sites:
    """Reads each hazard file once, and each of its curves once."""

    def __init__(self, analyses: Mapping[str, Any]) -> None:
        found = {name: getattr(spec, "risk_measure", None) for name, spec in analyses.items()}
        self.measures: dict[str, Measure] = {name: measure for name, measure in found.items() if measure}
        self.files: list[InputFile] = []
        self._parsed: dict[str, Any] = {}
        self._read: dict[HazardFile, Site] = {}

    def read(self, hazard: Any) -> Site:
        if not isinstance(hazard, HazardFile):
            return Site(hazard)
        if hazard not in self._read:
            curve, source, file = read_curve(hazard, next(iter(self.measures.values()), None), self._parsed)
            self._read[hazard] = Site(curve, source)
            self.files.append(file)
        return self._read[hazard]


def _read(
    systems: Mapping[str, Any], ground_motion: Any, hazard: Any, analyses: Mapping[str, Any], sites: _Sites
) -> tuple[Inputs, Faults]:
    faults, suite, common, files, loaded = Faults(), Suite(), Site(None), [], {}
    for name, system in systems.items():
        with faults.at(f"systems.{name}"):
            loaded[name], read = load_system(system)
            files += read
    if isinstance(ground_motion, Spec):
        with faults.at("ground_motion"):
            suite = read_suite(ground_motion)
    with faults.at("hazard"):
        common = sites.read(hazard)
    for name, analysis in analyses.items():
        with faults.at(f"analyses.{name}"):
            if isinstance(analysis, TimeHistory) and suite.motions and not isinstance(ground_motion, StochasticMotion):
                analysis.choose(suite.names)
            if name in sites.measures and common.source is not None and common.hazard is not None:
                check_measure(common.hazard.measure, sites.measures[name])
    return Inputs(suite, common, (*suite.files, *files), loaded, {}), faults


def _add_items(inputs: Inputs, listed: Listed, sites: _Sites) -> Faults:
    faults, any_own = Faults(), any(item.hazard for item in listed.items.values())
    for name, item in listed.items.items():
        own = Faults()
        with own.at():
            inputs.systems[name] = load_system(item.system)[0]
            if item.hazard is None and any_own and inputs.common.hazard is None:
                raise InputError("has no site or hazard, as other rows have")
            site = inputs.sites[name] = inputs.common if item.hazard is None else sites.read(item.hazard)
            for measure in sites.measures.values() if item.hazard and site.hazard else ():
                check_measure(site.hazard.measure, measure)  # type: ignore[union-attr]
        faults += in_row(item.row, own)
    return faults


def _with_inventory(case: Case, listed: Listed, sites: _Sites) -> tuple[Inputs, Faults]:
    # Where rows choose the sites, the case's own table need not choose one.
    chooses = any(item.hazard for item in listed.items.values()) or bool(listed.faults)
    open_site = chooses and isinstance(case.hazard, HazardFile) and case.hazard.site is None
    inputs, faults = _read(case.systems, case.ground_motion, None if open_site else case.hazard, case.analyses, sites)
    faults += listed.faults + _add_items(inputs, listed, sites)
    if not faults:
        hazard = inputs.common.hazard or next(iter(inputs.sites.values())).hazard
        faults += mismatches(inputs.systems, case.ground_motion, hazard, case.limit_states, case.analyses)
    suite = inputs.suite._replace(warnings=(*inputs.suite.warnings, *listed.warnings))
    return inputs._replace(suite=suite, files=(*inputs.files, listed.file)), faults


def read_inputs(case: Case) -> Inputs:
    sites = _Sites(case.analyses)
    with located(file=case.file_name):
        if case.inventory is None:
            inputs, faults = _read(case.systems, case.ground_motion, case.hazard, case.analyses, sites)
            if len(inputs.systems) == len(case.systems):
                faults += misplaced(inputs.systems, case.limit_states)
        else:
            with located("inventory"):
                listed = read_inventory(case.inventory, case.systems, case.hazard)
            inputs, faults = _with_inventory(case, listed, sites)
        faults.raise_any()
    return inputs._replace(files=tuple(dict.fromkeys((*inputs.files, *sites.files))))


def file_faults(systems: Mapping[str, Any], ground_motion: Any, hazard: Any, analyses: Mapping[str, Any]) -> Faults:
    """For a case that could not be built: the faults in the files that its sound tables name."""
    return _read(systems, ground_motion, hazard, analyses, _Sites(analyses))[1]
