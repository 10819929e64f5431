"""A run whose files are not written loses none of its work."""

import os
import sys

import pytest

from tests.cli.test_start import started
from tests.helpers import CASE

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")

LEVELS = (
    CASE
    + '[analyses.levels]\nkind = "incremental"\nintensity = "pga"\n'
    + 'levels = { start = "0.2 g", stop = "1 g", step = "0.2 g" }\n'
)
LISTEN = "import os, signal; signal.signal(2, signal.default_int_handler)"


def run(folder, before=""):
    (folder / "a.toml").write_text(LEVELS)
    return started("run", "a.toml", "--out", "out", "--workers", "2", before=before, cwd=folder)


def assert_goes_on(folder):
    assert not (folder / "out/result.json").exists()
    again = run(folder)
    assert again.returncode == 0 and "Resuming" in again.stderr
    assert (folder / "out/report.html").exists() and not (folder / "out/.batches").exists()


@pytest.mark.parametrize(
    "moment",
    [
        "import rockspec.report.saving as saving; saving.document_of = lambda _: signal.raise_signal(2)",
        pytest.param(
            "os.register_at_fork(after_in_parent=lambda: signal.raise_signal(2))",
            marks=pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks"),
        ),
    ],
)
def test_ctrl_c_while_the_report_is_drawn(tmp_path, moment):
    done = run(tmp_path, f"{LISTEN}; {moment}")
    assert done.returncode == 130 and done.stderr.endswith("Interrupted.\n") and "Traceback" not in done.stderr
    assert done.stdout == ""
    assert_goes_on(tmp_path)


def test_a_file_that_cannot_be_written(tmp_path):
    (tmp_path / "out/results.xlsx").mkdir(parents=True)
    done = run(tmp_path)
    assert done.returncode == 2 and "cannot be written" in done.stderr
    (tmp_path / "out/results.xlsx").rmdir()
    assert_goes_on(tmp_path)
