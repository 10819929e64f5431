import attrs
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io, linalg, sparse

import rockspec as rs
from rockspec.files.matrices import read_matrix
from tests.helpers import faults, shaking

MASS, STIFFNESS = np.diag([2.0, 1.0]), np.array([[500.0, -200.0], [-200.0, 200.0]])
BUILDING = rs.ShearBuilding(masses=["2 t", "1 t"], stiffnesses=["300 kN/m", "200 kN/m"], damping_ratio=0.05)
STATES = {
    "top": rs.LimitState(demand="displacement", threshold="1 m"),
    "drift": rs.LimitState(demand="drift", storey=2, threshold="1 m"),
    "sum": rs.LimitState(demand="displacement", coefficients=[-1, 1], threshold="1 m"),
    "first": rs.LimitState(demand="displacement", degree_of_freedom=1, threshold="1 m"),
}


def matrices(**changes):
    keys = {
        "mass": rs.Matrix(value=MASS, unit="t"),
        "stiffness": rs.Matrix(value=STIFFNESS, unit="kN/m"),
        "damping_ratio": 0.05,
    }
    return rs.MatrixStructure(**keys | {"influence": 1, "floors": [1, 2]} | changes)


def case_of(**systems):
    return rs.Case(
        systems=systems,
        ground_motion=rs.Accelerograms(motions=[shaking(1)]),
        limit_states=STATES,
        analyses={"h": rs.TimeHistory()},
    )


def test_one_structure_given_in_four_ways(tmp_path):
    io.mmwrite(tmp_path / "k.mtx", sparse.coo_array(STIFFNESS), symmetry="symmetric")
    (tmp_path / "m.csv").write_bytes("Mass in t\r\n2,0;0\r\n0;1,0\r\n".encode("utf-16"))
    squares, shapes = linalg.eigh(STIFFNESS, MASS)
    shapes /= shapes[-1]
    factors = shapes.T @ MASS.diagonal() / (shapes**2).T.dot(MASS.diagonal())
    np.savetxt(
        tmp_path / "shapes.csv",
        np.column_stack([[1, 2], shapes]),
        delimiter=",",
        header="DOF,Mode 1,Mode 2",
        comments="",
    )
    rows = np.column_stack([[1, 2], np.sqrt(squares) / (2 * np.pi), factors, [5, 5], [90, 10]])
    np.savetxt(
        tmp_path / "modes.csv",
        rows,
        delimiter=",",
        header="Mode,Frequency (Hz),Participation,Damping (%),Participating mass",
        comments="",
    )
    case = case_of(
        building=BUILDING,
        inline=matrices(),
        files=matrices(
            mass=rs.Matrix(path=tmp_path / "m.csv", unit="t"), stiffness=rs.Matrix(path=tmp_path / "k.mtx", unit="kN/m")
        ),
        modes=rs.ModalStructure(
            shapes=rs.Matrix(path=tmp_path / "shapes.csv"), table=tmp_path / "modes.csv", floors=[1, 2]
        ),
    )
    assert rs.loads(rs.dumps(case)) == case
    result = rs.run(case)
    peaks = [
        [peak.magnitude for peak in (one.peak_displacement, *one.peak_demands.values())]
        for part in result["h"].values()
        for one in part.motions
    ]
    np.testing.assert_allclose(peaks, [peaks[0]] * 4, rtol=1e-9)
    assert peaks[0][1] == peaks[0][2] != peaks[0][3]
    assert len(result.provenance.files) == 4
    assert "Other peaks" in rs.save_result(result, tmp_path / "out")[0].read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"stiffness": rs.Matrix(value=[[500, -200], [-210, 200]], unit="kN/m")},
            "stiffness: is not symmetric: row 1, column 2",
        ),
        (
            {"stiffness": rs.Matrix(value=[[200, -200], [-200, 200]], unit="kN/m")},
            "stiffness: is not positive definite",
        ),
        ({"mass": rs.Matrix(value=[[1, 0], [0, 0]], unit="t")}, "mass: is not positive definite: entry 2"),
        ({"mass": rs.Matrix(value=MASS)}, "mass.unit: missing"),
        ({"mass": rs.Matrix(value=MASS, unit="kN")}, "a mass"),
        ({"stiffness": rs.Matrix(value=np.eye(3), unit="kN/m")}, "3 by 3, not 2 by 2"),
        (
            {"damping": rs.Matrix(value=[[9, 0], [0, 0.1]], unit="kN*s/m"), "damping_ratio": None},
            "not classical: it couples modes",
        ),
        ({"influence": [1, 1, 1]}, "3 entries for 2"),
        ({"floors": [1, 3]}, "floors"),
    ],
)
def test_unusable_matrices_are_refused_with_the_cause(changes, message):
    assert message in faults(matrices, **changes)


def test_modes_of_one_frequency_may_have_any_damping_between_them():
    twin = matrices(
        mass=rs.Matrix(value=np.eye(2), unit="t"),
        stiffness=rs.Matrix(value=100 * np.eye(2), unit="kN/m"),
        damping=rs.Matrix(value=[[2, 1], [1, 2]], unit="kN*s/m"),
        damping_ratio=None,
    )
    ours, single = (
        rs.run(attrs.evolve(case_of(a=BUILDING), systems={"a": system}, limit_states={}))["h"]["a"].motions[0]
        for system in (twin, rs.Oscillator(period=f"{np.pi / 5} s", damping_ratio=0.15))
    )
    assert ours.peak_displacement.magnitude == pytest.approx(single.peak_displacement.magnitude)


def test_places_and_files_are_checked_before_anything_runs(tmp_path):
    assert "limit_states.drift.storey: in 'a': there are only 1 storeys" in faults(
        case_of, a=attrs.evolve(BUILDING, masses="1 t", stiffnesses="1 kN/m")
    )
    np.savetxt(tmp_path / "k.csv", [[1, 2], [3, 4]])
    case = case_of(a=matrices(stiffness=rs.Matrix(path=tmp_path / "k.csv", unit="kN/m")))
    assert "systems.a.stiffness: is not symmetric" in faults(rs.run, case)
    assert "the limit is 2,000" in faults(
        read_matrix, "%%MatrixMarket matrix coordinate real general\n99999999 99999999 1\n1 1 1\n"
    )


def test_entries_without_a_banner():
    assert read_matrix("2 2 3\n1 1 5\n2 1 -2\n2 2 3\n").tolist() == [[5, -2], [-2, 3]]
    assert read_matrix("2 2 2\n2 1 1\n2 1 5\n").shape == (3, 3)


@settings(max_examples=200)
@given(
    st.sampled_from(
        [
            "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 5\n2 1 -2\n2 2 2\n",
            "%%MatrixMarket matrix array real general\n2 1\n1\n2\n",
            "5,-2\n-2,2\n",
        ]
    ),
    st.data(),
)
def test_a_damaged_matrix_gives_numbers_or_our_error(text, data):
    at = data.draw(st.integers(0, len(text)))
    text = text[:at] + data.draw(st.text("0139-. ,e\n", max_size=3)) + text[at + data.draw(st.integers(0, 4)) :]
    try:
        assert read_matrix(text).ndim == 2
    except rs.InputError as error:
        assert error.faults
