"""The result of a whole case."""

import json
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from attrs import frozen

from rockspec.declaring.encoding import encode
from rockspec.declaring.fields import stored, transient
from rockspec.model.case import Case
from rockspec.model.systems.base import System
from rockspec.results.analyses.averaging import AveragingResult
from rockspec.results.analyses.codes import CodeResult
from rockspec.results.analyses.design_search import SearchResult
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.analyses.linearization import LinearizationResult
from rockspec.results.analyses.monte_carlo import MonteCarloResult
from rockspec.results.analyses.overturning import OverturningResult
from rockspec.results.analyses.scenarios import ScenariosResult
from rockspec.results.analyses.spectral_moments import MomentsResult
from rockspec.results.analyses.time_history import TimeHistoryResult
from rockspec.results.motions import PulseFit, SegmentedFit, SpectrumMatch
from rockspec.results.ranking import Ranked
from rockspec.units import Quantity
from rockspec.version import FORMAT

SystemResult = (
    TimeHistoryResult
    | IncrementalResult
    | MonteCarloResult
    | AveragingResult
    | LinearizationResult
    | MomentsResult
    | ScenariosResult
    | CodeResult
    | SearchResult
    | OverturningResult
)


@frozen(kw_only=True)
class FileHash:
    """A file that went into the result."""

    path: str = stored("Relative to the case file.")
    sha256: str = stored("Hash of its bytes.")


@frozen(kw_only=True)
class MotionSource:
    """A motion that went into the result, before any scaling."""

    name: str = stored("Its name in the results.")
    source: str = stored("Where it came from.")
    samples: int = stored("Number of samples.")
    time_step: Quantity = stored("Time between them.")
    pga: Quantity = stored("Peak acceleration.")
    pgv: Quantity = stored("Peak velocity.")
    processing: tuple[str, ...] = stored("What was done to it after reading, in order.")


@frozen(kw_only=True)
class Provenance:
    """What it takes to get these numbers again."""

    version: str = stored("Version of rockspec.")
    libraries: Mapping[str, str] = stored("Versions of the libraries that numbers depend on.")
    case_sha256: str = stored("Hash of the case's content, whatever its comments and layout.")
    files: tuple[FileHash, ...] = stored("The case file and the files that it names.")
    seeds: Mapping[str, int] = stored("The seed of each analysis that draws random numbers.")
    motions: tuple[MotionSource, ...] = stored("The motions that were read or generated.")
    hazard: str | None = stored("Which curve of the hazard file was used.")


@frozen(kw_only=True, eq=False, repr=False)
class Result:
    """Everything that a run found. `result["ANALYSIS"]["SYSTEM"]` is one system's part."""

    format: int = stored("Version of the format.", FORMAT)
    title: str = stored("Title of the case.")
    warnings: tuple[str, ...] = stored("Every warning, each led by where it applies.")
    provenance: Provenance = stored("Versions, seeds and hashes.")
    ground_motion: SpectrumMatch | PulseFit | SegmentedFit | None = stored(
        "How well a stochastic model meets its spectrum or record.", None
    )
    ranking: tuple[Ranked, ...] | None = stored("With an inventory: its items in order of risk.", None)
    results: Mapping[str, Mapping[str, SystemResult]] = stored("By analysis, then by system.")
    case: Case = transient("The case that was run.")
    systems: Mapping[str, System] = transient("Its systems, and those of its inventory.")

    def _repr_html_(self) -> str:
        """For notebooks. Results do not depend on the report, so it is looked up only now."""
        return str(import_module("rockspec.report.page").render_summary(self))

    def __repr__(self) -> str:
        return f"Result({self.title!r}, analyses={list(self.results)}, warnings={len(self.warnings)})"

    def __getitem__(self, analysis: str) -> Mapping[str, SystemResult]:
        return self.results[analysis]

    def to_dict(self) -> dict[str, Any]:
        """The content of `result.json`."""
        return dict(encode(self))

    def to_json(self) -> str:
        return json.dumps(self.to_dict(), indent=1, allow_nan=False) + "\n"
