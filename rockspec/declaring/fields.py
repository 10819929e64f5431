"""Field helpers for results, and the pieces that several results share."""

from typing import Any

import attrs


def stored(doc: str, default: Any = attrs.NOTHING) -> Any:
    """A field that `result.json` holds."""
    return attrs.field(default=default, metadata={"doc": doc, "stored": True})


def transient(doc: str, default: Any = attrs.NOTHING) -> Any:
    """A field too bulky for `result.json`: it serves Python, the CSV tables and the report."""
    return attrs.field(default=default, repr=False, metadata={"doc": doc, "stored": False})


def stored_fields(result: type) -> list[Any]:
    return [field for field in attrs.fields(result) if field.metadata.get("stored")]
