"""The report of `incremental`."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator

from rockspec.display import engineers, figure
from rockspec.errors import counted
from rockspec.files.exports import scalars
from rockspec.files.fragility_models import nrml_models, pelicun_rows
from rockspec.files.spreadsheets import Row, slug, to_csv
from rockspec.model.analyses.incremental import Incremental
from rockspec.model.analyses.stripes import MultipleStripe
from rockspec.report.base import ANALYSIS_REPORTS, AnalysisReport, CsvTables, File, Item
from rockspec.report.cells import (
    NOTHING,
    Cell,
    Table,
    bare,
    by_limit_state,
    percent,
    table_by_system,
    verdict_cell,
    with_bounds,
)
from rockspec.report.colours import COLOURS
from rockspec.report.fragility import RISK_METHOD, Rated, fragility_panels, hazard_and_drivers, risk_comparison
from rockspec.report.histories import grid_columns, ida_demand, ida_figure
from rockspec.report.plotting import Picture, in_groups
from rockspec.results.analyses.incremental import IncrementalResult
from rockspec.results.base import Judged
from rockspec.results.figures import probability_within
from rockspec.results.fragility import Fragility, Variant
from rockspec.units import Quantity, unit_text, value_in

MOST_PANELS, MOST_IDA = 30, 9
_IDA_CAPTION = (
    "IDA curves: the peak demand of each motion as it is scaled up (grey), their median (blue) and their 16th and 84th "
    "percentiles (dashed). A curve goes flat where the system first topples."
)
_STRIPES_CAPTION = "The peak demand of each record in its stripe. Crosses at the right edge are collapses."
MOST_LEVELS_ACROSS = 15


def _short(state: Fragility) -> str:
    return state.measure.name.upper() if state.measure.period is None else f"Sa({state.measure.period:g} s)"


def _median(state: Fragility) -> Cell:
    cell = with_bounds(state.median, state.median_bounds)
    if state.median is None:
        return cell._replace(text="no curve")
    return cell._replace(text=f"{cell.text}, {_short(state)}") if state.by_measure else cell


def _risk_columns(states: dict[str, Fragility], *, wide: bool) -> dict[str, Callable[[Fragility], Cell]]:
    first = next(iter(states.values()))
    columns: dict[str, Callable[[Fragility], Cell]] = {"Median": _median}
    if wide or first.design_life is None:
        columns["Dispersion"] = lambda s: with_bounds(s.dispersion, s.dispersion_bounds)
    if first.design_life is not None:
        columns["Annual rate"] = lambda s: with_bounds(s.annual_rate, s.annual_rate_bounds, bare)
        if wide:
            columns["Reliability index"] = lambda s: with_bounds(s.reliability_index, s.reliability_index_bounds)
        life = f"In {first.design_life.magnitude:g} years"
        columns[life] = lambda s: with_bounds(s.lifetime_probability, s.lifetime_probability_bounds, percent)
    if any(state.required_travel_bounds for state in states.values()):
        columns["Travel"] = lambda s: with_bounds(s.required_travel, s.required_travel_bounds)
    if any(state.required_clearance_bounds for state in states.values()):
        columns["Clearance"] = lambda s: with_bounds(s.required_clearance, s.required_clearance_bounds)
    if first.verdict is not None:
        columns["Verdict"] = lambda s: verdict_cell(s.verdict)
    return columns


def _riskiest(states: dict[str, Fragility], count: int) -> tuple[dict[str, Fragility], str]:
    """At most `count` systems, in their own order, and words to say so."""
    if len(states) <= count:
        return states, ""
    kept = sorted(states, key=lambda name: -sum(states[name].counts))[:count]
    shown = {name: state for name, state in states.items() if name in kept}
    return shown, f" The {count} systems that fail most often are shown."


def _rate_table(name: str, states: dict[str, Fragility]) -> Table:
    def share(value: float | None) -> Cell:
        return Cell(NOTHING if value is None else f"{100 * value:.0f} %")

    rows = [
        [
            Cell(system),
            with_bounds(state.annual_rate, state.annual_rate_bounds),
            with_bounds(state.annual_rate_from_counts, state.annual_rate_from_counts_bounds),
            with_bounds(state.return_period, state.return_period_bounds),
            *map(share, (state.share_beyond_levels, state.share_beyond_hazard, state.share_below_uplift)),
        ]
        for system, state in states.items()
    ]
    columns = [
        "System",
        "From the fit",
        "From the counts",
        "Return period",
        "Beyond levels",
        "Beyond hazard",
        "Below uplift",
    ]
    return Table(
        f"{name}: the rate two ways",
        columns,
        rows,
        "The last three columns say what share of the fitted rate comes from there.",
    )


def _variant_cell(variant: Variant) -> Cell:
    ends = with_bounds(variant.annual_rate, variant.annual_rate_bounds, bare)
    return Cell(variant.verdict, f"{ends.text} ({ends.note})", variant.verdict) if variant.verdict else ends


def _slope_table(name: str, states: dict[str, Fragility]) -> Iterator[Table]:
    rows = {system: state.by_slope for system, state in states.items() if state.by_slope}
    if rows:
        columns = [f"Slope {one.exponent:g}" for one in next(iter(rows.values()))]
        cells = [[Cell(system), *map(_variant_cell, own)] for system, own in rows.items()]
        caption = (
            "The annual rate and its confidence interval, for hazard curves of other slopes through the same point."
        )
        yield Table(f"{name}: by the slope of the hazard", ["System", *columns], cells, caption)


def _measure_table(name: str, states: dict[str, Fragility]) -> Iterator[Table]:
    rows = {system: state.by_measure for system, state in states.items() if state.by_measure}
    if columns := list(dict.fromkeys(measure for own in rows.values() for measure in own)):
        cells = [
            [Cell(system), *(_variant_cell(own[measure]) if measure in own else Cell(NOTHING) for measure in columns)]
            for system, own in rows.items()
        ]
        caption = "The annual rate and its confidence interval when the motions are scaled by each. The worse governs."
        yield Table(f"{name}: by the measure of intensity", ["System", *columns], cells, caption)


def _grouped(states: dict[str, Fragility], by: Callable[[Fragility], Hashable]) -> list[dict[str, Fragility]]:
    groups: dict[Hashable, dict[str, Fragility]] = {}
    for system, state in states.items():
        groups.setdefault(by(state), {})[system] = state
    return list(groups.values())


def _count_tables(name: str, states: dict[str, Fragility]) -> Iterator[Table]:
    title = f"{name}: motions that reach it"
    for group in _grouped(states, lambda state: (state.intensity, engineers(state.levels)[0].tobytes())):
        first = next(iter(group.values()))
        levels, unit = engineers(first.levels)
        width = math.ceil(len(levels) / math.ceil(len(levels) / MOST_LEVELS_ACROSS))
        for start in range(0, len(levels), width):
            window = slice(start, start + width)
            rows = [
                [
                    Cell(system),
                    *(
                        Cell(str(count), f"of {trials}")
                        for count, trials in list(zip(state.counts, state.trials or (), strict=True))[window]
                    ),
                ]
                for system, state in group.items()
            ]
            yield Table(title, [f"{first.intensity} ({unit})", *(f"{level:.3g}" for level in levels[window])], rows)
            title = ""


def _fragility_rows(where: Row, part: IncrementalResult, tables: CsvTables) -> None:
    for name, state in part.limit_states.items():
        assert state.levels is not None
        key, level = (
            where | {"limit_state": name, "intensity": state.intensity},
            f"level [{unit_text(state.levels.units)}]",
        )
        tables["risk"].append(key | scalars(state))
        ends = state.fraction_bounds
        columns = state.levels.magnitude, state.counts, state.trials or (), ends.lower or (), ends.upper or ()
        for value, count, trials, lower, upper in zip(*columns, strict=True):
            fractions = {"fraction": count / trials, "fraction_lower": lower, "fraction_upper": upper}
            tables["counts"].append(key | {level: float(value), "count": count, "motions": trials} | fractions)


@ANALYSIS_REPORTS.register(Incremental, MultipleStripe)
class IncrementalReport(AnalysisReport[Incremental | MultipleStripe, IncrementalResult]):
    method = RISK_METHOD

    @property
    def _states(self) -> dict[str, dict[str, Fragility]]:
        return by_limit_state({system: part.limit_states for system, part in self.parts.items()})

    def summary(self, *, wide: bool) -> Iterator[Table]:
        part = self.first
        motions = min(one.motion_count for one in self.parts.values())
        caption = f"{counted(motions, 'motion')} ({part.station_count} independent)"
        measures = [measure for state in part.limit_states.values() for measure in state.by_measure or ()]
        if isinstance(self.analysis, MultipleStripe):
            caption += f" in {counted(part.levels.size, 'stripe')} of {part.intensity}. "
        elif self.analysis.levels is None:
            caption += f", scaled by {' and by '.join(dict.fromkeys(measures or [part.intensity]))}. "
        else:
            caption += f" at {part.levels.size} levels of {part.intensity}. "
        caption += f"Below each figure is its {100 * part.confidence:g} % confidence interval."
        for name, states in self._states.items():
            title = f"{self.name}: {name}"
            target = self.result.case.limit_states[name].target
            if target is not None and target.period is not None:
                title += f", target {target.risk_words()}"
            yield table_by_system(title, states, _risk_columns(states, wide=wide), caption)

    def plain_words(self, system: str, judged: Judged) -> str:
        """In the terms of the target: a probability within its period."""
        name = judged.limit_state or ""
        state, target = self.parts[system].limit_states[name], self.result.case.limit_states[name].target
        if target is None or target.probability is None or state.annual_rate_bounds is None:
            return super().plain_words(system, judged)
        years, best, most = value_in(target.period, "year"), state.best_rate, state.annual_rate_bounds.upper

        def chance(rate: Quantity) -> str:
            return f"{figure(100 * probability_within(years, rate.magnitude), 2)} %"

        size = "not bounded by these motions" if most is None else f"at most {chance(most)}"
        if best is not None and best.magnitude > 0:
            size = f"about {chance(best)}" + ("" if state.verdict == "fail" else f", and {size}")
        event = name if name == "toppling" else f"the limit state “{name}”"
        words = f"The chance of {event} in {years:g} years is {size}; {100 * target.probability:g} % is accepted."
        return f"{words} {state.reason}" if state.next_step else words

    def headline(self) -> Iterator[Picture]:
        """The systems' risks side by side."""
        for name, states in self._states.items():
            shown, remark = _riskiest({system: state for system, state in states.items() if state.verdict}, MOST_PANELS)
            if shown:
                caption = (
                    f"{name}: the annual rate (dot) and its confidence interval (bar). To pass, a bar must end left "
                    "of the target."
                )
                rated = {
                    system: Rated(one.best_rate, one.annual_rate_bounds, one.verdict) for system, one in shown.items()
                }
                yield Picture(
                    risk_comparison(rated, self.result.case.limit_states[name].target_rate()), caption + remark
                )

    def section(self) -> Iterator[Item]:
        part = self.first
        items = {row.hazard for row in self.result.ranking or ()}
        for name, states in self._states.items():
            shown, remark = _riskiest(states, MOST_PANELS)
            caption = (
                f"{name}: share of the motions that reach it (dots), the fitted lognormal and its "
                f"{100 * part.confidence:g} % band. Where no curve can be fitted, bars give each share's "
                "confidence interval."
            )
            for group in in_groups(shown):
                yield Picture(fragility_panels(group), caption + remark)
            yield from self._ida_pictures(name, _riskiest(states, MOST_IDA)[0])
            if part.hazard is not None:
                shown, remark = _riskiest(states, len(COLOURS))
                caption = f"{name}: the risk comes from the intensities at which a system's line is steep."
                for group in _grouped(shown, lambda state: state.intensity) if len(items) <= 1 else ():
                    if (curve := next(iter(group.values())).hazard) is not None:
                        yield Picture(hazard_and_drivers(group, curve), caption + remark)
                yield _rate_table(name, states)
                yield from _measure_table(name, states)
                yield from _slope_table(name, states)
            yield from _count_tables(name, states)

    def _ida_pictures(self, name: str, states: dict[str, Fragility]) -> Iterator[Picture]:
        """Once for each demand: with the limit state that sets a threshold on it, or else with the first."""
        limit_states, grids = self.result.case.limit_states, {}
        state = limit_states[name]
        for system, fragility in states.items():
            part = self.parts[system]
            grid = next(grid for grid in part.grids if grid.measure == fragility.measure)
            demand = ida_demand(grid, state, name)
            sharing = [one for one in part.limit_states if ida_demand(grid, limit_states[one], one) == demand]
            if demand is not None and name == max(sharing, key=lambda one: limit_states[one].threshold is not None):
                grids[system] = grid, demand
        if grids:
            caption = _STRIPES_CAPTION if isinstance(self.analysis, MultipleStripe) else _IDA_CAPTION
            if state.threshold is not None:
                caption += f" The dotted line is the limit of {name}."
            yield Picture(ida_figure(grids, None if state.threshold is None else state.limit()), caption)

    def histories(self) -> Iterator[Row]:
        for system, part in self.parts.items():
            yield from (self.place(system) | grid_columns(grid) for grid in part.grids)

    def tables(self, tables: CsvTables) -> Iterator[File]:
        for system, part in self.parts.items():
            _fragility_rows(self.place(system), part, tables)
        stem = f"fragility/{list(self.result.results).index(self.name) + 1}-{slug(self.name)}"
        fragilities = {system: part.limit_states for system, part in self.parts.items()}
        if rows := pelicun_rows(fragilities):
            yield f"{stem}-pelicun.csv", to_csv(rows)
        for system, text in nrml_models(fragilities):
            yield f"{stem}-{system}.xml", text
