"""Columns: against statics, the rigid block, Coulomb sliding and an independent discrete-element program."""

import math

import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rockspec as rs
from rockspec_solvers.column import ColumnSolver, rest
from rockspec_solvers.column.kernel import OFFSETS, TOP_X, State, advance
from rockspec_solvers.column.lanes import LANES, POSITION, rows_of
from rockspec_solvers.column.solver import prepared
from rockspec_solvers.column.stack import contact_rings, gyration_factor
from rockspec_solvers.motions.waveform import waveform
from rockspec_solvers.rocking import RockingSolver
from tests.helpers import ROOT, G, faults, motion, shaking

PRONAOS = rs.load(ROOT / "cases/parthenon-column.toml").systems["pronaos"]
SMALL = attrs.evolve(PRONAOS, drums=3, shaft_height="7 m")


def pulse(velocity, azimuth=0.15):
    keys = {"period": "2.5 s", "oscillation": 1.8, "time": "3 s", "azimuth": f"{azimuth} rad"}
    return rs.Pulse(shape="mavroeidis_papageorgiou", amplitude=f"{velocity} m/s", **keys)


def pushed(column, acceleration, damping=0.0):
    """Readings every 20 steps under a ground acceleration along x, which is a function of time and its end."""
    setup, (function, duration) = prepared(column)[0], acceleration
    time = np.arange(20 * round(duration / setup.step / 20)) * setup.step
    ground = np.zeros((time.size, 3 * LANES))
    ground[:, 0] = function(time)
    state = State(*(rows.copy() for rows in setup.start))
    return time[::20], advance(setup.stack, state, ground, setup.step, 20, damping, 1)[:, 0]


def ramp(level, rise, duration):
    return lambda time: level * G * np.sin(np.pi / 2 * np.minimum(time / rise, 1)), duration


@given(st.integers(2, 8), st.integers(3, 48))
def test_a_contact_rule_has_the_polygons_area_and_second_moment(count, sides):
    radii, weights = contact_rings(count, sides).T
    assert (weights.sum(), weights @ radii**2 / 2) == pytest.approx((1, gyration_factor(sides)))


def test_mass_settlement_and_period_equal_hand_calculation():
    found = ColumnSolver(PRONAOS).properties
    assert found.mass.magnitude == pytest.approx(45517.1, rel=1e-5)
    assert found.settlement.m_as("mm") == pytest.approx(1.772081 * G / 9.81, rel=1e-6)
    assert found.first_period.magnitude == pytest.approx(0.9235, rel=1e-4)
    assert found.rigid_uplift_acceleration.magnitude / G == pytest.approx(0.1701, abs=1e-4)


def test_the_kernel_sinks_to_that_settlement_and_sways_at_that_period():
    setup, period = prepared(PRONAOS)
    state = rest.placed(setup.stack, np.zeros(13))
    rest.relax(setup.stack, state, setup.step, 0.3)
    assert setup.stack.heights[-1] - rows_of(state.bodies, POSITION)[-1, 2, 0] == pytest.approx(1.77148e-3, rel=1e-4)
    time, readings = pushed(PRONAOS, (lambda t: 0.01 * np.sin(np.pi * t / 0.5) ** 2 * (t < 0.5), 12))
    top = readings[:, TOP_X]
    rises = time[1:][(top[:-1] < 0) & (top[1:] >= 0) & (time[1:] > 1)]
    assert np.diff(rises).mean() == pytest.approx(period, rel=2e-3)


def test_a_steady_load_gives_the_static_sway_and_no_creep():
    _, gentle = pushed(PRONAOS, ramp(0.02, 2, 8), damping=6)
    assert -1e3 * gentle[-1, TOP_X] == pytest.approx(6.11, rel=2e-3)
    time, hard = pushed(PRONAOS, ramp(0.1, 6, 30), damping=3)
    assert -1e3 * hard[-1, TOP_X] == pytest.approx(59.1, rel=0.05)  # 30 points stand for a joint that is half open
    assert np.ptp(hard[time > 20, OFFSETS:], axis=0).max() < 1e-7  # m; the joints jitter by 2e-8 without drifting


def test_one_drum_slides_as_coulomb_says():
    joints = attrs.evolve(PRONAOS.joints, friction_angle=f"{math.atan(0.2)} rad")
    slab = rs.Column(drums=1, shaft_height="0.3 m", base_diameter="1.5 m", density="2750 kg/m^3", joints=joints)
    push = attrs.evolve(motion(np.full(1001, 0.3 * G), 0.001), azimuth="0.4 rad")
    slip = (0.3 - 0.2) * G / 2 * 0.3 / 0.2
    assert ColumnSolver(slab).solve(push).dislocation * 1.5 == pytest.approx(slip, rel=0.01)


def test_one_stiff_drum_is_a_rigid_block():
    joints = rs.Joints(normal_stiffness="300 GPa/m", shear_stiffness="300 GPa/m", friction_angle="50 deg")
    keys = {"density": "2500 kg/m^3", "joints": joints, "base_diameter": f"{math.sqrt(2)} m"}
    prism = ColumnSolver(rs.Column(drums=1, sides=4, shaft_height="4 m", **keys))
    kick = rs.Pulse(shape="half_sine", amplitude="0.4 g", period="1 s", azimuth="45 deg")
    ours, rigid = prism.solve(kick).history, RockingSolver(rs.Block(width="1 m", height="4 m", mass="10 t")).solve(kick)
    tilt, lean = rigid.peak_rotation.magnitude, -(ours.top_x + ours.top_y)
    assert lean.max() == pytest.approx(2 * math.sin(tilt) + 0.5 * (1 - math.cos(tilt)), rel=0.03)
    landing = ours.time[lean.argmax() + np.argmax(lean[lean.argmax() :] < 0)]
    assert landing.magnitude == pytest.approx(rigid.history.impact_times[0].magnitude, rel=0.015)

    def slow(level):
        ground = motion(level * G * np.sin(np.pi / 2 * np.minimum(np.arange(900) / 500, 1)))
        return prism.solve(attrs.evolve(ground, azimuth="45 deg")).toppled

    assert (slow(0.24), slow(0.255)) == (False, True)


@pytest.mark.parametrize(("velocity", "top"), [(0.2, 0.0113), (0.4, 0.1951), (0.6, 0.6155)])
def test_pulses_agree_with_an_independent_program_and_keep_their_energy(velocity, top):
    response = ColumnSolver(PRONAOS).solve(pulse(velocity))
    assert response.top_displacement == pytest.approx(top, rel=0.01)
    assert response.energy_error < 0.01
    assert np.abs(response.history.top_y).max() > 0.1 * top


def test_a_strong_pulse_brings_it_down():
    response = ColumnSolver(PRONAOS).solve(
        pulse(1.2), limit_states={"a": rs.LimitState(demand="dislocation", threshold=1)}
    )
    assert (response.collapse, response.top_displacement, dict(response.limit_states)) == ("total", None, {"a": True})
    assert response.toppling_time.magnitude == pytest.approx(4.10, abs=0.03)


def test_a_slender_top_falls_alone():
    drums = [rs.Drum(height="0.5 m")] * 3 + [rs.Drum(height="2 m", base_diameter="0.2 m", top_diameter="0.2 m")]
    column = rs.Column(drums=drums, base_diameter="2 m", density="2750 kg/m^3", joints=PRONAOS.joints)
    response = ColumnSolver(column).solve(pulse(0.8))
    assert (response.collapse, response.collapse_joint) == ("local", 4)


def test_a_poor_energy_balance_and_a_plane_motion_are_warned_of(monkeypatch):
    step = ColumnSolver(SMALL).properties.time_step
    monkeypatch.setattr("rockspec_solvers.column.solver.POOR_BALANCE", 0.002)
    coarse, fine = (ColumnSolver(attrs.evolve(SMALL, time_step=step * share)).solve(pulse(0.7)) for share in (2.3, 0.2))
    assert coarse.energy_error > 20 * fine.energy_error
    assert "energy balance" in coarse.warnings[0]
    assert fine.warnings == ()
    assert "azimuth" in ColumnSolver(SMALL).solve(pulse(0.1, math.pi / 10)).warnings[-1]
    assert "not stable" in faults(prepared, attrs.evolve(PRONAOS, time_step="1.5 ms"))


@settings(max_examples=4)
@given(st.floats(0.02, 0.3), st.integers(1, 9))
def test_turning_the_motion_by_a_side_or_splitting_it_in_two_changes_nothing(azimuth, sides):
    solver, ground = ColumnSolver(attrs.evolve(SMALL, capital=None)), shaking(2, 0.6, 300)
    parts = [share(azimuth) * ground.acceleration for share in (math.cos, math.sin)]
    variants = (
        attrs.evolve(ground, azimuth=f"{azimuth} rad"),
        attrs.evolve(ground, azimuth=f"{sides * math.pi / 5 - azimuth} rad"),
        attrs.evolve(ground, acceleration=parts[0], across=parts[1]),
    )
    tops = [solver.solve(variant).top_displacement for variant in variants]
    assert tops == pytest.approx([tops[0]] * 3, rel=1e-4)


def test_a_history_is_the_same_in_any_lane():
    solver, ground = ColumnSolver(SMALL), pulse(1.0)
    scales = np.linspace(2.5, 0.2, LANES + 3)
    batch = solver.peaks(waveform(ground), scales).demands
    assert 0 < np.isinf(batch["toppling"]).sum() < scales.size
    for index in (LANES - 1, LANES, LANES + 2):
        alone = solver.solve(ground, scale=scales[index])
        assert (alone.top_displacement, alone.dislocation) == (
            batch["top_displacement"][index],
            batch["dislocation"][index],
        )


def test_steady_vertical_acceleration_acts_as_weight():
    lift = np.minimum(np.arange(400) / 200, 1) * 0.5 * G
    ground = attrs.evolve(motion(0 * lift), vertical={"value": lift, "unit": "m/s^2"})
    solver = ColumnSolver(SMALL)
    faces = solver.solve(ground).faces
    sunk = faces[0, -1, 0, 2] - faces[50:75, -1, 0, 2].mean()
    assert sunk == pytest.approx(0.5 * solver.properties.settlement.magnitude, rel=0.02)


def test_an_offset_stays_and_shrinks_the_joint():
    drums = {"drums": 2, "shaft_height": "1 m", "base_diameter": "1 m", "density": "2750 kg/m^3", "sides": 20}
    whole = rs.Column(joints=PRONAOS.joints, **drums)
    shifted = attrs.evolve(whole, offsets=[rs.Offset(joint=2, distance="0.2 m", azimuth="1 rad")])
    response = ColumnSolver(shifted).solve(motion([0, 0.01, 0]))
    assert response.joint_dislocations == pytest.approx([0, 0.2], abs=1e-4)

    # On a rigid plane over the lens of two circles, the closure under the load is W (1/A + e²/I) / k.
    x, y = np.meshgrid(*[np.linspace(-0.6, 0.6, 1200)] * 2)
    radius = 0.5 * math.sqrt(20 * math.sin(math.pi / 10) / (2 * math.pi))
    lens = x[(np.hypot(x - 0.1, y) < radius) & (np.hypot(x + 0.1, y) < radius)]
    area, weight = lens.size * (1.2 / 1199) ** 2, ColumnSolver(whole).properties.mass.magnitude * G / 2
    lower, upper = response.faces[0]
    closure = 0.5 - (upper[0] - lower[0]) @ lower[3]
    assert closure == pytest.approx(weight / 1e9 / area * (1 + 0.01 / (lens**2).mean()), rel=0.03)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shaft_height": None}, "shaft_height: missing"),
        ({"drums": [rs.Drum(height="1 m")]}, "add up to 1 m"),
        ({"drums": 2.5}, "whole number"),
        ({"offsets": [rs.Offset(joint=14, distance="1 cm")]}, "only 13 joints"),
        ({"joints": attrs.evolve(PRONAOS.joints, normal_stiffness="1 MPa/m")}, "buckles"),
        ({"offsets": [rs.Offset(joint=j, distance="0.3 m") for j in range(2, 8)]}, "would fall"),
    ],
)
def test_an_impossible_column_is_refused(changes, message):
    assert message in faults(lambda: prepared(attrs.evolve(PRONAOS, **changes)))


def test_it_runs_in_every_analysis_and_report(tmp_path):
    listed = attrs.evolve(SMALL, drums=[rs.Drum(height="3 m"), rs.Drum(height="4 m", top_diameter="1.3 m")])
    case = rs.Case(
        systems={"column": listed},
        ground_motion=rs.NearFault(magnitudes=[6], distances=["5 km"], horizontal_components=2, vertical=True),
        limit_states={"top": rs.LimitState(demand="top_displacement", threshold="5 %")},
        analyses={
            "h": rs.TimeHistory(samples=4),
            "m": rs.MonteCarlo(samples=4),
            "i": rs.Incremental(intensity="pgv", levels=["0.02 m/s", "1.5 m/s"], samples=2),
        },
    )
    assert rs.loads(rs.dumps(case)) == case
    result = rs.run(case)
    tops = [one.top_displacement for one in result["h"]["column"].motions]
    assert result["m"]["column"].demands["top_displacement"].mean == pytest.approx(np.mean(tops))
    assert list(result["i"]["column"].limit_states["top"].counts) == [0, 2]
    assert "in real time" in rs.save_result(result, tmp_path)[0].read_text(encoding="utf-8")
