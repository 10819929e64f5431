"""Off-centre blocks, vertical shaking, friction and floors: against SciPy, closed forms and limiting cases."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, signal, stats

import rockspec as rs
from rockspec_solvers.dynamics.uncertain import Population
from rockspec_solvers.motions.waveform import waveform
from rockspec_solvers.random_vibration import LinearSolver
from rockspec_solvers.risk import IncrementalSolver, OnFloor
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import FREE, SUPPORTED, G, faults, motion, shaking

WIDTH, HIGH, OFFSET, GYRATION = 0.8, 1.3, 0.12, 0.5
CENTRE = rs.CentreOfMass(height=f"{HIGH} m", offset=f"{OFFSET} m")
LOPSIDED = rs.Block(width="0.8 m", height="2 m", mass="1 t", centre_of_mass=CENTRE, moment_of_inertia="500 kg*m^2")


def newton_euler(across, upward, duration):
    """Extreme rotations, impact times and the largest friction needed, from vectors about the pivot."""

    def arm(side, angle):  # from the pivot to the centre of mass; positive rotation is clockwise
        x, cosine, sine = OFFSET - side * WIDTH / 2, math.cos(angle), math.sin(angle)
        return x * cosine + HIGH * sine, HIGH * cosine - x * sine

    def spin_up(time, side, angle):
        x, z = arm(side, angle)
        return ((G + upward(time)) * x - across(time) * z) / (GYRATION + x * x + z * z)

    def lands(_, y):
        return side * y[0]

    lands.terminal, lands.direction = True, -1
    grid = np.arange(0, duration, 5e-5)
    time, side = next((t, s) for t in grid for s in (1, -1) if s * spin_up(t, s, 0) > 0)
    rate, angles, impacts = 0.0, [], []
    friction = (np.abs(across(grid)) / (G + upward(grid)))[grid < time].max()
    while len(impacts) < 5:
        run = integrate.solve_ivp(
            lambda t, y, s=side: (y[1], spin_up(t, s, y[0])),
            (time, 30),
            (0, rate),
            events=lands,
            rtol=1e-9,
            atol=1e-12,
            max_step=2e-3,
        )
        for t, angle, speed in zip(run.t, *run.y, strict=True):
            (x, z), turning = arm(side, angle), spin_up(t, side, angle)
            friction = max(
                friction, abs(across(t) + turning * z - speed**2 * x) / (G + upward(t) - turning * x - speed**2 * z)
            )
        time, old, new = run.t[-1], np.array(arm(side, 0)), np.array(arm(-side, 0))
        rate, side = run.y[1, -1] * (GYRATION + old @ new) / (GYRATION + new @ new), -side
        angles += [*run.y[0]]
        impacts.append(time)
    return (min(angles), max(angles)), impacts, friction


@pytest.mark.parametrize(("amplitude", "lift"), [(0.44, 0), (-0.3, 0), (0.44, 0.3), (-0.28, -0.25)])
def test_an_off_centre_block_follows_scipy_from_both_sides(amplitude, lift):
    def across(t):
        return amplitude * G * np.sin(2 * np.pi * t / 0.7) * (t < 0.7)

    def upward(t):
        return lift * G * np.sin(2 * np.pi * t / 0.5) * (t < 2)

    time = np.arange(0, 2.0005, 0.001)
    ground = attrs.evolve(
        motion(across(time), 0.001), vertical={"value": upward(time), "unit": "m/s^2"} if lift else None
    )
    extremes, impacts, friction = newton_euler(across, upward, 0.7)
    history = RockingSolver(LOPSIDED).solve(ground).history
    rotation = history.rotation.magnitude[history.time.magnitude < impacts[-1]]
    assert (rotation.min(), rotation.max()) == pytest.approx(extremes, rel=5e-3)
    assert history.impact_times.magnitude[:5] == pytest.approx(impacts, rel=1e-3)
    slides = [RockingSolver(attrs.evolve(LOPSIDED, friction=share * friction)).solve(ground) for share in (0.97, 1.03)]
    assert [getattr(one.sliding_time, "magnitude", math.inf) < impacts[-1] for one in slides] == [True, False]


def test_each_side_has_its_own_uplift_and_restitution():
    weaker = RockingSolver(LOPSIDED).properties
    assert [side.uplift_acceleration.magnitude / G for side in (weaker, weaker.stronger_side)] == pytest.approx(
        [0.28 / 1.3, 0.4]
    )
    assert weaker.restitution < weaker.stronger_side.restitution
    assert RockingSolver(FREE).properties.stronger_side is None


@pytest.mark.parametrize("block", SUPPORTED.values(), ids=SUPPORTED)
@settings(max_examples=8)
@given(seed=st.integers(0, 999), peak=st.floats(3, 20))
def test_a_centred_mass_and_still_vertical_change_nothing_and_a_mirror_image_mirrors(block, seed, peak):
    ground = shaking(seed, peak)
    spelt = attrs.evolve(block, centre_of_mass=rs.CentreOfMass(height="1.5 m", offset="0 m"), friction=5)
    level = attrs.evolve(ground, vertical=0 * ground.acceleration)
    plain = RockingSolver(block).solve(ground).history.rotation.magnitude
    assert np.array_equal(plain, RockingSolver(spelt).solve(level).history.rotation.magnitude)
    left, right = (attrs.evolve(block, centre_of_mass=rs.CentreOfMass(offset=f"{e} m")) for e in (-0.1, 0.1))
    one, other = RockingSolver(left).solve(ground), RockingSolver(right).solve(ground, scale=-1)
    assert np.array_equal(one.history.rotation.magnitude, -other.history.rotation.magnitude)


def test_an_off_centre_block_on_a_frictionless_isolator_keeps_its_energy_until_it_lands():
    support = rs.SlidingIsolator(base_mass="1.5 t", period="2 s", friction=0)
    h = RockingSolver(attrs.evolve(LOPSIDED, support=support)).solve(initial_rotation="-15 deg").history
    before = h.time < h.impact_times[0]
    angle, spin, u, v = (
        part.magnitude[before] for part in (h.rotation, h.angular_velocity, h.displacement, h.velocity)
    )
    arm = OFFSET + WIDTH / 2
    x, z = arm * np.cos(angle) + HIGH * np.sin(angle), HIGH * np.cos(angle) - arm * np.sin(angle)
    block = ((v + spin * z) ** 2 + (spin * x) ** 2 + GYRATION * spin**2) / 2 + G * z
    assert np.ptp(block + 1.5 * v**2 / 2 + 2.5 * (math.pi * u) ** 2 / 2) < 1e-6 * G


def test_vertical_shaking_is_scaled_with_its_record_and_can_lift_the_block_off():
    rise = np.sin(np.linspace(0, np.pi, 101))
    ground = attrs.evolve(motion(0.1 * G * rise), vertical={"value": -0.2 * rise, "unit": "g"})
    solver, lifting = RockingSolver(FREE), 0.34 / (0.1 + 0.34 * 0.2)
    assert list(solver.peaks(waveform(ground), lifting * np.array([0.99, 1.01])).demands["uplift"]) == [0, 1]
    drop = attrs.evolve(motion(0 * rise), vertical={"value": -1.3 * rise, "unit": "g"})
    assert solver.solve(drop).flight_time.magnitude == pytest.approx(math.asin(1 / 1.3) / math.pi, abs=0.011)
    assert solver.solve(drop, scale=0.7).flight_time is None


def test_a_linearized_block_that_would_slide_gets_no_pass_in_any_analysis():
    squat = rs.Block(width="2 m", height="1 m", mass="1 t", support=rs.FreeStanding(linearized=True))
    states = {
        "fall": rs.LimitState(demand="toppling", target=rs.Target(probability=0.1, period="50 year", reliability=0.8))
    }
    case = rs.Case(
        systems={"rough": attrs.evolve(squat, friction=2), "smooth": attrs.evolve(squat, friction=0.05)},
        ground_motion=rs.NearFault(magnitudes=[6], distances=["10 km"]),
        hazard=rs.HazardTable(intensity="pga", levels=["0.05 g", "1 g"], rates=["0.008 1/year", "1e-5 1/year"]),
        limit_states=states,
        analyses={
            "i": rs.Incremental(intensity="pga", levels=["0.05 g", "0.3 g", "1 g"], samples=30),
            "m": rs.MonteCarlo(samples=30),
            "s": rs.Scenarios(samples=30, rates=["0.01 1/year"]),
        },
    )
    result = rs.run(case)
    verdicts = [[part.limit_states["fall"].verdict for part in parts.values()] for parts in result.results.values()]
    assert verdicts == [["pass", "inconclusive"]] * 3
    assert "i.smooth, m.smooth, s.smooth: the block would slide before it rocks" in "".join(result.warnings)


def test_anchors_hold_a_block_from_sliding_until_they_break():
    solver = RockingSolver(attrs.evolve(SUPPORTED["anchored"], friction=0.1))
    assert solver.solve(shaking(1, 3)).sliding_time is None
    strong = solver.solve(shaking(1, 15))
    assert strong.sliding_time >= strong.fracture_time


ON_FLOOR = attrs.evolve(FREE, floor=rs.Floor(building="building", level=2))


def storeys(stiffness):
    return LinearSolver(
        rs.ShearBuilding(storeys=3, masses=["100 t"], stiffnesses=[f"{stiffness} N/m"], damping_ratio=0.05)
    )


def test_a_floor_moves_as_scipy_says():
    ground, building = shaking(3).acceleration.magnitude, storeys(1e8)
    rows, parts = building.floor_motion(ground[None], 0.01, 2)
    stiffness = 1e3 * np.array([[2, -1, 0], [-1, 2, -1], [0, -1, 1]])
    squares, shapes = np.linalg.eigh(stiffness)
    forces = -np.hstack([stiffness, shapes @ np.diag(0.1 * np.sqrt(squares)) @ shapes.T])
    system = np.vstack([np.eye(3, 6, 3), forces]), np.r_[0, 0, 0, -1, -1, -1][:, None], forces[1:2], 0
    expected = signal.lsim(system, ground, np.arange(ground.size) * 0.01)[1]
    assert rows[0, : ground.size * parts : parts] == pytest.approx(expected, abs=1e-8)
    assert np.abs(rows[0, -100:]).max() < 0.02 * np.abs(expected).max()


def test_a_rigid_building_gives_the_grounds_result_and_a_soft_one_does_not():
    analysis, motions = (
        rs.Incremental(intensity="pga", levels=["0.2 g", "0.5 g", "0.8 g"]),
        [shaking(n) for n in range(6)],
    )
    rigid, soft = (OnFloor(RockingSolver(ON_FLOOR), storeys(stiffness)) for stiffness in (1e16, 3e7))
    assert rigid.solve(motions[0]).peak_rotation.magnitude == pytest.approx(
        RockingSolver(FREE).solve(motions[0]).peak_rotation.magnitude, rel=1e-3
    )
    states = {"up": rs.LimitState(demand="uplift")}
    counts = [
        IncrementalSolver(analysis).solve(one, motions, states).limit_states["up"].counts
        for one in (RockingSolver(FREE), rigid, soft)
    ]
    assert counts[0] == counts[1] == (0, 6, 6) != counts[2]
    felt = soft.solve(motions[0])
    assert felt.floor_acceleration > felt.pga
    assert felt.pga.magnitude == pytest.approx(6)


def test_a_floors_motion_is_not_drawn_as_the_grounds():
    systems = {"building": storeys(3e7).system, "block": ON_FLOOR}
    case = rs.Case(
        systems=systems,
        ground_motion=rs.Accelerograms(motions=[shaking(0)]),
        analyses={"h": rs.TimeHistory(systems=["block"])},
    )
    assert rs.figures(rs.run(case))["analyses.h.0"].axes[0].get_ylabel() == "Floor (g)"


def test_uncertain_properties_form_a_hypercube_and_widen_the_fragility():
    spread = [
        rs.Uncertain(key="centre_of_mass.height", distribution="uniform", lowest="1 m", highest="2500 mm"),
        rs.Uncertain(key="mass", distribution="lognormal", dispersion=0.2),
        rs.Uncertain(key="restitution", distribution="normal", deviation=0.05, highest=0.85),
    ]
    solver = RockingSolver(attrs.evolve(FREE, restitution=0.8, uncertain=spread))
    blocks = [Population.of(solver, 50, 0).member(index).system for index in range(50)]
    assert sorted(int((block.centre_of_mass.height.magnitude - 1) / 0.03) for block in blocks) == list(range(50))
    assert np.log([block.mass.m_as("t") / 18.1 for block in blocks]).std() == pytest.approx(0.2, rel=0.05)
    assert np.mean([block.restitution for block in blocks]) == pytest.approx(
        stats.truncnorm(-3.5, 1, 0.8, 0.05).mean(), abs=1e-3
    )

    # A block lifts at g b / 2h, so the share that does follows from the distribution of h.
    analysis = rs.Incremental(intensity="pga", levels=[f"{0.51 / height} g" for height in (2.2, 1.6, 1.3)])
    found = IncrementalSolver(analysis).solve(solver, [shaking(0)] * 50, {"up": rs.LimitState(demand="uplift")})
    assert found.limit_states["up"].counts == (10, 30, 40)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"centre_of_mass": rs.CentreOfMass(offset="0.6 m")}, "centre_of_mass.offset: must be less than half"),
        ({"centre_of_mass": rs.CentreOfMass(height="4 m")}, "above the top"),
        ({"moment_of_inertia": "15000 t*m^2"}, "check its unit"),
        ({"uncertain": [rs.Uncertain(key="mas", distribution="lognormal", dispersion=0.1)]}, "did you mean 'mass'"),
        ({"uncertain": [rs.Uncertain(key="mass", distribution="normal", deviation="9 t")]}, "set lowest or highest"),
        ({"uncertain": [rs.Uncertain(key="mass", distribution="normal", deviation="1 m")]}, "uncertain.0.deviation"),
        ({"floor": rs.Floor(building="house", level=1)}, "floor.building: there is no system 'house'"),
    ],
)
def test_an_impossible_block_is_refused(changes, message):
    analyses = {"a": rs.TimeHistory(initial_rotation="1 deg")}
    assert message in faults(lambda: rs.Case(systems={"a": attrs.evolve(FREE, **changes)}, analyses=analyses))
