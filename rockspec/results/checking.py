"""Compares a result with what its case expects."""

import json
import math
from typing import NamedTuple

from rockspec.declaring.encoding import is_encoded_quantity, is_number
from rockspec.declaring.keys import to_fraction
from rockspec.errors import InputError, quoted, suggestion
from rockspec.model.expectations import Expectation
from rockspec.results.result import Result
from rockspec.units import DIMENSIONS, Quantity, split_quantity, to_quantity, unit_text

ROUNDING = 1e-12  # "equal" allows for a change of unit


class Check(NamedTuple):
    """How one expectation fared."""

    expectation: Expectation
    passed: bool
    message: str


def check(result: Result) -> tuple[Check, ...]:
    """Test each `[[expect]]` of the result's case. A case that expects nothing is refused: it could not fail."""
    if not result.case.expect:
        raise InputError("the case has no [[expect]] entries, so there is nothing to check", "expect")
    data = result.to_dict()["results"]
    return tuple(_check_one(expectation, data) for expectation in result.case.expect)


def _check_one(expectation: Expectation, data: object) -> Check:
    try:
        found, unit = look_up(data, expectation.result)
        passed = _meets(expectation, found, unit)
        return Check(expectation, passed, f"{_display(found, unit, expectation)}, expected {_claim(expectation)}")
    except InputError as error:
        return Check(expectation, False, str(error))


def look_up(data: object, path: str) -> tuple[object, str | None]:
    """The value at a dotted path, and its unit. A name in the path may itself hold dots."""
    parts, done, unit = path.split("."), 0, None
    while True:
        if is_encoded_quantity(data):
            unit = data["unit"]
            data = data["value"]
        if done == len(parts):
            return data, unit
        part, where = parts[done], ".".join(parts[:done]) or "results"
        if isinstance(data, dict):
            end = next((end for end in range(len(parts), done, -1) if ".".join(parts[done:end]) in data), None)
            if end is None:
                raise InputError(f"no such result: {where} has no {quoted(part)}; {suggestion(part, data)}")
            data, done = data[".".join(parts[done:end])], end
        elif isinstance(data, list):
            if not (part.isascii() and part.isdigit() and len(part) < 10 and int(part) < len(data)):
                raise InputError(f"no such result: {where} is a list of {len(data)}, counted from 0")
            data, done = data[int(part)], done + 1
        else:
            raise InputError(f"no such result: {where} is {json.dumps(data)}, and has no {quoted(part)}")


def _dimension(unit: str) -> str:
    return next(name for name, dimension in DIMENSIONS.items() if dimension.unit == unit)


def _amount(given: object, unit: str | None) -> float:
    """An expected number in the result's unit."""
    return to_fraction(given) if unit is None else float(to_quantity(given, _dimension(unit)).m_as(unit))


def _meets(expectation: Expectation, found: object, unit: str | None) -> bool:
    if isinstance(found, dict):
        raise InputError(f"this is a table, not a value; {suggestion('', found)}")
    if expectation.value is not None:
        return _equals(expectation.value, expectation.tolerance, found, unit)
    lowest = -math.inf if expectation.at_least is None else _amount(expectation.at_least, unit)
    highest = math.inf if expectation.at_most is None else _amount(expectation.at_most, unit)
    numbers = found if isinstance(found, list) and found else [found]
    lowest, highest = lowest - ROUNDING * abs(lowest), highest + ROUNDING * abs(highest)
    return all(is_number(number) and lowest <= number <= highest for number in numbers)


def _equals(expected: object, tolerance: str | float | None, found: object, unit: str | None) -> bool:
    if isinstance(expected, tuple) or isinstance(found, list):
        if not (isinstance(expected, tuple) and isinstance(found, list) and len(expected) == len(found)):
            return False
        return all(_equals(one, tolerance, other, unit) for one, other in zip(expected, found, strict=True))
    if not is_number(found) or isinstance(expected, bool):
        return type(found) is type(expected) and bool(found == expected)
    value, allowed = _amount(expected, unit), 0.0
    if isinstance(tolerance, str) and split_quantity(tolerance)[1] in ("%", "percent"):
        allowed = to_fraction(tolerance) * abs(value)
    elif tolerance:
        allowed = _amount(tolerance, unit)
    return bool(abs(found - value) <= allowed + ROUNDING * abs(value))


def _written(value: object) -> str:
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(_written, value)) + "]"
    if isinstance(value, float):
        return f"{value:.6g}"
    return value if isinstance(value, str) else json.dumps(value)


def _display(found: object, unit: str | None, expectation: Expectation) -> str:
    """What was found, in the unit that the expectation uses."""
    if unit is None:
        return _written(found)
    like = next(given for given in (expectation.value, expectation.at_least, expectation.at_most) if given is not None)
    shown_in = to_quantity(like, _dimension(unit)).units if isinstance(like, str) else Quantity(1, unit).units
    magnitude = Quantity(found, unit).m_as(shown_in)
    return f"{_written(magnitude.tolist() if isinstance(found, list) else magnitude)} {unit_text(shown_in)}"


def _claim(expectation: Expectation) -> str:
    if expectation.value is not None:
        tolerance = "" if expectation.tolerance is None else f" ± {_written(expectation.tolerance)}"
        return _written(expectation.value) + tolerance
    limits = (("at least", expectation.at_least), ("at most", expectation.at_most))
    return " and ".join(f"{words} {_written(limit)}" for words, limit in limits if limit is not None)
