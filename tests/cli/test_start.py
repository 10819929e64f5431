"""What makes the command start quickly changes no result."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import rockspec as rs
from rockspec.cli.starting import Meanwhile
from rockspec.files.caches import cached_arrays
from tests.benchmarks.timing import Skipped, against
from tests.helpers import CASE


def started(*words, before="", **keys):
    script = f"import sys, atexit, rockspec.cli; {before}; rockspec.cli.main()".replace("; ;", ";")
    return subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, check=False, **keys)


@pytest.mark.parametrize("words", [["--help"], ["--version"], ["run", "--help"]])
def test_help_imports_no_science(words):
    done = started(*words, before="atexit.register(lambda: print(*sys.modules))")
    assert done.returncode == 0 and "typer" in done.stdout.split()
    assert not {"numpy", "pint", "numba", "rockspec.model"} & set(done.stdout.split())


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("module", ["typer", "numpy._core", "pint.facets", "numba.core", "matplotlib.axes"])
def test_ctrl_c_within_an_import_prints_no_traceback(module, tmp_path):
    (tmp_path / "a.toml").write_text(CASE)
    hook = (
        f"lambda event, about: event == 'import' and about[0] == {module!r} and signal.raise_signal({signal.SIGINT:d})"
    )
    before = f"import signal; signal.signal(2, signal.default_int_handler); sys.addaudithook({hook})"
    done = started("run", "a.toml", before=before, cwd=tmp_path)
    assert done.returncode == 130 and "Traceback" not in done.stderr


def test_a_run_without_a_report_imports_no_matplotlib(tmp_path):
    (tmp_path / "a.toml").write_text(CASE)
    done = started("run", "a.toml", "--no-report", before="atexit.register(lambda: print(*sys.modules))", cwd=tmp_path)
    assert done.returncode == 0 and "numba" in done.stdout.split() and "matplotlib" not in done.stdout.split()


@pytest.mark.filterwarnings("error")
def test_an_early_import_is_tried_once_and_fails_quietly():
    tries = []
    early = Meanwhile(lambda: tries.append(1) or 1 / 0)
    early.wait()
    early.start()
    early.start()
    early.wait()
    assert tries == [1]


def test_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("ROCKSPEC_CACHE_DIR", str(tmp_path))
    made = []

    def read():
        return cached_arrays("a", lambda: made.append(1) or {"x": np.arange(999.0)})["x"].tolist()

    assert read() == read() == list(range(999)) and len(made) == 1
    whole = (tmp_path / "a.npz").read_bytes()
    for damaged in (b"", whole[:4000], whole[:4000] + b"?" + whole[4001:]):
        (tmp_path / "a.npz").write_bytes(damaged)
        assert read() == list(range(999))
    assert len(made) == 4


def test_cached_records_are_those_of_the_package(far_field, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    for folder in (tmp_path, tmp_path, tmp_path / "file/unwritable"):
        monkeypatch.setenv("ROCKSPEC_CACHE_DIR", str(folder))
        assert rs.read_motions(rs.FemaP695(set="far_field")) == far_field


def test_the_command_runs_with_a_damaged_cache_of_units(tmp_path):
    (tmp_path / "a.toml").write_text(CASE)
    keys = {"cwd": tmp_path, "env": os.environ | {"ROCKSPEC_CACHE_DIR": str(tmp_path / "cache")}}
    assert started("validate", "a.toml", **keys).returncode == 0
    files = [path for path in Path(tmp_path, "cache").rglob("*") if path.is_file()]
    for path in files:
        path.write_bytes(path.read_bytes()[:20])
    assert files and started("validate", "a.toml", **keys).stdout.startswith("valid")


def test_a_benchmark_names_a_peer_that_will_not_load():
    found = against("no_such_peer", "a ratio", None)
    assert isinstance(found, Skipped) and "no_such_peer will not load" in found.why
