"""The base of the frozen classes that describe a case."""

from __future__ import annotations

from functools import partial
from typing import Any

import attrs

from rockspec.errors import InputError


class Spec:
    """Base of the frozen classes that describe a case."""

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        # Rebuilt through the constructor, so that arrays come back read-only.
        return partial(type(self), **{key.name: getattr(self, key.name) for key in keys(type(self))}), ()


def keys(spec: type) -> list[attrs.Attribute[Any]]:
    """The fields of a spec class that a case file can set."""
    return [field for field in attrs.fields(spec) if "form" in field.metadata]


def exactly_one(spec: Spec, *names: str) -> str:
    """The one of `names` that is set."""
    given = [name for name in names if getattr(spec, name) is not None]
    if len(given) != 1:
        raise InputError(f"give exactly one of {', '.join(names)}")
    return given[0]
