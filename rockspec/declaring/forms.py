"""The forms that a field's value can take.

A form checks and converts a value. Case files, JSON Schemas and the reference page all follow from it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any, Generic, TypeVar

import numpy as np
from attrs import Factory, frozen

from rockspec.errors import Faults, InputError, quoted
from rockspec.units import is_quantity

T = TypeVar("T")


class FrozenMap(Mapping[str, T], Generic[T]):
    """Named things in the order given; immutable, hashable and picklable."""

    def __init__(self, items: Mapping[str, T] | None = None) -> None:
        self._items = dict(items or {})

    def __getitem__(self, name: str) -> T:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


def _unchanged(value: Any) -> Any:
    return value


@frozen(eq=False)
class Leaf:
    """A value that holds no spec: a number, a word, a quantity."""

    summary: str
    schema: dict[str, Any]
    convert: Callable[[Any], Any]
    write: Callable[[Any], Any] = _unchanged
    identity: Callable[[Any], Any] = _unchanged


@frozen(eq=False)
class Table:
    """A spec of one class. With `otherwise`, the value may take that shorter form instead."""

    spec: type
    otherwise: Form | None = None

    def convert(self, value: Any) -> Any:
        if isinstance(value, self.spec):
            return value
        if self.otherwise is None or isinstance(value, Mapping):
            raise InputError(f"expected a {self.spec.__name__}, not {quoted(value)}")
        return self.otherwise.convert(value)

    def identity(self, value: Any) -> Any:
        return value if self.otherwise is None or isinstance(value, self.spec) else self.otherwise.identity(value)


@frozen(eq=False)
class Family:
    """Alternative classes, of which `kind` selects one."""

    label: str
    kinds: dict[str, type] = Factory(dict)

    @classmethod
    def of(cls, label: str, *specs: Any) -> Family:
        return cls(label, {spec.kind: spec for spec in specs})

    def register(self, spec: type[T]) -> type[T]:
        """Class decorator: make `spec` known by its `kind`."""
        self.kinds[spec.kind] = spec  # type: ignore[attr-defined]
        return spec

    def convert(self, value: Any) -> Any:
        if type(value) not in self.kinds.values():
            classes = ", ".join(spec.__name__ for spec in self.kinds.values())
            raise InputError(f"expected a {self.label} ({classes}), not {quoted(value)}")
        return value

    def identity(self, value: Any) -> Any:
        return value


@frozen(eq=False)
class ListOf:
    """A tuple of values of one form. A single value stands for a list of one, unless it is a `count`."""

    item: Form
    least: int = 1
    most: int = 10_000
    count: Leaf | None = None  # the form of a number that may be given in place of the list

    def convert(self, value: Any, convert_item: Callable[[Any], Any] | None = None) -> Any:
        if self.count is not None and not isinstance(value, list | tuple):
            return self.count.convert(value)
        if (
            isinstance(value, str | float | int)
            or hasattr(value, "__fspath__")
            or (is_quantity(value) and not np.ndim(value))
        ):
            value = [value]
        is_array = (is_quantity(value) or isinstance(value, np.ndarray)) and np.ndim(value) == 1
        if not (is_array or isinstance(value, list | tuple | range)):
            raise InputError(f"expected a list, not {quoted(value)}")
        if len(value) < self.least:
            raise InputError(f"needs at least {self.least} {'entry' if self.least == 1 else 'entries'}")
        if len(value) > self.most:
            raise InputError(f"has {len(value):,} entries; the limit is {self.most:,}")
        faults, items = Faults(), []
        for index, item in enumerate(value):
            with faults.at(str(index)):
                items.append((convert_item or self.item.convert)(item))
        faults.raise_any()
        return tuple(items)

    def identity(self, value: Any) -> Any:
        return value if isinstance(value, int) else tuple(map(self.item.identity, value))


@frozen(eq=False)
class Named:
    """Specs under names that the user chooses."""

    item: Table | Family

    def convert(self, value: Any, convert_item: Callable[[Any], Any] | None = None) -> FrozenMap[Any]:
        if not isinstance(value, Mapping):
            raise InputError(f"expected named tables, not {quoted(value)}")
        faults, items = Faults(), {}
        for name, item in value.items():
            if not isinstance(name, str) or not name.strip() or any(letter < " " for letter in name):
                faults.add(f"{quoted(name)} cannot be a name: use one line of text")
                continue
            with faults.at(name):
                items[name] = (convert_item or self.item.convert)(item)
        faults.raise_any()
        return FrozenMap(items)

    def identity(self, value: Any) -> Any:
        return value


Form = Leaf | Table | Family | ListOf | Named
