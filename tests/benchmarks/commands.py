"""Whole commands beside those of the first release, on that release's transformer case and the same libraries."""

import io
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks.timing import Ratio, Skipped, seconds
from tests.helpers import ROOT

RELEASE = "fe28905"


def command(source, home, *words):
    """With caches of its own in `home`."""
    folders = {"NUMBA_CACHE_DIR": home / "numba", "ROCKSPEC_CACHE_DIR": home / "cache"}
    settings = folders | {"PYTHONPATH": os.pathsep.join(map(str, (source, source / "solvers")))}
    environment = os.environ | {name: str(value) for name, value in settings.items()}
    subprocess.run(
        [sys.executable, "-m", "rockspec", *words], cwd=home, env=environment, capture_output=True, check=True
    )


def timed(source, home, words, is_first):
    if is_first:
        shutil.rmtree(home)
        home.mkdir()
    return seconds(partial(command, source, home, *words), 1)


def ratios():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        yield Skipped("whole commands", f"git does not have the release {RELEASE}")
        return
    with tempfile.TemporaryDirectory() as folder:
        release, old, new = (Path(folder) / name for name in ("release", "old", "new"))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(release, filter="data")
        for source, home in ((release, old), (ROOT, new)):  # byte code, as an installation has
            home.mkdir()
            subprocess.run(
                [sys.executable, "-m", "compileall", "-q", source / "rockspec", source / "solvers"], check=True
            )
        run = ("run", release / "cases/transformer.toml")
        for what, words, repeats, target in (
            ("first run", run, 3, 0.55),
            ("later runs", run, 5, 0.55),
            ("--help", ("--help",), 5, 0.3),
            ("--version", ("--version",), 5, 0.3),
        ):
            pairs = [
                [timed(source, home, words, what == "first run") for source, home in ((release, old), (ROOT, new))]
                for _ in range(repeats)
            ]
            theirs, ours = map(min, zip(*pairs, strict=True))
            yield Ratio(f"{what}, over the release's", ours / theirs, f"{ours:.2f} s / {theirs:.2f} s", at_most=target)
