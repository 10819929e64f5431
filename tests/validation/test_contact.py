"""Sliding and rocking in three dimensions, against closed forms and an independent time-stepping program."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rockspec as rs
from rockspec_solvers.contact import BodySolver, SlidingSolver
from rockspec_solvers.motions.waveform import Others, waveform
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import G, faults, motion, shaking

CABINET = rs.Block(width="0.6 m", height="2 m", mass="500 kg", friction=0.6)
SQUAT = rs.Block(width="1 m", height="0.8 m", mass="500 kg")
BOLTS = rs.Anchors(strength="4 kN", yield_displacement="1 mm", ductility=30, slack=True, shear_strength="20 kN")
ISOLATOR = rs.SlidingIsolator(base_mass="1 t", period="1 s", friction=0.1, yield_displacement="1 mm")
both_kernels = pytest.mark.parametrize(
    "solver", [SlidingSolver, lambda block: BodySolver(block.changed(depth="1.5 m"))], ids=["planar", "box"]
)


def pulse(shape, amplitude, period, up=None, **keys):
    found = waveform(rs.Pulse(shape=shape, amplitude=f"{amplitude} g", period=f"{period} s", **keys))
    return found if up is None else found._replace(others=Others(vertical=found.acceleration * up / amplitude))


def millimetres(*values):
    return [value.m_as("mm") for value in values]


@both_kernels
def test_newmarks_sliding_block(solver):
    response = solver(SQUAT.changed(friction=0.2)).solve(motion(np.full(501, 0.5 * G), 0.001))
    distance = (0.5 * G * 0.5) ** 2 / (2 * 0.2 * G) * (1 - 0.2 / 0.5)
    assert (response.peak_slide.magnitude, response.final_x.magnitude) == pytest.approx((distance, -distance), rel=1e-4)
    assert response.clearance == response.peak_slide and response.uplift_time is None


@both_kernels
@pytest.mark.parametrize(
    ("block", "ground", "tilt", "slide", "final"),
    [
        (SQUAT.changed(friction=0.2), pulse("one_sine", 0.5, 0.8), 0, 149.28, -13.07),
        (CABINET.changed(friction=0.25), pulse("one_sine", 0.8, 1), 0, 504.4, -138.33),
        (CABINET.changed(friction=0.8), pulse("one_sine", 0.45, 0.6), 0.1278, 0, 0),
        (CABINET.changed(friction=0.35), pulse("ricker", 0.7, 0.5), 0.0468, 9.2, -9.2),
        (CABINET.changed(friction=0.35), pulse("one_sine", 0.5, 0.5, up=-0.3), 0.1118, 8.17, -8.17),
        (SQUAT.changed(friction=0.5), pulse("one_sine", 0.4, 0.6, up=-1.4), 0, 149.59, -149.59),
        (
            CABINET.changed(friction=0.25, centre_of_mass=rs.CentreOfMass(offset="0.15 m")),
            pulse("half_sine", -0.22, 0.8),
            0.0134,
            5.34,
            -5.34,
        ),
    ],
    ids=["slides", "slides in place of toppling", "rocks", "does both", "vertical", "flies", "slips at the impact"],
)
def test_pulses_in_a_plane(solver, block, ground, tilt, slide, final):
    response = solver(block).solve(ground)
    assert response.peak_rotation.magnitude == pytest.approx(tilt, abs=0.02 * tilt + 1e-4)
    assert millimetres(response.peak_slide, response.final_x) == pytest.approx([slide, final], abs=0.02 * slide + 0.1)
    assert response.settled and response.impacts < 200


@pytest.mark.parametrize(
    ("depth", "azimuth", "friction", "ground", "tilt", "slides", "twist"),
    [
        (0.6, 20, 0.35, ("half_sine", 1, 0.5), 0.0763, [120, -112.9, -40.5], 0.0312),
        (0.6, 30, 0.5, ("ricker", 0.7, 0.8), 0.1344, [60.9, 8.1, 51.2], 0.2287),
        (0.4, 20, 0.5, ("one_sine", 0.7, 0.4), 0.0977, [35.2, 11, -19], 0.2773),
        (1.2, 45, 0.5, ("half_sine", 1, 0.8), 0.1228, [150.7, -101.8, -111.1], 0.0248),
        (1.2, 30, 0.8, ("one_sine", 0.5, 0.6), 0.1085, [0, 0, 0], 0),
    ],
)
def test_oblique_pulses_on_a_box(depth, azimuth, friction, ground, tilt, slides, twist):
    box = CABINET.changed(depth=f"{depth} m", friction=friction)
    response = BodySolver(box).solve(pulse(*ground, azimuth=f"{azimuth} deg"))
    assert response.peak_rotation.magnitude == pytest.approx(tilt, rel=0.03)
    found = millimetres(response.peak_slide, response.final_x, response.final_y)
    assert found == pytest.approx(slides, abs=0.03 * slides[0] + 0.2)
    assert response.final_twist.magnitude == pytest.approx(twist, abs=0.03 * twist + 0.002)
    assert response.clearance.magnitude >= max(slides[0] / 1030, 2 * math.sin(0.97 * tilt))


@both_kernels
def test_shentons_boundary_between_rocking_and_slide_rocking(solver):
    gyration, push = (0.6**2 + 2**2) / 12, 0.6
    needed = ((gyration + 0.3**2) * push + 0.3) / (gyration + 1 + 0.3 * push)
    slides = [
        solver(CABINET.changed(friction=share * needed)).solve(motion(np.full(101, push * G), 0.001))
        for share in (0.9, 1.01)
    ]
    during = [abs(one.history.slide_x.magnitude[100]) for one in slides]
    assert during[0] > 1e-4 and during[1] < 1e-6


@pytest.mark.parametrize(
    "keys", [{}, {"restitution": 0.8}, {"restitution": 0.95}, {"support": BOLTS}, {"support": ISOLATOR}], ids=str
)
def test_with_ample_friction_it_is_the_rocking_block(keys):
    ground, block = pulse("one_sine", 0.6, 0.5), CABINET.changed(friction=2, **keys)
    rocking = RockingSolver(block).solve(ground)
    solvers = [SlidingSolver(block)] + ([] if "restitution" in keys else [BodySolver(block.changed(depth="1.5 m"))])
    for response in (solver.solve(ground) for solver in solvers):
        assert response.peak_rotation.magnitude == pytest.approx(rocking.peak_rotation.magnitude, rel=0.02)
        if rocking.peak_displacement is not None:
            assert response.peak_displacement.magnitude == pytest.approx(rocking.peak_displacement.magnitude, rel=0.02)


@both_kernels
def test_bolts_shear_off_past_friction_and_their_strength(solver):
    bolted = SQUAT.changed(friction=0.3, support=BOLTS.changed(shear_strength="1 kN"))
    slow = np.sin(np.linspace(0, math.pi, 801)) * (0.3 * G + 1000 / 500)
    holds, breaks = (solver(bolted).solve(motion(share * slow)) for share in (0.97, 1.03))
    assert holds.fracture_time is holds.sliding_time is None
    assert breaks.fracture_time is not None and breaks.peak_slide.magnitude > 1


def test_bolts_of_a_stated_shear_strength_shear_off_a_box_without_friction():
    box = SQUAT.changed(depth="1 m", support=BOLTS.changed(shear_strength="500 N"))
    assert BodySolver(box).solve(pulse("half_sine", 0.5, 1)).fracture_time is not None


def test_a_bolted_box_is_the_same_in_both_directions():
    box = CABINET.changed(depth="0.9 m", support=BOLTS)
    along = BodySolver(box).solve(pulse("one_sine", 0.8, 0.5))
    across = BodySolver(box.turned()).solve(pulse("one_sine", 0.8, 0.5, azimuth="90 deg"))
    assert across.peak_rotation.magnitude == pytest.approx(along.peak_rotation.magnitude, rel=0.01)


def test_a_range_of_friction_takes_each_demand_at_its_worse_end():
    ground = pulse("one_sine", 0.45, 0.6)
    low, high, both = (SlidingSolver(CABINET.changed(friction=one)).solve(ground) for one in (0.2, 0.8, [0.2, 0.8]))
    assert (both.peak_slide, both.peak_rotation) == (low.peak_slide, high.peak_rotation)
    assert both.clearance == max(low.clearance, high.clearance)
    assert SlidingSolver(CABINET.changed(friction=[0.2, 0.8])).solve(pulse("one_sine", 0.8, 1)).toppled
    assert "lowest value first" in faults(CABINET.changed, friction=[0.8, 0.2])


@settings(max_examples=15)
@given(st.floats(0.1, 1.5), st.integers(0, 1000), st.floats(3, 12))
def test_a_mirrored_motion_gives_the_mirrored_response(friction, seed, peak):
    solver = SlidingSolver(CABINET.changed(friction=friction))
    one, other = (solver.solve(shaking(seed, peak, samples=200), scale=sign).history for sign in (1, -1))
    np.testing.assert_array_equal(one.slide_x.magnitude, -other.slide_x.magnitude)
    np.testing.assert_array_equal(one.rotation.magnitude, -other.rotation.magnitude)


@settings(max_examples=8)
@given(st.floats(0.4, 0.8), st.floats(10, 35))
def test_a_box_mirrored_in_plan_twists_the_other_way(friction, azimuth):
    solver = BodySolver(CABINET.changed(depth="0.7 m", friction=friction))
    one, other = (solver.solve(pulse("half_sine", 0.7, 0.5, azimuth=f"{sign * azimuth} deg")) for sign in (1, -1))
    assert one.final_twist.magnitude == pytest.approx(-other.final_twist.magnitude, rel=0.02, abs=2e-4)
    assert one.peak_rotation.magnitude == pytest.approx(other.peak_rotation.magnitude, rel=0.01)


@settings(max_examples=10)
@given(st.floats(0.05, 1.5), st.floats(0.1, 0.9), st.sampled_from(["planar", "box", "cylinder"]))
def test_on_still_ground_a_body_never_rises_higher_than_before(friction, share, shape):
    """At the top of each swing, the height of its centre is all but the whole of its energy."""
    block = CABINET.changed(friction=friction)
    solver = {
        "planar": SlidingSolver(block),
        "box": BodySolver(block.changed(depth="0.5 m", centre_of_mass=rs.CentreOfMass(depth_offset="0.1 m"))),
        "cylinder": BodySolver(rs.Cylinder(diameter="0.6 m", height="2 m", mass="500 kg", friction=friction)),
    }[shape]
    height = solver.solve(initial_rotation=f"{share * 0.29} rad").poses.positions[:, 0, 2]
    assert height.max() <= height[0] + 1e-4 * (height[0] - 1) + 1e-9
    assert height[-1] < height[0]


@settings(max_examples=10)
@given(st.floats(0.05, 1.5), st.floats(0.1, 0.9))
def test_energy_never_rises_in_a_plane(friction, share):
    history = (
        SlidingSolver(CABINET.changed(friction=max(friction, 0.6)))
        .solve(initial_rotation=f"{share * 0.29} rad")
        .history
    )
    tilt, radius = np.abs(history.rotation.magnitude), math.hypot(0.3, 1)
    energy = 2 / 3 * radius * history.angular_velocity.magnitude**2 + G * np.cos(math.atan(0.3) - tilt)
    energy -= G * math.cos(math.atan(0.3))
    # Velocities are those of mid-steps, which leaves a ripple.
    assert (energy - np.minimum.accumulate(energy)).max() < 0.03 * energy[0]


def test_medians_on_the_far_field_pairs(far_field):
    case = rs.Case(
        systems={
            "square": CABINET.changed(depth="0.6 m"),
            "round": rs.Cylinder(diameter="0.6 m", height="2 m", mass="500 kg", friction=0.6),
        },
        ground_motion=rs.FemaP695(set="far_field", horizontal_components=2),
        limit_states={"falls": rs.LimitState(demand="toppling")},
        analyses={"risk": rs.Incremental(intensity="pga", levels=rs.Range(start="0.3 g", stop="1.8 g", step="0.25 g"))},
    )
    medians = [part.limit_states["falls"].median.m_as("standard_gravity") for part in rs.run(case)["risk"].values()]
    assert medians == pytest.approx([0.76, 0.43], rel=0.08)


def stacked(lower, upper, ground, **states):
    case = rs.Case(
        systems={"lower": lower, "upper": upper.changed(stands_on="lower")},
        ground_motion=ground,
        analyses={"history": rs.TimeHistory()},
    )
    return [part.motions[0] for part in rs.run(case)["history"].values()]


@pytest.mark.parametrize("depth", [None, "1.5 m"])
@pytest.mark.parametrize(
    ("upper_width", "threshold", "lifts"),
    [(0.2, 0.1 / 0.5, [False, True]), (0.55, 0.3 / ((600 * 0.5 + 300 * 1.5) / 900), [True, True])],
    ids=["the upper one alone", "both as one"],
)
def test_two_blocks_lift_at_their_closed_form_thresholds(depth, upper_width, threshold, lifts):
    lower = rs.Block(width="0.6 m", height="1 m", mass="600 kg", depth=depth)
    upper = lower.changed(width=f"{upper_width} m", mass="300 kg")
    for share, expected in ((0.99, [False, False]), (1.02, lifts)):
        responses = stacked(lower, upper, rs.Pulse(shape="half_sine", amplitude=f"{share * threshold} g", period="1 s"))
        assert [response.uplift_time is not None for response in responses] == expected


def test_on_a_pedestal_that_cannot_move_a_box_is_as_on_the_floor():
    box, ground = (
        CABINET.changed(depth="0.6 m", friction=0.5),
        rs.Pulse(shape="half_sine", amplitude="0.8 g", period="0.6 s", azimuth="30 deg"),
    )
    alone = BodySolver(box).solve(ground)
    pedestal, upper = stacked(rs.Block(width="5 m", depth="5 m", height="0.5 m", mass="30 t"), box, ground)
    assert pedestal.peak_slide.magnitude < 1e-4
    for name in ("peak_rotation", "peak_slide", "final_twist"):
        assert getattr(upper, name).magnitude == pytest.approx(getattr(alone, name).magnitude, rel=0.03)


def test_a_body_that_slides_off_its_pedestal_has_toppled():
    lower = rs.Block(width="1.2 m", height="0.3 m", mass="3 t")
    upper = rs.Block(width="0.4 m", height="0.2 m", mass="20 kg", friction=0.1)
    pedestal, fallen = stacked(lower, upper, rs.Pulse(shape="half_sine", amplitude="0.6 g", period="1.4 s"))
    assert fallen.toppled and not pedestal.toppled and pedestal.settled


@pytest.mark.parametrize(
    ("systems", "words"),
    [
        ({"a": CABINET.changed(stands_on="a")}, "stand on itself"),
        ({"a": CABINET.changed(stands_on="b")}, "there is no system"),
        ({"a": CABINET.changed(stands_on="b", depth="0.5 m"), "b": SQUAT}, "give the block its `depth`"),
        ({"a": CABINET.changed(stands_on="b"), "b": SQUAT.changed(restitution=0.9)}, "only for a single block"),
        ({"a": CABINET.changed(stands_on="b"), "b": rs.Oscillator(period="1 s", damping_ratio=0.05)}, "use `floor`"),
        ({"a": SQUAT.changed(stands_on="b", support=BOLTS), "b": CABINET}, "beyond the top"),
    ],
)
def test_a_stack_without_meaning_is_refused(systems, words):
    ground = rs.Pulse(shape="one_sine", amplitude="0.3 g", period="1 s")
    assert words in faults(rs.Case, systems=systems, ground_motion=ground, analyses={"a": rs.TimeHistory()})


def test_a_box_runs_in_every_analysis_and_needs_both_components(tmp_path):
    model = rs.SpectrumCompatible(
        spectrum=rs.Eurocode8Spectrum(type=1, ground="B", ag="0.25 g"),
        envelope=rs.JenningsEnvelope(rise_until="1 s", hold_until="5 s", decay="1.5 1/s"),
        horizontal_components=2,
    )
    heavy = rs.Uncertain(key="mass", distribution="lognormal", dispersion=0.1)
    target = rs.Target(probability=0.5, period="50 year", reliability=0.6)
    levels = {"intensity": "pga", "levels": ["0.2 g", "0.5 g", "1 g"], "samples": 12, "resamples": 200}
    case = rs.Case(
        systems={
            "shed": rs.Oscillator(period="0.05 s", damping_ratio=0.05),
            "unit": SQUAT.changed(depth="1.4 m", friction=[0.2, 0.5], floor=rs.Floor(building="shed", level=1)),
            "vague": SQUAT.changed(friction=0.3, uncertain=[heavy]),
        },
        ground_motion=model,
        hazard=rs.PowerLaw(level="0.3 g", return_period="475 year", exponent=3),
        limit_states={
            "moves": rs.LimitState(demand="sliding", threshold="0.3 m", target=target),
            "room": rs.LimitState(demand="clearance", threshold="0.4 m"),
        },
        analyses={
            "history": rs.TimeHistory(systems=["unit"]),
            "sampled": rs.MonteCarlo(samples=20, systems=["unit", "vague"]),
            "risk": rs.Incremental(systems=["unit"], **levels),
            "search": rs.DesignSearch(systems=["unit"], vary=[rs.Vary(key="friction", values=[0.2, 0.4])], **levels),
            "code": rs.Eurocode8Check(ag="0.25 g", soil_factor=1.2, systems=["unit"]),
        },
    )
    assert rs.loads(rs.dumps(case)) == case
    result = rs.run(case)
    assert result.to_json() == rs.run(case, workers=1).to_json()
    assert result["history"]["unit"].motions[0].final_y.magnitude != 0
    assert result["sampled"]["unit"].limit_states["moves"].verdict == "pass"
    assert "path of the middle of the base" in rs.save_result(result, tmp_path)[0].read_text(encoding="utf-8")
    one = case.changed(
        ground_motion=model.changed(horizontal_components=None), analyses={"sampled": case.analyses["sampled"]}
    )
    states = [part.limit_states["moves"] for part in rs.run(one)["sampled"].values()]
    assert [state.verdict for state in states] == ["inconclusive", "pass"] and "horizontal_components" in states[
        0
    ].next_step


def test_a_code_check_takes_a_box_in_its_weaker_direction():
    from rockspec_solvers.codes import CodeCheckSolver

    solver = CodeCheckSolver(rs.Eurocode8Check(ag="0.2 g", soil_factor=1))
    assert solver.solve(CABINET.changed(depth="0.3 m")).utilisation == pytest.approx(0.2 * 2 / 0.3)


def test_an_inventory_lists_boxes_cylinders_and_ranges(tmp_path):
    (tmp_path / "items.csv").write_text(
        "name,kind,width (m),depth (m),diameter (m),height (m),mass (kg),friction,stands on\n"
        "plinth,block,1,1,,0.5,900,0.3-0.6,\nurn,cylinder,,,0.3,0.8,40,0.5,plinth\n"
    )
    ground = rs.Pulse(shape="one_sine", amplitude="0.6 g", period="1 s")
    case = rs.Case(
        inventory=rs.Inventory(path=tmp_path / "items.csv"), ground_motion=ground, analyses={"a": rs.TimeHistory()}
    )
    result = rs.run(case)
    assert result.systems["plinth"].friction == (0.3, 0.6)
    assert [part.motions[0].toppled for part in result["a"].values()] == [False, True]


@pytest.mark.parametrize(("template", "diameter"), [("urn", 0.2), ("cabinet", None)])
def test_a_column_of_diameters_counts_for_cylinders_and_describes_blocks(tmp_path, template, diameter):
    (tmp_path / "items.csv").write_text("name,diameter (m),mass (kg)\nthin,0.2,30\n")
    case = rs.Case(
        systems={"urn": rs.Cylinder(diameter="1 m", height="1 m", mass="90 kg"), "cabinet": CABINET},
        inventory=rs.Inventory(path=tmp_path / "items.csv", based_on=template),
        ground_motion=rs.Pulse(shape="one_sine", amplitude="0.01 g", period="1 s"),
        analyses={"a": rs.TimeHistory(systems=["thin"])},
    )
    found = getattr(rs.run(case).systems["thin"], "diameter", None)
    assert (found and found.magnitude) == diameter
