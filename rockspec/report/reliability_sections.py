"""The report's parts on a stochastic motion and its analyses."""

from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

from rockspec.files.cases import ground_motion_table
from rockspec.report import reliability_figures as figures
from rockspec.report import spectral_figures
from rockspec.report.cells import Cell, Table, by_limit_state
from rockspec.report.plotting import COLOURS, Picture, in_groups, picture
from rockspec.report.reliability_summary import demand_table, fit_in_words
from rockspec.results.analyses.monte_carlo import MonteCarloResult
from rockspec.results.motions import PulseFit, SegmentedFit
from rockspec.results.reliability import Reliability
from rockspec.results.result import Result

MOST_RESPONSES = 6


def _first(entries: Mapping[str, Any], count: int) -> tuple[dict[str, Any], str]:
    return dict(islice(entries.items(), count)), f" The first {count} of {len(entries)} are shown." * (
        len(entries) > count
    )


def ground_motion(result: Result) -> Iterator[Picture | Table]:
    match = result.ground_motion
    if isinstance(match, PulseFit | SegmentedFit):
        yield picture(spectral_figures.comparisons(match.comparisons), " ".join(fit_in_words(match)))
        settings = ground_motion_table(match.model).replace(",\n  ", ", ").replace("\n  ", "").replace(",\n]", "]")
        yield Table(
            "The fitted model",
            ["Key", "Value"],
            [list(map(Cell, row.split(" = ", 1))) for row in settings.splitlines()[1:]],
            labels=2,
        )
    elif match is not None:
        caption = (
            f"The mean is within {100 * match.largest_misfit:.1f} % of the target from 0.1 to 4 s. "
            "The band is one standard deviation of single motions."
        )
        if match.record_scale is not None:
            caption += f" Every motion holds the seed record times {match.record_scale:.3g}."
        yield picture(figures.spectrum_match(match), caption)


def over_time(result: Result) -> Iterator[Picture]:
    """Figures that set the analyses of a stochastic motion side by side."""
    states: dict[str, dict[str, dict[str, Reliability]]] = {}
    moments: dict[str, dict[str, Any]] = {}
    for analysis, parts in result.results.items():
        for system, part in parts.items():
            for name, state in getattr(part, "limit_states", {}).items():
                if isinstance(state, Reliability):
                    states.setdefault(name, {}).setdefault(system, {})[analysis] = state
            for name, demand in getattr(part, "demands", {}).items():
                if name != "rotation":  # rocking swings about zero, and its peaks say more
                    moments.setdefault(f"{system}: {name}", {})[analysis] = demand.over_time
    for name, systems in states.items():
        shown, remark = _first(systems, 27)
        caption = f"{name}: probability of not yet having reached it. A band gives the bounds of Monte Carlo.{remark}"
        yield from (picture(figures.survival_panels(group), caption) for group in in_groups(shown))
    shown, remark = _first(moments, MOST_RESPONSES)
    for group in in_groups(shown, 3):
        yield picture(figures.moment_panels(group), f"Mean and standard deviation of the response.{remark}")


def monte_carlo(parts: Mapping[str, MonteCarloResult]) -> Iterator[Table]:
    if all(
        "rotation" in part.demands and part.limit_states for part in parts.values()
    ):  # otherwise it is in the summary
        yield demand_table("", parts)._replace(title="Peak response")


def averaging(parts: Mapping[str, Any]) -> Iterator[Picture]:
    shown, remark = _first(parts, len(COLOURS))
    for name, states in by_limit_state(shown).items():
        if sweeps := {system: state.sweep for system, state in states.items() if state.sweep is not None}:
            yield picture(figures.sweeps(sweeps), f"{name}: estimated fragility.{remark}")
    if elements := {system: part.equivalent for system, part in shown.items() if part.equivalent is not None}:
        yield picture(figures.equivalent_elements(elements), f"The linear system that stands for each block.{remark}")


def spectral_moments(parts: Mapping[str, Any]) -> Iterator[Picture]:
    demands = {f"{system}: {name}": demand for system, part in parts.items() for name, demand in part.demands.items()}
    shown, remark = _first(demands, MOST_RESPONSES)
    for label, demand in shown.items():
        yield picture(
            spectral_figures.spectral_demand(label, demand), f"Evolutionary spectra and their moments.{remark}"
        )
