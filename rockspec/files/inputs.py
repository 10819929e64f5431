"""Reads everything that a case refers to, and checks it against the case."""

from collections.abc import Mapping
from typing import NamedTuple

from rockspec.display import unit_system
from rockspec.errors import Faults, InputError, located
from rockspec.files.hazard import HazardFiles
from rockspec.files.inventory import Listed, read_inventory
from rockspec.files.matrices import load_system
from rockspec.files.records import Suite, read_suite
from rockspec.files.row_faults import RowFault, by_cause
from rockspec.files.sites import load_motion, load_site, read_pool
from rockspec.model.analyses.base import Analysis
from rockspec.model.case import Case, InputFile
from rockspec.model.hazard import Hazard, HazardFile, SiteHazard
from rockspec.model.motions.base import GroundMotion
from rockspec.model.motions.spectra import DesignSpectrum
from rockspec.model.motions.stochastic import StochasticMotion
from rockspec.model.pairings import Tables, mismatches, misplaced, sound
from rockspec.model.site import Site
from rockspec.model.site_hazard import hazard_of
from rockspec.model.systems.base import System

_LEFT_OPEN = object()  # a hazard that is there, and is not checked


class Inputs(NamedTuple):
    """A case's motions, hazards and systems, ready for a solver."""

    suite: Suite  # with a site and no ground motion: the records to choose from
    common: SiteHazard
    files: tuple[InputFile, ...]
    systems: dict[str, System]  # with their matrices read, and with those of the inventory
    sites: dict[str, SiteHazard]  # of the inventory's items, and of the systems that stand in for them
    ground_motion: GroundMotion | None  # with any spectrum read, like the next
    site: Site | None
    notes: dict[str, Mapping[str, str]]  # for each item, its cells in the columns that name no key
    own_suites: dict[str, list[Suite]]  # by analysis: the motions that it names itself

    @property
    def spectrum(self) -> DesignSpectrum | None:
        return None if self.site is None else self.site.spectrum

    def site_of(self, system: str) -> SiteHazard:
        return self.sites.get(system, self.common)


class _Sites:
    """Reads each hazard file once, and each of its curves once."""

    def __init__(self, analyses: Mapping[str, Analysis]) -> None:
        self.analyses = analyses
        self.measures = list(dict.fromkeys(filter(None, (spec.risk_measure for spec in analyses.values()))))
        self.chooses = any(spec.chooses_measure for spec in analyses.values())
        self.files: list[InputFile] = []
        self.warnings: list[str] = []
        self.hazard_files = HazardFiles()
        self._read: dict[HazardFile, SiteHazard] = {}

    def read(self, hazard: Hazard | None) -> SiteHazard:
        if not isinstance(hazard, HazardFile):
            return SiteHazard.of(hazard)
        if hazard not in self._read:
            usual = self.hazard_files.usual_measures(hazard) if self.chooses else []
            found = [self.hazard_files.curve(hazard, wanted) for wanted in [*usual, *self.measures] or [None]]
            self._read[hazard] = SiteHazard(
                curves=tuple(dict.fromkeys(one.table for one in found)),
                source="; ".join(dict.fromkeys(one.description for one in found)),
                usual=tuple(one.table.measure for one in found[: len(usual)]),
            )
            self.files.append(found[0].file)
            self.warnings += [warning for one in found for warning in one.warnings]
        return self._read[hazard]


def _read(tables: Tables, sites: _Sites) -> tuple[Inputs, Faults]:
    """Those of the tables that are sound."""
    faults, suite, common, loaded = Faults(), Suite(), SiteHazard(), {}
    files: list[InputFile] = []
    for name, system in sound(tables.systems, System).items():
        with faults.at(f"systems.{name}"):
            loaded[name], read = load_system(system)
            files += read
    site = ground_motion = None
    if isinstance(tables.site, Site):
        with faults.at("site"):
            site, read = load_site(tables.site)
            files += read
            if tables.ground_motion is None and _needs_records(tables, loaded):
                suite = read_pool(site)
            if tables.hazard is None and (sites.measures or sites.chooses):
                common = hazard_of(site, sites.measures)
    if isinstance(tables.ground_motion, GroundMotion):
        with faults.at("ground_motion"):
            ground_motion, read = load_motion(tables.ground_motion)
            files += read
            suite = read_suite(ground_motion)
    if isinstance(tables.hazard, Hazard):
        with faults.at("hazard"):
            common = sites.read(tables.hazard)
    own_suites: dict[str, list[Suite]] = {}
    for name, analysis in sites.analyses.items():
        for key, motion in analysis.own_motions().items():
            with faults.at(f"analyses.{name}.{key}"):
                own_suites.setdefault(name, []).append(own := read_suite(motion))
                files += own.files
                suite = suite._replace(warnings=(*suite.warnings, *own.warnings))
        with faults.at(f"analyses.{name}"):
            if suite.motions and not isinstance(ground_motion, StochasticMotion):
                analysis.check_records(suite.names)
            analysis.hazard_at(common)
    return Inputs(suite, common, (*suite.files, *files), loaded, {}, ground_motion, site, {}, own_suites), faults


def _needs_records(tables: Tables, systems: Mapping[str, System]) -> bool:
    """For an analysis, or for the motion of a floor. The items of an inventory may stand on one too."""
    has_building = any(system.floor_count for system in systems.values())
    return has_building or any(analysis.takes_records for analysis in sound(tables.analyses, Analysis).values())


def _add_items(inputs: Inputs, listed: Listed, sites: _Sites) -> list[RowFault]:
    faults: list[RowFault] = []
    any_own = any(item.hazard for item in listed.items.values())
    for name, item in listed.items.items():
        own = Faults()
        with own.at():
            inputs.systems[name] = load_system(item.system)[0]
            if item.hazard is None and any_own and not inputs.common.curves:
                raise InputError("has no site or hazard, as other rows have")
            site = inputs.sites[name] = inputs.common if item.hazard is None else sites.read(item.hazard)
            inputs.notes[name] = item.notes
            for analysis in sites.analyses.values() if item.hazard is not None else ():
                analysis.hazard_at(site)
        faults += [RowFault(item.row, name, fault) for fault in own]
    return faults


def _with_inventory(case: Case, listed: Listed, sites: _Sites) -> tuple[Inputs, Faults]:
    # Where rows choose the sites, the case's own table need not choose one.
    chooses = any(item.hazard for item in listed.items.values()) or bool(listed.faults)
    open_site = chooses and isinstance(case.hazard, HazardFile) and case.hazard.site is None
    tables = case.tables()
    inputs, faults = _read(tables._replace(hazard=_LEFT_OPEN) if open_site else tables, sites)
    faults += by_cause(listed.file.path, listed.faults + _add_items(inputs, listed, sites))
    assert case.inventory is not None
    for name, item in (case.inventory.sites_of or {}).items():
        if item in inputs.sites and name in case.systems:
            inputs.sites[name] = inputs.sites[item]
        elif not faults:
            faults.add("must name a system of the case and an item of the inventory", f"inventory.sites_of.{name}")
    if not faults:
        curves = inputs.common.curves or next(iter(inputs.sites.values())).curves
        faults += mismatches(tables._replace(systems=inputs.systems, hazard=_LEFT_OPEN if curves else None))
    suite = inputs.suite._replace(warnings=(*inputs.suite.warnings, *listed.warnings))
    return inputs._replace(suite=suite, files=(*inputs.files, listed.file)), faults


def read_inputs(case: Case) -> Inputs:
    sites = _Sites(case.analyses)
    with located(file=case.file_name):
        if case.inventory is None:
            inputs, faults = _read(case.tables(), sites)
            if len(inputs.systems) == len(case.systems):
                faults += misplaced(inputs.systems, case.limit_states)
        else:
            with located("inventory"), unit_system(case.units):
                listed = read_inventory(case.inventory, case.systems, case.hazard, sites.hazard_files.sites)
            inputs, faults = _with_inventory(case, listed, sites)
        faults.raise_any()
    suite = inputs.suite._replace(warnings=(*inputs.suite.warnings, *dict.fromkeys(sites.warnings)))
    return inputs._replace(suite=suite, files=tuple(dict.fromkeys((*inputs.files, *sites.files))))


def file_faults(tables: Tables) -> Faults:
    """For a case that could not be built: the faults in the files that its sound tables name."""
    return _read(tables, _Sites(sound(tables.analyses, Analysis)))[1]
