import math

import pint
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rockspec import InputError
from rockspec.display import figure
from rockspec.units import DIMENSIONS, quantity_text, to_quantity, value_in
from tests.helpers import G, faults


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("0.3 g", "acceleration", 0.3 * G),
        ("0.3G", "acceleration", 0.3 * G),
        ("300 gal", "acceleration", 3),
        ("30 %g", "acceleration", 0.3 * G),
        ("300 mg", "acceleration", 0.3 * G),
        ("2 m/s²", "acceleration", 2),
        ("2 m/s2", "acceleration", 2),
        ("2 m s⁻²", "acceleration", 2),
        ("2 m/s**2", "acceleration", 2),
        ("200 cm/sec/sec", "acceleration", 2),
        ("2 m/(s*s)", "acceleration", 2),
        ("2 Hz", "circular_frequency", 4 * math.pi),
        ("2 Hz", "frequency", 2),
        ("1,5 m", "length", 1.5),
        ("0,500 m", "length", 0.5),
        ("−1.5\u00a0m", "length", -1.5),
        ("1e3 mm", "length", 1),
        ("10 ft", "length", 3.048),
        ("500 g", "mass", 0.5),
        ("2 t", "mass", 2000),
        ("2 short_ton", "mass", 1814.36948),
        ("18.1 kN*s^2/m", "mass", 18100),
        ("1 tf", "force", 1000 * G),
        ("1 kip", "force", 4448.2216152605),
        ("180°", "angle", math.pi),
        ("0.002 1/year", "rate", 0.002),
        ("0.002/yr", "rate", 0.002),
        ("0.002 per year", "rate", 0.002),
        ("50 years", "years", 50),
        ("50 y", "years", 50),
        ("0.002 1/Y", "rate", 0.002),
        ("6 ft 7 in", "length", 2.0066),
        ("6'-7 1/2\"", "length", 2.0193),
        ('7"', "length", 0.1778),
        ("5 KN", "force", 5000),
        ("5 kn", "force", 5000),
        ("5 MN", "force", 5e6),
        ("5 mN", "force", 5e-3),
        ("2 KN/MM", "stiffness", 2e6),
        ("450 KG", "mass", 450),
        ("2 Mg", "mass", 2000),
        ("600 Mm", "length", 0.6),
        ("2 M", "length", 2),
        ("１.５ ｍ", "length", 1.5),
        ("10 msec", "time", 0.01),
        ("300 µg", "acceleration", 3e-4 * G),
    ],
)
def test_text_is_read_by_dimension_and_written_back(text, dimension, expected):
    quantity = to_quantity(text, dimension)
    assert value_in(quantity, DIMENSIONS[dimension].unit) == pytest.approx(expected, rel=1e-12)
    assert to_quantity(quantity_text(quantity), dimension) == quantity


@pytest.mark.parametrize(
    ("value", "dimension", "cause"),
    [
        ("1,500 m", "length", "ambiguous"),
        ("1,500.5 m", "length", "thousands"),
        ("1 500 m", "length", "cannot read"),
        ("2 ton", "mass", "short_ton"),
        (1.5, "length", '"1.5 m"'),
        ("0.1", "angle", "no unit"),
        ("5 %", "angle", "an angle"),
        ("2 1/s", "circular_frequency", "circular frequency"),
        ("3 kN", "mass", "a mass"),
        ("1 m + 1 m", "length", "no arithmetic"),
        ("9**9**9 m", "length", "no arithmetic"),
        ("1/2 m", "length", "no arithmetic"),
        ("5 m 6 cm", "length", "m 6 cm"),
        ("5 ft 16 in", "length", "12 inches or more"),
        ("5 ft 6 in", "mass", "a mass"),
        ("5 mn", "force", "unknown unit"),
        ("5 mt", "mass", "ambiguous"),
        ("10² m", "length", "no arithmetic"),
        ("nan m", "length", "finite"),
        ("1e999 m", "length", "finite"),
        ("1e200 m", "length", "range"),
        ("3 metrs", "length", "unknown unit"),
        (True, "length", "expected a length"),
    ],
)
def test_doubtful_quantities_are_refused(value, dimension, cause):
    assert cause in faults(to_quantity, value, dimension)


def test_a_unit_is_written_in_its_own_order_whatever_was_written_before():
    for text in ("900 m^2*kg", "800 kg*m^2", "700 m^2*kg"):
        assert quantity_text(to_quantity(text, "inertia")) == text


def test_quantities_of_another_registry():
    own = pint.UnitRegistry()
    own.define("smoot = 1.7018 m")
    assert value_in(to_quantity(2 * own.smoot, "length"), "m") == 3.4036
    assert value_in(to_quantity(own("0.5 g"), "acceleration"), "m/s^2") == G / 2
    assert value_in(to_quantity(2 * own.hertz, "circular_frequency"), "rad/s") == pytest.approx(4 * math.pi)
    assert "a length" in faults(to_quantity, 2 * own.second, "length")


def test_the_application_registry_is_left_alone():
    to_quantity("1 g", "acceleration")
    assert pint.Quantity("1 g").m_as("kg") == 0.001


@given(st.text("0123456789.,e-+ mgs/*^()%°²kNtHzC_", max_size=12), st.sampled_from(list(DIMENSIONS)))
def test_any_text_gives_a_quantity_or_our_error(text, dimension):
    try:
        quantity = to_quantity("1" + text, dimension)
    except InputError:
        return
    assert math.isfinite(value_in(quantity, DIMENSIONS[dimension].unit))


def test_figures_keep_their_digits():
    assert [figure(x) for x in (1.4, 0.09996, 12345, 7.14e-4, 0, -2.5e7)] == [
        "1.40",
        "0.100",
        "12300",
        "7.14e-4",
        "0",
        "-2.50e7",
    ]
