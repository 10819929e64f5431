"""The items of an inventory in order of risk."""

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from rockspec.declaring.fields import stored
from rockspec.results.figures import Bounds
from rockspec.results.verdicts import Verdict
from rockspec.units import Quantity


@frozen(kw_only=True)
class Ranked:
    """One limit state of one item."""

    analysis: str = stored("Its name.")
    limit_state: str = stored("Its name.")
    rank: int = stored("From 1, the highest rate; equal rates share a rank. Without a hazard, the most failures.")
    system: str = stored("The item's name.")
    annual_rate: Quantity | None = stored("From the fitted curve, or from the counts where they fix none.")
    annual_rate_bounds: Bounds[Quantity] | None = stored("Its bounds.")
    median: Quantity | None = stored("Of its fragility.")
    verdict: Verdict | None = stored("Null without a target.")
    hazard: str | None = stored("Which curve of a hazard file was used.")


def _rate(state: Any) -> Any:
    return getattr(state, "annual_rate_from_counts", None) if state.annual_rate is None else state.annual_rate


def _severity(state: Any) -> tuple[float, float]:
    if (rate := _rate(state)) is None:
        return sum(state.counts), 0.0
    upper = state.annual_rate_bounds.upper
    return rate.magnitude, float("inf") if upper is None else upper.magnitude


def ranking(results: Mapping[str, Mapping[str, Any]], sites: Mapping[str, str | None]) -> tuple[Ranked, ...]:
    """For each limit state of each analysis of risk. `sites` has an entry for each item."""
    groups: dict[tuple[str, str], dict[str, Any]] = {}
    for analysis, parts in results.items():
        for system, part in parts.items():
            if system in sites and part.kind in ("incremental", "scenarios"):
                for name, state in part.limit_states.items():
                    groups.setdefault((analysis, name), {})[system] = state
    rows = []
    for (analysis, name), states in groups.items():
        ranks: dict[Any, int] = {}
        for place, (system, state) in enumerate(sorted(states.items(), key=lambda p: _severity(p[1]), reverse=True), 1):
            rows.append(
                Ranked(
                    analysis=analysis,
                    limit_state=name,
                    rank=ranks.setdefault(_severity(state), place),
                    system=system,
                    annual_rate=_rate(state),
                    annual_rate_bounds=state.annual_rate_bounds,
                    median=getattr(state, "median", None),
                    verdict=state.verdict,
                    hazard=sites[system],
                )
            )
    return tuple(rows)
