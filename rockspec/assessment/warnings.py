"""The warnings of a whole case."""

import re
from collections.abc import Mapping

from rockspec.errors import listing
from rockspec.model.case import Case
from rockspec.results.base import AnalysisResult

MOST_LISTED = 40


def gathered(case: Case, results: Mapping[str, Mapping[str, AnalysisResult]]) -> list[str]:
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
        remark = " (these figures are those of the first)" if len(set(texts)) > 1 else ""
        lines.append(f"{listing(places, 3 if len(places) > MOST_LISTED or many else MOST_LISTED)}: {texts[0]}{remark}")
    return lines


def _mixture(case: Case) -> list[str]:
    names = [name for name, spec in case.analyses.items() if spec.motion_types and spec.takes_one_suite]
    if names and case.ground_motion is not None and case.ground_motion.mixture is not None:
        return [f"{listing(names)}: {case.ground_motion.mixture}"]
    return []
