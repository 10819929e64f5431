"""The warnings of a whole case."""

import re
from collections.abc import Mapping

from rockspec.errors import listing
from rockspec.model.analyses.scenarios import Scenarios
from rockspec.model.case import Case
from rockspec.model.motions.near_fault import NearFault
from rockspec.results.result import SystemResult

MOST_LISTED = 40


def gathered(case: Case, results: Mapping[str, Mapping[str, SystemResult]]) -> list[str]:
    """Each warning once, led by where it applies. If there are very many, those that differ only in figures are one."""
    found = [
        (warning, f"{name}.{label}")
        for name, parts in results.items()
        for label, p in parts.items()
        for warning in p.warnings
    ]
    many = len({warning for warning, _ in found}) > MOST_LISTED
    groups: dict[str, list[tuple[str, str]]] = {}
    for warning, place in found:
        groups.setdefault(re.sub(r"\d[\d.e-]*", "", warning) if many else warning, []).append((warning, place))
    lines = _mixture(case)
    for group in groups.values():
        texts, places = zip(*group, strict=True)
        remark = " (these figures are those of the first)" * (len(set(texts)) > 1)
        lines.append(f"{listing(places, 3 if len(places) > MOST_LISTED or many else MOST_LISTED)}: {texts[0]}{remark}")
    return lines


def _mixture(case: Case) -> list[str]:
    count = len(case.ground_motion.scenarios()) if isinstance(case.ground_motion, NearFault) else 1
    names = [name for name, spec in case.analyses.items() if spec.motion_kinds and not isinstance(spec, Scenarios)]
    return [f"{listing(names)}: the motions are drawn from the {count} scenarios in turn"] * bool(names and count > 1)
