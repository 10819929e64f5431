"""The jobs of a case, each with the names under which its results stand."""

from collections.abc import Iterator
from typing import NamedTuple

from rockspec.errors import located
from rockspec.files.inputs import Inputs
from rockspec.model.case import Case
from rockspec.model.hazard import HazardTable, PowerLaw
from rockspec.model.systems.base import System
from rockspec.model.systems.stacks import Setting, carriers, setting_of
from rockspec_solvers.dynamics.jobs import ANALYSIS_SOLVERS, AnalysisSolver, Job
from rockspec_solvers.motions.synthesis import Process
from rockspec_solvers.motions.waveform import Motion


class Task(NamedTuple):
    """One analysis of one system, which may stand under several names and at several sites."""

    name: str  # of the analysis
    solver: AnalysisSolver
    job: Job
    labels: tuple[tuple[str, ...], ...]  # the system's names, for each of the job's hazards

    @property
    def label(self) -> str:
        return self.labels[0][0]

    @property
    def place(self) -> str:
        """For messages."""
        return f"analyses.{self.name}, on systems.{self.label}"


def tasks_of(case: Case, inputs: Inputs, motions: tuple[Motion, ...] | Process) -> Iterator[Task]:
    """Equal systems make one task."""
    one_site = len({site.hazard for site in inputs.sites.values()}) <= 1
    carried = carriers(inputs.systems)
    for name, analysis in case.analyses.items():
        with located(f"analyses.{name}"):
            solver = ANALYSIS_SOLVERS.of(analysis)(analysis)
        groups: dict[tuple[System, Setting], dict[HazardTable | PowerLaw | None, list[str]]] = {}
        for label in analysis.systems or inputs.systems:
            hazard = inputs.site_of(label).hazard if analysis.risk_measure else None
            if hazard is not None or not analysis.needs_hazard:
                placed = inputs.systems[label], setting_of(label, inputs.systems, carried)
                groups.setdefault(placed, {}).setdefault(hazard, []).append(label)
        for (system, setting), sites in groups.items():
            job = Job(
                system=system,
                motions=motions,
                limit_states=case.limit_states,
                hazards=tuple(sites),
                systems=inputs.systems,
                setting=setting,
                site=inputs.common.hazard,
                one_site=one_site,
            )
            yield Task(name, solver, job, tuple(map(tuple, sites.values())))
