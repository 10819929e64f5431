"""The one exception that bad input raises."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple


class Fault(NamedTuple):
    """One thing wrong with the input, and where it is."""

    cause: str
    key: str = ""
    file: str = ""

    def __str__(self) -> str:
        return ": ".join(part for part in (self.file, self.key, self.cause) if part)

    def under(self, key: str) -> Fault:
        """The same fault, seen from the table that holds `key`."""
        return self._replace(key=".".join(part for part in (key, self.key) if part))


class InputError(ValueError):
    """Input that cannot be used. `faults` lists each cause with its file and key."""

    def __init__(self, cause: str | Iterable[Fault], key: str = "") -> None:
        faults = [Fault(cause)] if isinstance(cause, str) else cause
        self.faults = tuple(fault.under(key) for fault in faults)
        super().__init__("\n".join(map(str, self.faults)))

    def __reduce__(self) -> tuple[type[InputError], tuple[tuple[Fault, ...]]]:
        return InputError, (self.faults,)


class Faults(list[Fault]):
    """Gathers faults, so that all can be reported at once."""

    def add(self, cause: str, key: str = "") -> None:
        self.append(Fault(cause, key))

    @contextmanager
    def at(self, key: str = "") -> Iterator[None]:
        """Keep the faults that the body raises, under `key`, and carry on."""
        try:
            yield
        except InputError as error:
            self.extend(fault.under(key) for fault in error.faults)

    def raise_any(self) -> None:
        if self:
            raise InputError(dict.fromkeys(self))


@contextmanager
def located(key: str = "", *, file: object = "") -> Iterator[None]:
    """Give the faults that the body raises the key above them, or the file that they are in."""
    try:
        yield
    except InputError as error:
        faults = (fault._replace(file=fault.file or str(file)) for fault in error.faults)
        raise InputError(faults, key) from None


def display_path(path: str) -> str:
    """A path for a message: relative to the working folder if it lies within it."""
    return str(Path(path).relative_to(Path.cwd())) if Path(path).is_relative_to(Path.cwd()) else path


@contextmanager
def reading(path: str) -> Iterator[None]:
    """Name a data file within the cause, which leaves room for the case file and key that refer to it."""
    try:
        yield
    except InputError as error:
        raise InputError(Fault(f"{display_path(path)}: {fault}") for fault in error.faults) from None


def quoted(value: object, limit: int = 60) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= limit else text[: limit - 1] + "…"


def listing(names: Iterable[object], limit: int = 12) -> str:
    items = [str(name) for name in names]
    more = f" and {len(items) - limit} more" if len(items) > limit else ""
    return ", ".join(items[:limit]) + more


def suggestion(word: object, choices: Iterable[str]) -> str:
    """The nearest of `choices` as a question, or else all of them."""
    by_folded = {choice.casefold(): choice for choice in choices}
    if not by_folded:
        return "there are none"
    nearest = difflib.get_close_matches(str(word)[:100].casefold(), by_folded, n=1)
    return f"did you mean {by_folded[nearest[0]]!r}?" if nearest else f"choose from {listing(by_folded.values())}"


def counted(count: int, noun: str) -> str:
    """Such as "1 floor" or "1,200 motions"."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def without_figures(text: str) -> str:
    """So that messages which differ only in their numbers compare equal."""
    return re.sub(r"\d[\d.,e-]*", "", text)
