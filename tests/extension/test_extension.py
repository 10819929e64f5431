"""A system and an analysis from outside both packages go through TOML, run, report and baseline.

They are loaded in a process of their own, so that the other tests see only rockspec's kinds.
"""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT, G

CASE = (Path(__file__).parent / "tank.toml").read_text(encoding="utf-8")
LOAD = f"import sys; sys.path.insert(0, {str(ROOT)!r}); import tests.extension.margin, tests.extension.tank\n"


def python(code, *arguments, folder, status=0):
    command = [sys.executable, "-c", LOAD + code, *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def rockspec(*arguments, folder, case=CASE, status=0):
    (folder / "tank.toml").write_text(case, encoding="utf-8")
    return python("from rockspec.cli import main; main()", *arguments, "tank.toml", folder=folder, status=status)


def test_they_run_and_are_reported(tmp_path):
    assert "reserve: margins" in rockspec("run", folder=tmp_path)
    out = tmp_path / "results/tank"
    results = json.loads((out / "result.json").read_text(encoding="utf-8"))["results"]
    # After one sine, an undamped mode swings by 2 a Ω sin(ω T / 2) / (ω (Ω² − ω²)), which is also its peak here.
    own, pulse = math.sqrt(1.8412 * G / 2 * math.tanh(1.8412 * 1.5)), 2 * math.pi
    wave = 0.837 * 2 * own**2 / G * 2 * 0.1 * G * pulse * math.sin(own / 2) / (own * (pulse**2 - own**2))
    found = results["history"]["tank"]["motions"][0]["peak_demands"]["wave_height"]["value"]
    assert found == pytest.approx(wave, rel=0.02)
    assert results["reserve"]["tank"]["factors"] == {"spills": pytest.approx(0.3 / found, abs=0.02)}
    assert results["reserve"]["cabinet"]["factors"] == {"lifts": pytest.approx(2.5, abs=0.021)}
    page = (out / "report.html").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("reserve: margins", "<b>The margin</b>", "<b>The tank</b>", "Drawing of tank")
    )
    assert "factors.spills" in (out / "margin.csv").read_text(encoding="utf-8")


def test_a_baseline_holds_them(tmp_path):
    rockspec("check", "--update", folder=tmp_path)
    assert "as in the baseline" in rockspec("check", folder=tmp_path)
    lower = CASE.replace('"0.3 m"', '"0.27 m"')
    assert "reserve.tank.factors.spills" in rockspec("check", folder=tmp_path, case=lower, status=1)


def test_their_keys_are_checked_written_and_described(tmp_path):
    assert "did you mean 'radius'?" in rockspec(
        "validate", folder=tmp_path, case=CASE.replace("radius", "radus"), status=2
    )
    (tmp_path / "tank.toml").write_text(CASE, encoding="utf-8")
    code = """
import jsonschema, tomllib, rockspec as rs
from rockspec.files.schemas import case_schema, result_schema
case = rs.load("tank.toml")
assert rs.loads(rs.dumps(case)) == case
jsonschema.validate(tomllib.loads(rs.dumps(case)), case_schema())
jsonschema.validate(rs.run(case).to_dict(), result_schema())
"""
    python(code, folder=tmp_path)
