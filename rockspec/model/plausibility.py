"""Sizes that no real case has. A value beyond one is named as a slip, and withholds a `pass`."""

from collections.abc import Iterator

from rockspec.errors import Fault
from rockspec.units import Quantity, split_quantity, value_in


def beyond(key: str, value: Quantity | None, limit: str, what: str) -> Iterator[Fault]:
    """A slip if the value is above the limit, which is given in the unit that the message uses."""
    size, unit = split_quantity(limit)
    if value is not None:
        given = value_in(value, "standard_gravity" if unit == "g" else unit)
        if given > size:
            yield Fault(f"is {given:.4g} {unit}, more than the {limit} of {what}; check its unit", key)
