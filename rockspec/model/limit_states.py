"""What counts as failure."""

from collections.abc import Iterator
from typing import Literal

from attrs import frozen

from rockspec.declaring.forms import Choice, ListOf, Table
from rockspec.declaring.keys import (
    at_least,
    below,
    either,
    fraction,
    fraction_form,
    integer,
    key,
    number_form,
    positive,
    quantity,
    quantity_form,
)
from rockspec.declaring.specs import Spec
from rockspec.errors import Fault, InputError
from rockspec.model.hazard import poisson_rate
from rockspec.model.plausibility import beyond
from rockspec.units import DIMENSIONS, Quantity, measures, quantity_text, value_in, wanted

USUAL_DESIGN_LIFE = 50.0  # years
SHORTEST_PERIOD = 7.0  # days; a target for less is a slip of the unit
LEAST_RELIABILITY, LARGEST_RATIO = 0.2, 1.5  # beyond these, likewise
RATIO = "ratio"
SLIDE = "slide"  # what results call the distance that a body slides
DEMANDS: dict[str, str | None] = {"toppling": None, "displacement": "length"}


def declare_demands(**dimensions: Literal["length", "angle", "ratio"] | None) -> None:
    """Called by a kind of system: its own demands, each with the dimension of its threshold. An event has none."""
    for name, dimension in dimensions.items():
        if DEMANDS.setdefault(name, dimension) != dimension:
            raise TypeError(f"the demand {name!r} is already declared with another dimension")


def has_size(response: str) -> bool:
    """Whether a demand is more than an event, which happens or does not. One at a named place is a length."""
    return DEMANDS.get(response, "length") is not None


def demand_unit(response: str) -> str | None:
    """The SI unit of a demand that has a size, or of one at a named place; None for a ratio."""
    dimension = DEMANDS.get(response) or "length"
    return None if dimension == RATIO else DIMENSIONS[dimension].unit


@frozen(kw_only=True)
class Target(Spec):
    """What is accepted: a risk such as 1 % in 50 years, a reliability under the case's own motion, or both."""

    probability: float | None = fraction(
        positive, below(1), doc="Accepted probability of reaching the limit state within `period`.", default=None
    )
    period: Quantity | None = quantity("years", positive, doc="The time in which it is accepted.", default=None)
    reliability: float | None = fraction(
        positive, below(1), doc="Least probability of getting through one stochastic motion.", default=None
    )

    def __attrs_post_init__(self) -> None:
        if (self.probability is None) != (self.period is None) or (self.period is None and self.reliability is None):
            raise InputError("give probability and period together, or reliability")

    def annual_rate(self) -> float | None:
        return None if self.probability is None else poisson_rate(self.probability, value_in(self.period, "year"))

    def risk_words(self) -> str:
        if self.probability is None:
            return ""
        years = value_in(self.period, "year")
        return f"at most {100 * self.probability:g} % in {years:g} {'year' if years == 1 else 'years'}"

    def reliability_words(self) -> str:
        return "" if self.reliability is None else f"a reliability of at least {100 * self.reliability:g} %"

    def slips(self) -> Iterator[Fault]:
        if self.period is not None and value_in(self.period, "day") < SHORTEST_PERIOD:
            yield Fault(
                f'is {quantity_text(self.period)}, less than any service life; write years as "50 year"', "period"
            )
        if self.reliability is not None and self.reliability < LEAST_RELIABILITY:
            cause = (
                f"accepts failure in {100 * (1 - self.reliability):g} % of the motions; "
                "it is the share that must get through"
            )
            yield Fault(cause, "reliability")


@frozen(kw_only=True)
class LimitState(Spec):
    """A way to fail. It applies to each system that has the demand. A block that topples has reached them all."""

    demand: str = key(
        Choice(DEMANDS),
        doc="What is watched. `displacement` is that of an isolator or a structure, relative to the ground. "
        "`sliding` is its onset or, with a threshold, the peak slide. `clearance` is the room that slide, lean and "
        "twist take together. For a column, `top_displacement` is over the base's diameter, "
        "and `dislocation` is the largest residual "
        "offset of a joint over its diameter.",
    )
    threshold: Quantity | float | None = key(
        either(quantity_form(("angle", "length"), positive), fraction_form(positive)),
        doc="The limit on a demand that has a size, in either direction.",
        default=None,
    )
    degree_of_freedom: int | None = integer(
        at_least(1), doc="Of a linear structure, from 1. By default its top floor, or else its last.", default=None
    )
    coefficients: tuple[float, ...] | None = key(
        ListOf(number_form()), doc="Or the weight of each degree of freedom in a sum.", default=None
    )
    storey: int | None = integer(at_least(1), doc="For `drift`: which storey, from 1.", default=None)
    target: Target | None = key(Table(Target), doc="The risk against which a verdict is given.", default=None)

    def __attrs_post_init__(self) -> None:
        if (self.demand == "drift") != (self.storey is not None):
            raise InputError("is needed for drift, and only for it", "storey")
        places = [name for name in ("degree_of_freedom", "coefficients") if getattr(self, name) is not None]
        if len(places) > (self.demand == "displacement"):
            raise InputError("only a displacement takes degree_of_freedom or coefficients, and not both", places[-1])
        dimension = self._dimension
        if dimension is None:
            if self.threshold is not None:
                raise InputError(f"{self.demand} happens or does not; it takes no threshold", "threshold")
        elif dimension == RATIO:
            if not isinstance(self.threshold, float):
                raise InputError(f"the demand {self.demand} needs a share of a diameter, such as 0.02", "threshold")
        elif isinstance(self.threshold, float):
            raise InputError(f"{self.threshold:g} has no unit; expected {wanted(dimension)}", "threshold")
        elif self.threshold is None or not measures(self.threshold.units, dimension):
            raise InputError(f"the demand {self.demand} needs {wanted(dimension)}", "threshold")

    @property
    def _dimension(self) -> str | None:
        """Sliding is an event, or with a threshold a distance."""
        return "length" if self.demand == "sliding" and self.threshold is not None else DEMANDS[self.demand]

    @property
    def placed(self) -> bool:
        """Whether the demand is at a place in a linear structure that the limit state names."""
        return any(place is not None for place in (self.degree_of_freedom, self.coefficients, self.storey))

    def response(self, name: str) -> str:
        """What results call the demand of the limit state `name`: one at a named place goes by that name."""
        if self.demand == "sliding" and self.threshold is not None:
            return SLIDE
        if not self.placed:
            return self.demand
        return f"{name} (limit state)" if name in DEMANDS else name

    def limit(self) -> float:
        """The peak demand, in SI, at which the state is reached. An event's demand is 1 once it has happened."""
        if self.threshold is None or isinstance(self.threshold, float):
            return self.threshold or 1.0
        return value_in(self.threshold, demand_unit(self.demand) or "")

    def target_rate(self) -> float | None:
        return None if self.target is None else self.target.annual_rate()

    def design_life(self, given: Quantity | None) -> float:
        """The years for which a probability is stated: those given, or else the target's."""
        life = given or (self.target and self.target.period)
        return value_in(life, "year") if life else USUAL_DESIGN_LIFE

    def target_reliability(self) -> float | None:
        return None if self.target is None else self.target.reliability

    def slips(self) -> Iterator[Fault]:
        if DEMANDS[self.demand] == "angle":
            yield from beyond("threshold", self.threshold, "90 deg", "a block that lies on its side")
        elif self._dimension == "length":
            yield from beyond("threshold", self.threshold, "10 m", "the largest displacement of any structure")
        elif isinstance(self.threshold, float) and self.threshold > LARGEST_RATIO:
            yield Fault(f'is {self.threshold:g} diameters; a percentage is written "{self.threshold:g} %"', "threshold")
