"""The units in which a result is shown."""

from collections.abc import Iterator
from contextlib import AbstractContextManager

from rockspec.declaring.keys import TEXT
from rockspec.declaring.specs import keys
from rockspec.display import unit_system
from rockspec.results.result import Result


def _own_words(result: Result) -> Iterator[str]:
    case = result.case
    yield from (*result.systems, *case.remedies, *case.limit_states, *case.analyses)
    for spec in (*case.remedies.values(), *case.analyses.values()):
        yield from filter(None, (getattr(spec, key.name) for key in keys(type(spec)) if key.metadata["form"] is TEXT))


def in_its_units(result: Result) -> AbstractContextManager[None]:
    return unit_system(result.case.units, _own_words(result))
