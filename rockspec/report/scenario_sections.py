"""The report's section on `scenarios`."""

from collections.abc import Iterator, Mapping
from itertools import islice

import numpy as np

from rockspec.report import scenario_figures as figures
from rockspec.report.cells import Table
from rockspec.report.plotting import COLOURS, Picture, in_groups, picture
from rockspec.report.scenario_summary import MOST_SCENARIOS, scenario_table
from rockspec.results.analyses.scenarios import ScenariosResult

MOST_SYSTEMS = 4


def _surfaces(system: str, part: ScenariosResult) -> Iterator[Picture]:
    first, overview = part.scenarios[0], {}
    if first.collapse_probability is not None:
        overview["Probability of collapse"] = [one.collapse_probability for one in part.scenarios]
    for name in islice(first.demands, 5):
        means = [getattr(one.demands[name].mean, "magnitude", one.demands[name].mean) for one in part.scenarios]
        sizes, label = figures.for_engineers(name, np.array(means, dtype=float))
        overview[f"Mean {label}"] = sizes.tolist()
    yield picture(figures.surfaces(part, overview, top=None), f"{system}: means are of the histories without collapse.")

    for key, how in (("probability", "by counting"), ("lognormal_probability", "by Eq. 4 of Psycharis et al.")):
        values = {n: [getattr(one.limit_states[n], key) for one in part.scenarios] for n in first.limit_states}
        for group in in_groups({n: cells for n, cells in values.items() if any(cell is not None for cell in cells)}):
            yield picture(figures.surfaces(part, group), f"{system}: probability of reaching each limit state, {how}")


def _pictures(system: str, part: ScenariosResult) -> Iterator[Picture]:
    if len(part.scenarios) > 1:
        yield from _surfaces(system, part)
    yield picture(figures.scatter(part), f"{system}: a dot for each motion. Crosses along the top are collapses.")
    if names := list(part.scenarios[0].limit_states)[: len(COLOURS)]:
        caption = (
            f"{system}: the motions of all scenarios in bands of intensity, counted (dots, with exact bounds) and by "
            "Eq. 4 (lines). The curves hold only for this mix of scenarios."
        )
        yield picture(figures.stripes(part, names), caption)


def scenarios(parts: Mapping[str, ScenariosResult]) -> Iterator[Picture | Table]:
    for system, part in islice(parts.items(), MOST_SYSTEMS):
        yield from _pictures(system, part)
    if len(part.scenarios) > MOST_SCENARIOS:
        yield scenario_table("Every scenario", parts)
