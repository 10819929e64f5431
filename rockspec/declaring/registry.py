"""How a kind tells a layer what it knows, so that shared code holds no list of kinds."""

from collections.abc import Callable
from typing import Generic, TypeVar, cast

from rockspec.errors import InputError

T = TypeVar("T")
Entry = TypeVar("Entry", bound=Callable[..., object])


class Registry(Generic[T]):
    """For each class of spec, the class or function that makes its `T`: its solver, say, or its report."""

    def __init__(self, label: str) -> None:
        self._label = label
        self._makers: dict[type, Callable[..., T]] = {}

    def register(self, *specs: type) -> Callable[[Entry], Entry]:
        """Decorator: what follows serves these classes, and any subclass that has no entry of its own."""

        def enter(maker: Entry) -> Entry:
            for spec in specs:
                self._makers[spec] = cast("Callable[..., T]", maker)
            return maker

        return enter

    def of(self, spec: object) -> Callable[..., T]:
        for cls in type(spec).__mro__:
            if cls in self._makers:
                return self._makers[cls]
        raise InputError(f"no {self._label} is registered for {type(spec).__name__}")
