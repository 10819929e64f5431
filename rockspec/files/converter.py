"""Between plain data and specs, through cattrs, with every fault and its key path."""

from collections.abc import Callable, Iterator
from typing import Any

import attrs
import cattrs
from cattrs.errors import ClassValidationError, ForbiddenExtraKeysError
from cattrs.gen import make_dict_structure_fn, override

from rockspec.declaring.forms import Family, Form, Leaf, ListOf, Named, Table
from rockspec.declaring.keys import to_choice
from rockspec.declaring.specs import Spec, keys
from rockspec.errors import Fault, InputError, listing, located, quoted, suggestion

_converter = cattrs.Converter()


def _structure_hook(spec: type) -> Callable[[Any, Any], Any]:
    def hook_for(form: Form) -> Any:
        return override(struct_hook=lambda value, _: structure(form, value))

    hooks = {key.name: hook_for(key.metadata["form"]) for key in keys(spec)}
    return make_dict_structure_fn(spec, _converter, _cattrs_forbid_extra_keys=True, **hooks)


_converter.register_structure_hook_factory(lambda cls: isinstance(cls, type) and issubclass(cls, Spec), _structure_hook)


def structure(form: Form, value: Any) -> Any:
    """The value of a field from its plain data."""
    if isinstance(form, Leaf):
        return form.convert(value)
    if isinstance(form, ListOf | Named):
        return form.convert(value, lambda item: structure(form.item, item))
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


def _build(spec: type, table: dict[str, Any]) -> Any:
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


def unstructure(form: Form, value: Any) -> Any:
    """Plain data for the value of a field. Keys that are not set are left out."""
    if isinstance(form, Leaf):
        return form.write(value)
    if isinstance(form, ListOf):
        return value if isinstance(value, int) else [unstructure(form.item, item) for item in value]
    if isinstance(form, Named):
        return {name: unstructure(form.item, item) for name, item in value.items()}
    if isinstance(form, Table) and form.otherwise is not None and not attrs.has(type(value)):
        return unstructure(form.otherwise, value)
    table = {"kind": value.kind} if isinstance(form, Family) else {}
    for key in keys(type(value)):
        item = getattr(value, key.name)
        if item is not None and not (isinstance(key.metadata["form"], ListOf | Named) and not item):
            table[key.name] = unstructure(key.metadata["form"], item)
    return table
