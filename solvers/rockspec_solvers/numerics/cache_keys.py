"""What a compiled kernel depends on: the files of the functions and classes that it uses, and its constants."""

import hashlib
import inspect
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np


def _names(code: CodeType) -> list[str]:
    """The globals and attributes that some code mentions."""
    inner = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant)]
    return [*code.co_names, *inner]


class _Dependencies:
    def __init__(self, packages: set[str]) -> None:
        self.files: set[str] = set()
        self.constants: set[str] = set()
        self._packages = packages
        self._seen: set[object] = set()

    def _is_ours(self, module: str) -> bool:
        return module.partition(".")[0] in self._packages

    def _note_namespace(self, namespace: Mapping[str, object], names: list[str]) -> None:
        for name in names:
            value = namespace.get(name)
            if isinstance(value, np.ndarray):
                self.constants.add(f"{namespace['__name__']}.{name} = {value.dtype} {value.tolist()}")
            elif isinstance(value, int | float | complex | str | tuple | np.generic | np.dtype):
                self.constants.add(f"{namespace['__name__']}.{name} = {value!r}")
            elif isinstance(value, ModuleType):
                if self._is_ours(value.__name__) and (value, *names) not in self._seen:
                    self._seen.add((value, *names))
                    self._note_namespace(vars(value), names)
            elif callable(value):
                self.note(inspect.unwrap(value))

    def note(self, used: object) -> None:
        if not isinstance(used, FunctionType | type) or used in self._seen or not self._is_ours(used.__module__):
            return
        self._seen.add(used)
        self.files.add(inspect.getfile(used))
        for annotation in typing.get_type_hints(used).values():  # the order of a named tuple's fields is compiled in
            self.note(annotation)
        if isinstance(used, FunctionType):
            self._note_namespace(used.__globals__, _names(used.__code__))


def cache_key(kernel: Callable[..., object], *more_files: str) -> str:
    """Changes with anything that is compiled into the kernel, in whichever file it stands."""
    found = _Dependencies({"rockspec", "rockspec_solvers", kernel.__module__.partition(".")[0]})
    found.note(kernel)
    digest = hashlib.sha256("\n".join(sorted(found.constants)).encode())
    for content in sorted(Path(file).read_bytes() for file in {*found.files, *more_files}):
        digest.update(content)
    return digest.hexdigest()
