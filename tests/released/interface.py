"""The public interface of the installed rockspec, as plain data.

To pin a release, install it and run `python tests/released/interface.py > tests/released/VERSION/interface.json`.
"""

import importlib
import inspect
import json

import typer

SOLVER_PACKAGES = ("codes", "column", "motions", "random_vibration", "risk", "rocking", "winkler")
METHODS = ("based_on", "draw", "solve", "solve_at_sites", "to_dict", "to_json")


def parameters(function):
    """In order, each as its name, how it is passed, and its default if that is a plain value."""
    found = []
    for parameter in inspect.signature(function).parameters.values():
        default = parameter.default
        if default is parameter.empty:
            default = "required"
        else:
            default = repr(default) if default is None or isinstance(default, str | int | float) else "some value"
        found.append(f"{parameter.name} {parameter.kind.name} {default}")
    return found


def names():
    found = {}
    for package in ("rockspec", *(f"rockspec_solvers.{name}" for name in SOLVER_PACKAGES)):
        module = importlib.import_module(package)
        for name in module.__all__:
            thing = getattr(module, name)
            ours = getattr(thing, "__module__", "").startswith("rockspec")
            found[f"{package}.{name}"] = parameters(thing) if ours else []
            for method in METHODS:
                if ours and callable(getattr(thing, method, None)):
                    found[f"{package}.{name}.{method}"] = parameters(getattr(thing, method))
    return found


def commands():
    """Each command's arguments, in order, and its flags."""
    from rockspec.cli.app import app

    root = typer.main.get_command(app)
    return {
        name: [f"{one.opts[0]} {'required' if one.required else 'optional'}" for one in command.params]
        for name, command in {"": root, **root.commands}.items()
    }


def _key_paths(schema, definitions, path):
    """Every dotted key of a JSON Schema, with the words that it may hold. `*` is a name or an index."""
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    for word in schema.get("enum", ()):
        yield f"{path} = {word}"
    for option in (*schema.get("anyOf", ()), *schema.get("allOf", ())):
        yield from _key_paths(option, definitions, path)
    for inner in (schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from _key_paths(inner, definitions, f"{path}.*")
    properties = schema.get("properties", {})
    kind = properties.get("kind", {})
    for word in kind.get("enum") or [kind.get("const")]:
        table = path if word is None else f"{path}({word})"
        for name, inner in properties.items():
            if name not in ("kind", "value", "unit") or set(properties) != {"value", "unit"}:
                yield f"{table}.{name}"
                yield from _key_paths(inner, definitions, f"{table}.{name}")


def keys(schema):
    return sorted({path.lstrip(".") for path in _key_paths(schema, schema["definitions"], "")})


def interface():
    from rockspec.files.schemas import case_schema, result_schema

    return {
        "names": names(),
        "commands": commands(),
        "case_keys": keys(case_schema()),
        "result_keys": keys(result_schema()),
    }


if __name__ == "__main__":
    print(json.dumps(interface(), indent=1))
