"""The first run keeps the other cores busy."""

import subprocess
import sys

import numba

from rockspec.cli.first_run import SmallKernels, while_compiling


def test_each_kernel_is_heard_of_once_and_none_of_its_helpers():
    heard, helper = [], numba.njit(lambda x: x + 1)
    kernel = numba.njit(lambda x: 2 * helper(x))
    with while_compiling(begins=lambda: heard.append("begins"), translates=lambda: heard.append("translates")):
        assert (kernel(1.0), kernel(2.0)) == (4.0, 6.0)
    kernel(1j)
    assert heard == ["begins", "translates"]


def test_the_second_process_compiles_what_a_run_then_loads(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numba.py").write_text("raise SystemExit('a file of the user was imported')")
    helper = SmallKernels()
    helper.start()
    assert helper._process.wait() == 0
    helper.stop()
    use = (
        "import numpy as np; from rockspec_solvers.statistics.lognormal import fit;"
        "from rockspec_solvers.motions.spectra import pseudo_accelerations;"
        "fit(np.arange(4.0), np.array([[1, 3, 6, 9], [2, 3, 7, 8]]), 10);"
        "pseudo_accelerations(np.ones((2, 50)), 0.02, np.array([0.1, 1.0]), 0.05)"
    )
    done = subprocess.run([sys.executable, "-P", "-c", use], capture_output=True, text=True, check=True)
    assert "Compiling" not in done.stderr


def test_a_second_process_that_cannot_start_is_no_error(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    helper = SmallKernels()
    helper.start()
    helper.stop()
    assert helper._process is None
