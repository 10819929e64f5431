"""Between plain data and specs, through cattrs, with every fault and its key path."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar, cast

import cattrs
from cattrs.errors import ClassValidationError, ForbiddenExtraKeysError
from cattrs.gen import make_dict_structure_fn, override

from rockspec.declaring.forms import Family, Form, Leaf, ListOf, Named, Table, to_choice
from rockspec.declaring.keys import TEXT
from rockspec.declaring.paths import PATH
from rockspec.declaring.specs import Spec, keys
from rockspec.display import without_thousands
from rockspec.errors import Fault, InputError, listing, located, quoted, suggestion

T = TypeVar("T")

_converter = cattrs.Converter()


def _structure_hook(spec: type[Spec]) -> Callable[..., Spec]:
    def hook_for(form: Form[object]) -> object:
        return override(struct_hook=lambda value, _: structure(form, value))

    hooks: dict[str, Any] = {key.name: hook_for(key.metadata["form"]) for key in keys(spec)}
    return make_dict_structure_fn(spec, _converter, _cattrs_forbid_extra_keys=True, **hooks)


_converter.register_structure_hook_factory(lambda cls: isinstance(cls, type) and issubclass(cls, Spec), _structure_hook)


def structure(form: Form[T], value: object) -> T:
    """The value of a field from its plain data."""
    return cast(T, _structure(form, value))


def _ungrouped(value: object) -> object:
    if isinstance(value, list):
        return [without_thousands(item) if isinstance(item, str) else item for item in value]
    return without_thousands(value) if isinstance(value, str) else value


def _structure(form: Form[object], value: object) -> object:
    if isinstance(form, ListOf | Named):
        return form.convert(value, lambda item: structure(form.item, item))
    if not isinstance(form, Table | Family):
        return form.convert(value if form in (TEXT, PATH) else _ungrouped(value))
    if not isinstance(value, dict):
        if isinstance(form, Table) and form.otherwise is not None:
            return structure(form.otherwise, value)
        example = f' such as {{ kind = "{next(iter(form.kinds))}" }}' if isinstance(form, Family) else ""
        raise InputError(f"expected a table{example}, not {quoted(value)}")
    if isinstance(form, Table):
        return _build(form.spec, value)
    with located("kind"):
        if "kind" not in value:
            raise InputError(f"missing; a {form.label} is one of {listing(form.kinds)}")
        kind = to_choice(value["kind"], tuple(form.kinds))
    return _build(form.kinds[kind], {name: item for name, item in value.items() if name != "kind"})


def _build(spec: type[Spec], table: dict[str, object]) -> Spec:
    try:
        return _converter.structure(table, spec)
    except ClassValidationError as group:
        raise InputError(_faults(spec, group)) from None


def _faults(spec: type, group: ClassValidationError) -> Iterator[Fault]:
    by_key, others = group.group_exceptions()
    docs = {key.name: key.metadata["doc"] for key in keys(spec)}
    explained = set()
    for error in others:
        if isinstance(error, ForbiddenExtraKeysError):
            for name in sorted(error.extra_fields):
                hint = suggestion(name, docs)
                explained.add(hint)
                yield Fault(f"unknown key; {hint}", name)
        elif isinstance(error, InputError):
            yield from error.faults
        else:
            raise error
    for error, note in by_key:
        if isinstance(error, InputError):
            yield from (fault.under(note.name) for fault in error.faults)
        elif not isinstance(error, KeyError):
            raise error
        elif suggestion(note.name, docs) not in explained:  # a misspelt key is one fault, not two
            yield Fault(f"missing. {docs[note.name]}", note.name)


def unstructure(form: Form[object], value: object) -> object:
    """Plain data for the value of a field."""
    if isinstance(form, Leaf):
        return form.write(value)
    if isinstance(value, Spec):
        return table_of(value) if isinstance(form, Family) else _given_keys(value)
    if isinstance(form, ListOf) and isinstance(value, tuple):
        return [unstructure(form.item, item) for item in value]
    if isinstance(form, Named) and isinstance(value, Mapping):
        return {name: unstructure(form.item, item) for name, item in value.items()}
    if isinstance(form, Table) and form.otherwise is not None:
        return unstructure(form.otherwise, value)
    return value


def _given_keys(spec: Spec) -> dict[str, object]:
    table = {}
    for key in keys(type(spec)):
        item = getattr(spec, key.name)
        if item is not None and not (isinstance(key.metadata["form"], ListOf | Named) and not item):
            table[key.name] = unstructure(key.metadata["form"], item)
    return table


def table_of(spec: Spec) -> dict[str, Any]:
    """A spec as a case file would hold it. Keys that are not set are left out."""
    return {"kind": spec.kind} | _given_keys(spec) if hasattr(spec, "kind") else _given_keys(spec)
