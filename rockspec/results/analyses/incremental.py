"""Results of `incremental`."""

from collections.abc import Mapping
from typing import Literal

from attrs import frozen

from rockspec.declaring.fields import stored
from rockspec.results.analyses.time_history import Properties
from rockspec.results.fragility import Fragility
from rockspec.units import Quantity


@frozen(kw_only=True, eq=False)
class HazardPoints:
    """The hazard curve that was used."""

    levels: Quantity = stored("Intensities.")
    rates: Quantity = stored("Mean rate at which each is exceeded.")


@frozen(kw_only=True, eq=False)
class IncrementalResult:
    """The result of `incremental` for one system."""

    kind: Literal["incremental"] = stored("The kind of analysis.", "incremental")
    properties: Properties = stored("Derived properties of the system.")
    intensity: str = stored("The intensity measure, in words.")
    levels: Quantity = stored("The levels run.")
    motion_count: int = stored("Number of motions at each level.")
    confidence: float = stored("Two-sided confidence of all bounds.")
    hazard: HazardPoints | None = stored("The hazard curve; for a power law, its values at the levels.")
    limit_states: Mapping[str, Fragility] = stored("One entry for each limit state that the system has.")
    warnings: tuple[str, ...] = stored("What to know before relying on these numbers.")
