"""A `pass` on an annual rate: what must withhold it, and what must not."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

import rockspec as rs
from rockspec.results.nesting import REACH
from rockspec_solvers.risk.study import SYNTHETIC_ALLOWANCE
from tests.helpers import G, shaking

MOTIONS = [shaking(seed, samples=300) for seed in range(24)]
HAZARD = rs.PowerLaw(intensity="pga", level="0.3 g", return_period="475 year", exponent=3)
LEVELS = rs.Range(start="0.2 g", stop="2.6 g", step="0.1 g")
RISK = rs.Incremental(intensity="pga", levels=LEVELS, resamples=200)
CABINET = rs.Block(width="0.3 m", height="1.2 m", mass="200 kg")
SQUAT = rs.Block(width="2 m", height="1.6 m", mass="2 t", friction=0.3)
SYNTHETIC = rs.SpectrumCompatible(
    spectrum=rs.Eurocode8Spectrum(type=1, ground="B", ag="0.25 g"),
    envelope=rs.JenningsEnvelope(rise_until="1 s", hold_until="5 s", decay="1.5 1/s"),
)


def bolted(block, strength, **keys):
    return block.changed(support=rs.Anchors(strength=strength, yield_displacement="1 mm", ductility=6, **keys))


def limit(demand, rate=2e-4, **keys):
    target = rs.Target(probability=-np.expm1(-50 * rate), period="50 year")
    return rs.LimitState(demand=demand, target=target, **keys)


def run(system, states, motions=MOTIONS, analysis=RISK, hazard=HAZARD):
    ground = rs.Accelerograms(motions=motions) if isinstance(motions, list) else motions
    case = rs.Case(
        systems={"it": system}, ground_motion=ground, hazard=hazard, limit_states=states, analyses={"risk": analysis}
    )
    return rs.run(case).results["risk"]["it"]


def assess(system, state, **keys):
    return run(system, {"state": state}, **keys).limit_states["state"]


def upper(state):
    return state.annual_rate_bounds.upper.magnitude


def test_token_bolts_slide_as_often_as_none():
    loose, token = (assess(block, limit("sliding")) for block in (SQUAT, bolted(SQUAT, "1 N")))
    for state in (loose, token):
        assert state.verdict == "fail" and "above the target" in state.reason
        assert state.annual_rate_from_counts.magnitude == pytest.approx(1 / 475, rel=0.15)


def test_a_pass_must_hold_with_and_without_slack():
    def state(rate, **keys):
        return assess(bolted(CABINET, "2 kN", shear_strength="50 kN", **keys), limit("anchor_fracture", rate))

    pushing, slack = state(1e-3, slack=False), state(1e-3, slack=True)
    assert upper(slack) > 1.2 * upper(pushing)
    between = (upper(slack) + upper(pushing)) / 2
    unsaid = state(between)
    assert (state(between, slack=False).verdict, unsaid.verdict) == ("pass", "inconclusive")
    assert unsaid.median == pushing.median and "`support.slack`" in unsaid.next_step
    safe = state(1.1 * upper(slack))
    assert safe.verdict == "pass" and safe.next_step is None
    assert any("concrete included" in line for line in safe.assumptions)


def test_the_components_of_a_station_count_once():
    twins = [one.changed(name=f"{one.name} {side}", station=one.name) for one in MOTIONS for side in "ab"]
    once, twice = (run(CABINET, {"state": limit("toppling")}, motions) for motions in (MOTIONS, twins))
    assert (twice.motion_count, twice.station_count) == (48, 24)
    assert upper(twice.limit_states["state"]) == pytest.approx(upper(once.limit_states["state"]), rel=1e-6)


def test_mirror_images_get_one_result():
    one, other = (
        assess(CABINET.changed(centre_of_mass=rs.CentreOfMass(height="0.6 m", offset=offset)), limit("toppling"))
        for offset in ("6 cm", "-6 cm")
    )
    assert (one.counts, one.verdict, upper(one)) == (other.counts, other.verdict, upper(other))
    assert max(one.counts) > len(MOTIONS)


def test_a_rate_does_not_depend_on_where_the_levels_start():
    bottle = rs.Block(width="3 cm", height="25 cm", mass="0.2 kg")
    coarse, fine = (
        assess(bottle, limit("toppling"), analysis=RISK.changed(levels=rs.Range(start=start, stop="1.5 g", step=step)))
        for start, step in (("0.7 g", "0.4 g"), ("0.05 g", "0.01 g"))
    )
    assert coarse.annual_rate_from_counts.magnitude == pytest.approx(fine.annual_rate_from_counts.magnitude, rel=0.1)
    assert coarse.added_levels.magnitude.min() < 0.2 * G


def test_nested_limit_states_never_cross():
    states = {f"{angle}": limit("rotation", threshold=f"{angle} deg") for angle in (1, 6, 13, 30)}
    found = list(run(CABINET, states | {"falls": limit("toppling")}).limit_states.values())
    for milder, severe in pairwise(found):
        intensities = severe.median.magnitude * np.exp(severe.dispersion * np.linspace(-REACH, REACH, 41))
        first, second = (
            stats.norm.cdf(np.log(intensities / one.median.magnitude) / one.dispersion) for one in (milder, severe)
        )
        assert (first >= second - 3e-7).all()
        assert milder.annual_rate >= severe.annual_rate and upper(milder) >= upper(severe)


def test_synthetic_motions_need_a_margin():
    analysis = RISK.changed(samples=40)
    state = assess(CABINET, limit("toppling"), motions=SYNTHETIC, analysis=analysis)
    allowance = SYNTHETIC_ALLOWANCE**3
    assert upper(state) > allowance * state.annual_rate_from_counts.magnitude
    near = assess(CABINET, limit("toppling", upper(state) / 2), motions=SYNTHETIC, analysis=analysis)
    assert near.verdict == "inconclusive" and "real records" in near.next_step


def test_a_spectrum_that_contradicts_the_hazard_gets_no_pass():
    def state(ag):
        model = SYNTHETIC.changed(spectrum=SYNTHETIC.spectrum.changed(ag=ag))
        return assess(CABINET, limit("toppling", 0.02), motions=model, analysis=RISK.changed(samples=20))

    assert state("0.25 g").verdict == "pass"
    for ag in ("0.5 g", "0.12 g"):
        assert state(ag).verdict == "inconclusive" and "disagree" in state(ag).reason


def search(block, strengths):
    vary = [rs.Vary(key="support.strength", values=strengths)]
    analysis = rs.DesignSearch(vary=vary, intensity="pga", levels=LEVELS, resamples=200, refinements=0)
    return run(block, {"state": limit("anchor_fracture")}, analysis=analysis)


def test_bolts_that_nothing_breaks_do_not_cost_a_search_its_answer():
    block = bolted(CABINET, "1 kN", slack=True).changed(friction=0.6)
    strengths = ["1 kN", "2 kN", "4 kN", "8 kN"]
    least = search(block, strengths).least_value
    assert least is not None
    assert search(block, [*strengths, "20 kN", "60 kN", "2000 kN"]).least_value == least


def test_a_value_outside_its_own_range_gets_no_pass_and_no_least_value():
    def ranged(key, lowest, highest):
        entry = rs.Uncertain(key=key, distribution="uniform", lowest=lowest, highest=highest)
        return bolted(CABINET, "20 kN", slack=True, shear_strength="50 kN").changed(uncertain=[entry])

    light = ranged("mass", "180 kg", "220 kg")
    assert assess(light, limit("anchor_fracture")).verdict == "pass"
    heavy = assess(light.changed(mass="900 kg"), limit("anchor_fracture"))
    assert heavy.verdict == "inconclusive" and "outside" in heavy.reason
    assert search(ranged("support.strength", "19 kN", "21 kN"), ["0.1 kN", "20 kN"]).least_value is None


def test_the_travel_beside_an_isolators_verdict_meets_the_same_target():
    block = CABINET.changed(width="3 m", support=rs.SlidingIsolator(base_mass="1 t", period="2 s", friction=0.05))
    state = assess(block, limit("toppling"))
    travel = state.required_travel
    assert any("free to travel" in line for line in state.assumptions)
    verdicts = [assess(block, limit("displacement", threshold=share * travel)).verdict for share in (0.5, 1.15)]
    assert verdicts[0] != "pass" and verdicts[1] == "pass"


def test_a_site_without_hazard_passes():
    hazard = rs.HazardTable(intensity="pga", levels=["0.01 g", "0.1 g"], rates=["0 1/year", "0 1/year"])
    state = assess(CABINET, limit("toppling"), hazard=hazard)
    assert (state.verdict, upper(state)) == ("pass", 0)


def test_items_are_ranked_by_their_true_rate_and_none_vanishes(tmp_path):
    (tmp_path / "items.csv").write_text("name,width (m),height (m),mass (kg)\nrack,0.3,1.2,200\nbottle,0.03,0.25,0.2\n")
    case = rs.Case(
        inventory=rs.Inventory(path=tmp_path / "items.csv"),
        ground_motion=rs.Accelerograms(motions=MOTIONS),
        hazard=HAZARD,
        limit_states={"falls": limit("toppling")},
        analyses={"risk": RISK.changed(levels=rs.Range(start="0.6 g", stop="2.6 g", step="0.1 g"))},
    )
    first, second = rs.run(case).ranking
    assert (first.system, second.system) == ("bottle", "rack") and first.annual_rate.magnitude > 1 / 475
    some = case.changed(analyses={"risk": RISK.changed(systems=["rack"])})
    left_out = rs.run(some).ranking[-1]
    assert (left_out.system, left_out.rank) == ("bottle", None) and "Not assessed" in left_out.reason


def test_a_hazard_table_that_just_misses_the_return_period_is_still_compared():
    weak = rs.HazardTable(intensity="pga", levels=["0.05 g", "0.5 g"], rates=["0.002 1/year", "2e-6 1/year"])
    state = assess(CABINET, limit("toppling"), motions=SYNTHETIC, analysis=RISK.changed(samples=20), hazard=weak)
    assert state.verdict == "inconclusive" and "disagree" in state.reason


def test_the_travel_does_not_depend_on_where_the_levels_start():
    block = CABINET.changed(support=rs.SlidingIsolator(base_mass="1 t", period="2 s", friction=0.05))
    low, high = (
        assess(block, limit("toppling"), analysis=RISK.changed(levels=LEVELS.changed(start=start))).required_travel
        for start in ("0.2 g", "2 g")
    )
    assert high.magnitude == pytest.approx(low.magnitude, rel=0.15)


@pytest.mark.parametrize(
    ("mass", "stiffness", "words"), [("400 t", "700 kN/m", "period"), ("100 kg", "700 MN/m", "quarter")]
)
def test_a_building_in_the_wrong_unit_gives_no_pass(mass, stiffness, words):
    building = rs.ShearBuilding(storeys=4, masses=[mass], stiffnesses=[stiffness], damping_ratio=0.05)
    case = rs.Case(
        systems={"building": building, "it": CABINET.changed(floor=rs.Floor(building="building", level=4))},
        ground_motion=rs.Accelerograms(motions=MOTIONS),
        hazard=HAZARD,
        limit_states={"state": limit("toppling", 0.02)},
        analyses={"risk": RISK.changed(systems=["it"])},
    )
    state = rs.run(case)["risk"]["it"].limit_states["state"]
    assert state.verdict == "inconclusive" and words in state.reason
