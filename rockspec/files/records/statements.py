"""Statements about a record's samples, told from prose that only mentions a unit, step or count.

A clause is a statement if it has no word beyond its key, its value and the plain words listed here.
"""

import re

from rockspec.files.records.directions import is_vertical

_PLAIN = re.compile(
    r"the|a|an|all|and|are|is|as|at|in|of|with|for|this|each|every|has|there|given|expressed|measured|listed|stored"
    r"|data|values?|samples?|points?|pts|record|file|columns?|signal|series|history|histories|trace|amplitudes?|total"
    r"|ground|motion|base|input|output|(un)?corrected|absolute|linear|components?|comp|direction|channels?|axis|sensor"
    r"|time|t|s|secs?|seconds?|ms|msec|hz|dt|npts|equal(ly)?|even(ly)?|uniform(ly)?|constant|spaced|size|number|units?"
    r"|acc|accn|ac+el(erat\w+|erac\w+|eraz\w+|erogram)?|accélération|beschleunigung|ivme|加速度|ускорение|ag|ug"
)
_CLAUSE_END = re.compile(r"[;|\t]|,(?!\d)|(?<!\d),|\.\s|\s{2,}|\s-+\s")
_OTHER_SAMPLES = re.compile(r"original|instrument|analysis|solver|integration|\bfft\b|before", re.IGNORECASE)


def clauses(line: str) -> list[str]:
    return [clause.strip() for clause in _CLAUSE_END.split(line) if clause.strip()]


def is_plain(text: str) -> bool:
    """Whether no word could make the text speak of anything but the samples."""
    words = re.findall(r"[^\W\d_]+", text.lower())
    return all(_PLAIN.fullmatch(word) or is_vertical(word) is not None for word in words)


def before(match: re.Match[str]) -> str:
    """The part of its clause that leads up to a match."""
    return _CLAUSE_END.split(match.string[: match.start()])[-1]


def after(match: re.Match[str]) -> str:
    return _CLAUSE_END.split(match.string[match.end() :])[0]


def is_of_other_samples(text: str) -> bool:
    """Such as those before resampling, or those of an analysis."""
    return _OTHER_SAMPLES.search(text) is not None
