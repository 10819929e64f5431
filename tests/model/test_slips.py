"""Inputs that cannot be meant still load, are named, and get no `pass`."""

import pytest

import rockspec as rs
from rockspec.declaring.specs import slips_in
from tests.helpers import ANCHORED, SUPPORTED

CABINET = rs.Block(width="0.6 m", height="2.2 m", mass="450 kg", friction=0.6)
RANGE = rs.Uncertain(key="mass", distribution="uniform", lowest="280 kg", highest="420 kg")


@pytest.mark.parametrize(
    ("spec", "key", "words"),
    [
        (CABINET.changed(width="600 m"), "width", "unit"),
        (CABINET.changed(mass="450 t"), "mass", "denser than steel"),
        (ANCHORED.changed(mass="18.1 kg"), "mass", "lighter than foam"),
        (ANCHORED.support.changed(ductility=1e4), "ductility", "stretch"),
        (CABINET.changed(uncertain=[RANGE]), "mass", "outside"),
        (rs.Target(probability="1 %", period="50 s"), "period", "50 s"),
        (rs.Eurocode8Spectrum(type=1, ground="B", ag="2.45 g"), "ag", "2.45"),
        (rs.Eurocode8Check(ag="2.45 g", soil_factor=1.2), "ag", "2.45"),
    ],
)
def test_a_slip_is_named(spec, key, words):
    slip = next(iter(slips_in(spec)))
    assert slip.key == key and words in slip.cause


@pytest.mark.parametrize("spec", [CABINET, *SUPPORTED.values(), CABINET.changed(mass="350 kg", uncertain=[RANGE])])
def test_ordinary_inputs_have_none(spec):
    assert not list(slips_in(spec))


def test_a_slip_withholds_a_pass_and_is_reported():
    code = rs.Eurocode8Check(ag="0.1 g", soil_factor=1.2)
    result = rs.run(rs.Case(systems={"right": CABINET, "wide": CABINET.changed(width="600 m")}, analyses={"c": code}))
    right, wide = result.results["c"].values()
    assert (right.verdict, wide.verdict, wide.next_step) == ("pass", "inconclusive", "Correct `width`.")
    assert any("wide" in line and "width" in line for line in result.warnings)
