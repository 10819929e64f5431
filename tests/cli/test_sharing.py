"""The page is the same however many processes draw its figures."""

import base64
import re
import sys

import pytest

from tests.cli.test_start import started
from tests.helpers import CASE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

TWO_HISTORIES = CASE.replace("format = 1", 'format = 1\nunits = "us"') + '[analyses.again]\nkind = "time_history"\n'
TELL = "import os; os.register_at_fork(after_in_parent=lambda: print('forked', file=sys.stderr))"


def page(folder, workers, before=TELL):
    """With its pictures decoded, and without the names that matplotlib makes from the last digits of a layout."""
    (folder / "a.toml").write_text(TWO_HISTORIES)
    done = started("run", "a.toml", "--workers", str(workers), before=before, cwd=folder)
    assert done.returncode == 0 and done.stdout.count("Wrote") == 1, done.stderr
    html = (folder / "results/a/report.html").read_text()
    html = re.sub(r'base64,([^"]*)', lambda found: base64.b64decode(found[1]).decode(), html)
    return re.sub(r"\bp[0-9a-f]{10}\b", "", html), done.stderr


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    html, notices = page(tmp_path_factory.mktemp("alone"), 1)
    assert "forked" not in notices and html.count("matplotlib.axis_1") >= 2
    return html


def test_shared_figures_are_those_of_one_process(alone, tmp_path):
    html, notices = page(tmp_path, 3)
    assert "forked" in notices and html == alone


@pytest.mark.parametrize(
    "trouble",
    ["os.register_at_fork(after_in_child=lambda: os.kill(os.getpid(), 9))", "os.fork = lambda: os.stat('absent')"],
)
def test_the_figures_of_a_process_that_is_killed_or_refused_are_drawn_all_the_same(alone, tmp_path, trouble):
    assert page(tmp_path, 2, before=f"import os; {trouble}")[0] == alone


def test_a_process_with_another_thread_is_not_forked(alone, tmp_path):
    thread = "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    html, notices = page(tmp_path, 2, before=f"{TELL}; {thread}")
    assert "forked" not in notices and html == alone
