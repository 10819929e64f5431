"""What every kind of system has in common."""

from typing import Any, ClassVar, Self

import attrs

from rockspec.declaring.forms import Family
from rockspec.declaring.specs import Spec
from rockspec.model.limit_states import LimitState

SYSTEMS = Family("system")


class System(Spec):
    """Something that stands there and is shaken."""

    __slots__ = ()
    kind: ClassVar[str]

    @property
    def demands(self) -> tuple[str, ...]:
        """The demands that a limit state can set on this system."""
        raise NotImplementedError

    def watches(self, state: LimitState) -> bool:
        return state.demand in self.demands and not state.placed

    def check_state(self, state: LimitState) -> None:
        """Refuse a limit state that the system watches, but that does not fit it."""

    @classmethod
    def based_on(cls, other: Self, /, **changes: Any) -> Self:
        """A copy of `other` with the keys given replaced, like `based_on` in a case file."""
        return attrs.evolve(other, **changes)  # type: ignore[misc]
