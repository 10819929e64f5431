"""JSON Schemas of case and result, generated from the classes."""

import inspect
import types
import typing
from collections.abc import Mapping
from typing import Any

import attrs

from rockspec.declaring.fields import stored_fields
from rockspec.declaring.forms import Family, Form, Leaf, ListOf, Named
from rockspec.declaring.specs import keys
from rockspec.files.converter import unstructure
from rockspec.model.case import Case
from rockspec.model.systems.base import System
from rockspec.results.result import Result
from rockspec.units import Quantity

Schema = dict[str, Any]
_DRAFT = "http://json-schema.org/draft-07/schema#"  # the newest that TOML editors agree on


def _reference(name: str) -> Schema:
    return {"$ref": f"#/definitions/{name}"}


def _described(schema: Schema, **notes: Any) -> Schema:
    return ({"allOf": [schema]} if "$ref" in schema else schema) | notes


def _form(form: Form, definitions: Schema) -> Schema:
    if isinstance(form, Leaf):
        return form.schema
    if isinstance(form, ListOf):
        item = _form(form.item, definitions)
        many = {"type": "array", "items": item, "minItems": form.least, "maxItems": form.most}
        return {"anyOf": [many, form.count.schema if form.count else {"allOf": [{"type": ["string", "number"]}, item]}]}
    if isinstance(form, Named):
        return {"type": "object", "additionalProperties": _form(form.item, definitions)}
    specs = list(form.kinds.values()) if isinstance(form, Family) else [form.spec]
    for spec in specs:
        if spec.__name__ not in definitions:
            definitions[spec.__name__] = _spec(spec, definitions)
    options = [_reference(spec.__name__) for spec in specs]
    if not isinstance(form, Family) and form.otherwise is not None:
        options.append(_form(form.otherwise, definitions))
    return options[0] if len(options) == 1 else {"anyOf": options}


def _spec(spec: type, definitions: Schema) -> Schema:
    properties: Schema = {"kind": {"const": spec.kind}} if hasattr(spec, "kind") else {}
    required = list(properties)
    for key in keys(spec):
        notes = {"description": key.metadata["doc"]}
        if key.default is attrs.NOTHING:
            required.append(key.name)
        elif key.default is not None:
            notes["default"] = default_of(key)
        properties[key.name] = _described(_form(key.metadata["form"], definitions), **notes)
    schema = {
        "description": inspect.getdoc(spec),
        "type": "object",
        "properties": properties,
        "additionalProperties": False,
    }
    if issubclass(spec, System):
        properties["based_on"] = {"type": "string", "description": "Copy this system, then replace the keys given."}
        return schema | {"anyOf": [{"required": required}, {"required": ["based_on"]}]}
    return schema | {"required": required}


def default_of(key: Any) -> Any:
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


def _annotation(hint: Any, definitions: Schema, parameter: Any = None) -> Schema:
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if isinstance(hint, typing.TypeVar):
        return _annotation(parameter, definitions)
    if hint is Quantity:
        return _reference("Quantity")
    if hint in _PLAIN:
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
    if hint.__name__ not in definitions:
        definitions[hint.__name__] = _result(hint, definitions)
    return _reference(hint.__name__)


def _result(result: type, definitions: Schema, parameter: Any = None) -> Schema:
    """Keys that a later release adds are optional, and unknown keys are allowed, so stored results stay valid."""
    fields = stored_fields(result)
    properties = {
        field.name: _described(_annotation(field.type, definitions, parameter), description=field.metadata["doc"])
        for field in fields
    }
    required = [field.name for field in fields if field.default is not None]
    return {"description": inspect.getdoc(result), "type": "object", "properties": properties, "required": required}


def result_schema() -> Schema:
    definitions: Schema = {"Quantity": _QUANTITY}
    return {"$schema": _DRAFT, "title": "rockspec result"} | _result(Result, definitions) | {"definitions": definitions}
