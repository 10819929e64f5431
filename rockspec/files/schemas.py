"""JSON Schemas of case and result, generated from the classes."""

from __future__ import annotations

import inspect
import types
import typing
from collections.abc import Mapping

import attrs

from rockspec.declaring.fields import Open, stored_fields
from rockspec.declaring.forms import Choice, Family, Form, Leaf, ListOf, Named, Schema, Table
from rockspec.declaring.specs import Spec, keys
from rockspec.files.converter import unstructure
from rockspec.model.case import Case
from rockspec.model.systems.base import System
from rockspec.results.result import Result
from rockspec.units import Quantity

_DRAFT = "http://json-schema.org/draft-07/schema#"  # the newest that TOML editors agree on


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _described(schema: Schema, **notes: object) -> Schema:
    return ({"allOf": [schema]} if "$ref" in schema else schema) | notes


def _form(form: Form[object], definitions: Schema) -> Schema:
    if isinstance(form, Leaf):
        return form.schema
    if isinstance(form, Choice):
        return {"enum": list(form.words)}
    if isinstance(form, ListOf):
        item = _form(form.item, definitions)
        many = {"type": "array", "items": item, "minItems": form.least, "maxItems": form.most}
        return {"anyOf": [many, form.count.schema if form.count else {"allOf": [{"type": ["string", "number"]}, item]}]}
    if isinstance(form, Named):
        return {"type": "object", "additionalProperties": _form(form.item, definitions)}
    assert isinstance(form, Family | Table)
    specs = list(form.kinds.values()) if isinstance(form, Family) else [form.spec]
    for spec in specs:
        if spec.__name__ not in definitions:
            definitions[spec.__name__] = _spec(spec, definitions)
    options = [_reference(spec.__name__) for spec in specs]
    if not isinstance(form, Family) and form.otherwise is not None:
        options.append(_form(form.otherwise, definitions))
    return options[0] if len(options) == 1 else {"anyOf": options}


def _spec(spec: type[Spec], definitions: Schema) -> Schema:
    properties: Schema = {"kind": {"const": spec.kind}} if hasattr(spec, "kind") else {}
    required = list(properties)
    for key in keys(spec):
        notes = {"description": key.metadata["doc"]}
        if key.default is attrs.NOTHING:
            required.append(key.name)
        elif key.default is not None:
            notes["default"] = default_of(key)
        properties[key.name] = _described(_form(key.metadata["form"], definitions), **notes)
    schema: Schema = {
        "description": inspect.getdoc(spec),
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
    }
    if issubclass(spec, System):
        properties["based_on"] = {"type": "string", "description": "Copy this system, then replace the keys given."}
        return schema | {"anyOf": [{"required": required}, {"required": ["based_on"]}]}
    return schema | {"required": required}


def default_of(key: attrs.Attribute[object]) -> object:
    """A key's default as a case file would write it."""
    return unstructure(key.metadata["form"], key.metadata["form"].convert(key.default))


def case_schema() -> Schema:
    definitions: Schema = {}
    return {"$schema": _DRAFT, "title": "rockspec case"} | _spec(Case, definitions) | {"definitions": definitions}


_NUMBERS = {"anyOf": [{"type": "number"}, {"type": "array", "items": {"type": "number"}}]}
_QUANTITY = {
    "type": "object",
    "properties": {"value": _NUMBERS, "unit": {"type": "string"}},
    "required": ["value", "unit"],
    "additionalProperties": False,
}
_PLAIN = {str: "string", float: "number", int: "integer", bool: "boolean", type(None): "null"}


def _annotation(hint: object, definitions: Schema, parameter: object = None) -> Schema:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if isinstance(hint, typing.TypeVar):
        return _annotation(parameter, definitions)
    if hint is Quantity:
        return _reference("Quantity")
    if isinstance(hint, type) and hint in _PLAIN:
        return {"type": _PLAIN[hint]}
    if origin is typing.Literal:
        return {"enum": list(arguments)}
    if origin in (typing.Union, types.UnionType):
        return {"anyOf": [_annotation(option, definitions, parameter) for option in arguments]}
    if origin is tuple:
        return {"type": "array", "items": _annotation(arguments[0], definitions)}
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _annotation(arguments[1], definitions)}
    if origin is not None:  # a generic result, such as Bounds[float]
        return _result(origin, definitions, arguments[0])
    assert isinstance(hint, type)
    if issubclass(hint, Open) and not attrs.has(hint):
        return {"anyOf": [_annotation(member, definitions) for member in hint.members()]}
    if hint.__name__ not in definitions:
        definitions[hint.__name__] = _result(hint, definitions)
    return _reference(hint.__name__)


def _result(result: type, definitions: Schema, parameter: object = None) -> Schema:
    """Keys that a later release adds are optional, and unknown keys are allowed, so stored results stay valid."""
    fields = stored_fields(result)
    properties = {
        field.name: _described(_annotation(field.type, definitions, parameter), description=declared.doc)
        for field, declared in fields
    }
    required = [field.name for field, _ in fields if field.default is not None]
    return {"description": inspect.getdoc(result), "type": "object", "properties": properties, "required": required}


def result_schema() -> Schema:
    definitions: Schema = {"Quantity": _QUANTITY}
    return {"$schema": _DRAFT, "title": "rockspec result"} | _result(Result, definitions) | {"definitions": definitions}
