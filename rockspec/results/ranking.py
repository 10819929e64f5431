"""The items of an inventory in order of risk."""

import math
from collections.abc import Mapping

from attrs import frozen

from rockspec.declaring.fields import stored
from rockspec.results.base import AnalysisResult, Standing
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


def _severity(standing: Standing) -> tuple[float, float]:
    if standing.annual_rate is None or standing.annual_rate_bounds is None:
        return standing.failures, 0.0
    upper = standing.annual_rate_bounds.upper
    return standing.annual_rate.magnitude, math.inf if upper is None else upper.magnitude


def ranking(results: Mapping[str, Mapping[str, AnalysisResult]], sites: Mapping[str, str | None]) -> tuple[Ranked, ...]:
    """For each limit state of each analysis of risk. `sites` has an entry for each item."""
    groups: dict[tuple[str, str], dict[str, Standing]] = {}
    for analysis, parts in results.items():
        for system, part in parts.items():
            if system in sites:
                for name, standing in part.standings().items():
                    groups.setdefault((analysis, name), {})[system] = standing
    rows = []
    for (analysis, name), standings in groups.items():
        ranks: dict[tuple[float, float], int] = {}
        in_order = sorted(standings.items(), key=lambda entry: _severity(entry[1]), reverse=True)
        for place, (system, standing) in enumerate(in_order, 1):
            rows.append(
                Ranked(
                    analysis=analysis,
                    limit_state=name,
                    rank=ranks.setdefault(_severity(standing), place),
                    system=system,
                    annual_rate=standing.annual_rate,
                    annual_rate_bounds=standing.annual_rate_bounds,
                    median=standing.median,
                    verdict=standing.verdict,
                    hazard=sites[system],
                )
            )
    return tuple(rows)
