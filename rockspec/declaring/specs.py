"""The base of the frozen classes that describe a case."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import ClassVar, Self

import attrs

from rockspec.errors import Fault, InputError


class Spec:
    """Base of the frozen classes that describe a case. One of a `Family` has a `kind`."""

    __slots__ = ()
    kind: ClassVar[str]

    def __reduce__(self) -> tuple[Callable[[], Self], tuple[()]]:
        # Rebuilt through the constructor, so that arrays come back read-only.
        return partial(type(self), **{key.name: getattr(self, key.name) for key in keys(type(self))}), ()

    def changed(self, **changes: object) -> Self:
        """A copy with some keys replaced, checked like a new one."""
        return type(self)(**{key.name: getattr(self, key.name) for key in keys(type(self))} | changes)

    def slips(self) -> Iterator[Fault]:
        """Its own values that can be computed with, but cannot be meant. A cause goes on from the key's name."""
        return iter(())


def keys(spec: type) -> list[attrs.Attribute[object]]:
    """The fields of a spec class that a case file can set."""
    return [field for field in attrs.fields(spec) if "form" in field.metadata]


def exactly_one(spec: Spec, *names: str) -> str:
    """The one of `names` that is set."""
    given = [name for name in names if getattr(spec, name) is not None]
    if len(given) != 1:
        raise InputError(f"give exactly one of {', '.join(names)}")
    return given[0]


def slips_in(spec: Spec, path: str = "") -> Iterator[Fault]:
    """Those of a spec and of the tables within it, under `path`."""
    for slip in spec.slips():
        yield slip.under(path)
    for key in keys(type(spec)):
        if isinstance(inner := getattr(spec, key.name), Spec):
            yield from (slip.under(path) for slip in slips_in(inner, key.name))
