"""One conclusion for each system, and the matrix of all verdicts behind it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rockspec.display import reworded
from rockspec.errors import counted, listing, without_figures
from rockspec.report.base import reports_of
from rockspec.report.cells import NOTHING, Cell, Table
from rockspec.results import verdicts
from rockspec.results.result import Result
from rockspec.results.verdicts import BEST_FIRST, Decided, Doubt

MOST_SINGLE = 8  # systems that each get a conclusion of their own
MOST_NAMED, MOST_ASSUMED = 12, 16
NO_VERDICT = "no verdict"
_OPENINGS = {"pass": "It passes.", "fail": "It does not pass.", "inconclusive": "It is not shown to pass."}
_WHAT_NOW = "Change the design, or list `[remedies]` to find the cheapest one that passes."
_EACH_ITS_OWN = "The figures of the others are in results.xlsx."


class Entry(NamedTuple):
    """One verdict of one system."""

    subject: str  # in short, with the analysis's name
    heading: str  # with its target too
    decided: Decided
    words: str


class Conclusion(NamedTuple):
    systems: tuple[str, ...]
    verdict: str
    words: str
    next_step: str | None

    @property
    def names(self) -> str:
        return listing(self.systems, MOST_NAMED)


class Verdicts:
    """Those of a result, by system. A search is about other designs, so it gives advice and no verdict here."""

    def __init__(self, result: Result) -> None:
        self.entries: dict[str, list[Entry]] = {}
        self._result = result
        self._advice: dict[str, list[str]] = {}
        self._observed: dict[str, list[str]] = {}
        self._decisions: list[tuple[str, str, Decided]] = []  # with the analysis and the system; of searches too
        for report in reports_of(result):
            for system, part in report.parts.items():
                for judged in part.judged():
                    self._decisions.append((report.name, system, judged.decided))
                    if judged.target == "search":
                        continue
                    subject, words = f"{report.subject(judged)} ({report.name})", report.plain_words(system, judged)
                    if any(entry.subject == subject for entry in self.entries.get(system, ())):
                        subject += f", {judged.target}"  # a limit state with targets of both sorts
                    entry = Entry(subject, report.heading(judged), judged.decided, reworded(words))
                    self.entries.setdefault(system, []).append(entry)
                if observation := report.observation(system):
                    self._observed.setdefault(system, []).append(observation)
                if advice := report.advice(system):
                    self._advice.setdefault(system, []).append(reworded(advice))
        for system, entries in self.entries.items():
            entries += list(self._unchecked(system))

    def _unchecked(self, system: str) -> Iterator[Entry]:
        """A target that is meant for the system, and that could not be checked, withholds its `pass`."""
        for name, state in self._result.case.limit_states.items():
            if state.target is not None and (key := self._result.systems[system].lacks(state)):
                doubt = Doubt(f"The limit state “{name}” was not assessed, for lack of `{key}`.", f"Give its `{key}`.")
                others = (entry.subject for entries in self.entries.values() for entry in entries)
                subject = next((other for other in others if other.startswith(f"{name} (")), name)
                yield Entry(subject, name, verdicts.not_applicable(doubt), doubt.reason)

    def governing(self, system: str) -> Entry:
        return max(self.entries[system], key=lambda entry: verdicts.severity(entry.decided))

    def in_order(self) -> list[str]:
        """As the case has them. Of many, the worst verdict first, and then the highest risk."""
        systems = [name for name in self._result.systems if name in self.entries]
        if len(systems) <= MOST_SINGLE:
            return systems
        return sorted(systems, key=lambda name: (-verdicts.severity(self.governing(name).decided), -self._risk(name)))

    def _risk(self, system: str) -> float:
        parts = [parts[system] for parts in self._result.results.values() if system in parts]
        standings = [one for part in parts for one in part.standings().values() if one.decided.verdict]
        return max((one.annual_rate.magnitude for one in standings if one.annual_rate is not None), default=0.0)

    def of(self, system: str) -> Conclusion:
        advice = " ".join(self._advice.get(system, ())) or None
        if system not in self.entries:
            words = " ".join(self._observed.get(system, ())) or "It is not judged as it stands."
            return Conclusion((system,), NO_VERDICT, words, advice)
        entry, count = self.governing(system), len(self.entries[system])
        verdict = entry.decided.verdict or NO_VERDICT
        words = f"{_OPENINGS[verdict]} {entry.words}"
        if not verdicts.severity(entry.decided):
            return Conclusion((system,), verdict, words + (f" All {count} checks pass." if count > 1 else ""), advice)
        next_step = entry.decided.next_step
        return Conclusion((system,), verdict, words, " ".join(filter(None, [next_step, advice])) or _WHAT_NOW)

    def of_each(self) -> list[Conclusion]:
        """No system is left out, but for a building that only carries others."""
        unjudged = [system for system in self._advice | self._observed if system not in self.entries]
        found = [self.of(system) for system in (*self.in_order(), *unjudged)]
        reasons = {row.system: row.reason for row in self._result.ranking or () if row.rank is None}
        analysed = {system for parts in self._result.results.values() for system in parts}
        carrying = {floor.building for system in self._result.systems.values() if (floor := system.floor)}
        for system in self._result.systems:
            if system not in self.entries and system not in unjudged and system not in carrying:
                words = "No target applies to it." if system in analysed else "No analysis runs on it."
                found.append(Conclusion((system,), NO_VERDICT, reasons.get(system) or words, None))
        return found

    def conclusions(self) -> list[Conclusion]:
        """Of many systems, those with the same next step whose words differ only in figures share one."""
        single = self.of_each()
        if len(single) <= MOST_SINGLE:
            return single
        groups: dict[tuple[str, str, str | None], list[Conclusion]] = {}
        for one in single:
            opening = without_figures(one.words).partition(" years is")[0]
            groups.setdefault((one.verdict, opening, one.next_step and _kind_of(one.next_step)), []).append(one)
        return [_joined(group) for group in groups.values()]

    def tally(self) -> str:
        """Such as "40 systems: 26 fail, 14 pass."."""
        found = [self.governing(system).decided.verdict for system in self.entries]
        counts = [f"{found.count(verdict):,} {verdict}" for verdict in reversed(BEST_FIRST) if verdict in found]
        return f"{counted(len(found), 'system')}: {', '.join(counts)}."

    def assumptions(self) -> list[str]:
        """Each once, with those of any remedy. One that holds only for some systems or analyses names them."""
        holders: dict[str, list[tuple[str, str]]] = {}
        for analysis, system, decided in self._decisions:
            for assumption in decided.assumptions or ():
                holders.setdefault(assumption, []).append((analysis, system))
        everywhere = {place for places in holders.values() for place in places}
        all_systems = {system for _, system in everywhere}
        found = []
        for text, places in sorted(holders.items(), key=lambda entry: -len(entry[1])):
            analyses, systems = (list(dict.fromkeys(names)) for names in zip(*places, strict=True))
            own = set(systems)
            if any(system in own and analysis not in analyses for analysis, system in everywhere):
                text = f"{text.removesuffix('.')} (in {listing(analyses, 3)})."
            found.append(reworded(text) if own == all_systems else f"{listing(systems, 4)}: {reworded(text)}")
        if len(found) > MOST_ASSUMED:
            return [
                *found[:MOST_ASSUMED],
                f"{len(found) - MOST_ASSUMED:,} more, of single systems, are in result.json.",
            ]
        return found

    def matrix(self, most: int | None = None) -> Table:
        """A row for each system, or for each check if there are more of those."""
        systems = self.in_order()[:most]
        subjects = list(dict.fromkeys(entry.subject for entries in self.entries.values() for entry in entries))
        cells = {system: self._cells(system) for system in systems}
        caption = "The worst verdict of a system governs." if len(subjects) > 1 else ""
        if len(systems) < len(self.entries):
            caption += f" These are the worst {len(systems)} of {len(self.entries):,}; results.xlsx has all."
        if len(subjects) > max(len(systems), 3):
            rows = [
                [Cell(subject), *(cells[name].get(subject, Cell(NOTHING)) for name in systems)] for subject in subjects
            ]
            return Table("All verdicts", ["Check", *systems], rows, caption.strip())
        rows = [[Cell(name), *(cells[name].get(subject, Cell(NOTHING)) for subject in subjects)] for name in systems]
        return Table("All verdicts", ["System", *subjects], rows, caption.strip())

    def _cells(self, system: str) -> Mapping[str, Cell]:
        entries = self.entries[system]
        marked = self.governing(system) if len(entries) > 1 else None
        return {
            entry.subject: Cell(
                entry.decided.verdict or "", "governs" if entry is marked else "", entry.decided.verdict or ""
            )
            for entry in entries
        }

    def reasons(self, most: int | None = None) -> Table:
        rows = [
            [
                Cell(system, entry.heading),
                Cell(
                    reworded(entry.decided.reason or ""),
                    reworded(f"Next: {step}") if (step := entry.decided.next_step) else "",
                ),
                Cell(entry.decided.verdict or "", verdict=entry.decided.verdict or ""),
            ]
            for system in self.in_order()[:most]
            for entry in self.entries[system]
        ]
        return Table("The reason for each verdict", ["System and check", "Reason", "Verdict"], rows, labels=2)


def _kind_of(next_step: str) -> str:
    """Without the figures that follow the name of a remedy."""
    head, quote, rest = next_step.rpartition("”")
    return head + quote + without_figures(rest)


def _joined(group: Sequence[Conclusion]) -> Conclusion:
    """One system's figures must not be read as those of all."""
    first = group[0]
    words, next_step = first.words, first.next_step
    if any(one.words != words for one in group):
        words = f"For {first.systems[0]}: {words} {_EACH_ITS_OWN}"
    if any(one.next_step != next_step for one in group):
        next_step = f"For {first.systems[0]} only: {next_step} The others need other values: see results.xlsx."
    return Conclusion(tuple(one.systems[0] for one in group), first.verdict, words, next_step)


def warnings_of(result: Result) -> list[str]:
    """In the units of the case."""
    return [reworded(warning) for warning in result.warnings]
