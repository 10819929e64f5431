"""What a killed run leaves, and names that differ only in letter case."""

import os
import sys
from pathlib import Path

import attrs
import pytest

import rockspec as rs
from rockspec.files import checkpoints, leftovers
from rockspec.files.baselines import baseline_path
from rockspec.files.checkpoints import Checkpoints
from rockspec.files.exports import write_folder
from rockspec.files.naming import folder_for
from rockspec.files.output import write_files
from tests.helpers import ANCHORED, BOLTED_CASE, faults

DRAFT = f".{'0' * 32}.part"
with_locks = pytest.mark.skipif(sys.platform == "win32", reason="folders have no locks")


def names(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def cut_short(folder, key, owner):
    with pytest.raises(KeyboardInterrupt), Checkpoints(folder, key * 32, owner) as saved:
        checkpoints.Resuming(Immediate(), saved, "a", "s").submit(abs, -1)
        raise KeyboardInterrupt


class Immediate:
    def submit(self, function, *arguments):
        future = checkpoints.Future()
        future.set_result(function(*arguments))
        return future


@with_locks
def test_drafts_of_a_killed_run_go_and_the_files_of_the_user_stay(tmp_path):
    own = {"notes.part", ".mine.part", "histories/mine.csv"}
    (tmp_path / "histories").mkdir()
    for name in (*own, DRAFT, f"histories/{DRAFT}"):
        (tmp_path / name).write_text("")
    write_folder(tmp_path, [("a.csv", "1")])
    assert names(tmp_path) == own | {"a.csv", ".rockspec-files"}


def test_drafts_of_a_run_that_is_going_stay(tmp_path):
    def slowly():
        yield tmp_path / "first.csv", "1"
        write_folder(tmp_path, [("other.csv", "2")])
        yield tmp_path / "last.csv", "3"

    write_files(slowly())
    assert names(tmp_path) == {"first.csv", "other.csv", "last.csv", ".rockspec-files"}


def test_without_locks_only_old_drafts_go(tmp_path, monkeypatch):
    def unsupported(folder, held, *, alone):
        raise OSError

    monkeypatch.setattr(leftovers, "_lock", unsupported)
    fresh = DRAFT.replace("0", "1")
    for name in (DRAFT, fresh):
        (tmp_path / name).write_text("")
    os.utime(tmp_path / DRAFT, (0, 0))
    write_files([(tmp_path / "a.csv", "1")])
    assert names(tmp_path) == {fresh, "a.csv"}


@with_locks
def test_stale_batches_go_but_not_those_of_another_case(tmp_path):
    cut_short(tmp_path, "1", "other.toml")
    (tmp_path / "mine.batches").write_text("")
    kept = names(tmp_path)
    cut_short(tmp_path, "2", "a.toml")
    for name in (DRAFT, f"{'3' * 32}-{'4' * 32}.batches"):
        (tmp_path / name).write_text("")
    with Checkpoints(tmp_path, "5" * 32, "a.toml"):
        assert len(names(tmp_path)) == 4
    assert names(tmp_path) == kept


def test_batches_of_a_run_that_is_going_stay(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoints, "SAVING_INTERVAL", -1)
    with Checkpoints(tmp_path / "kept", "1" * 32, "a.toml") as going:
        checkpoints.Resuming(Immediate(), going, "a", "s").submit(abs, -1)
        with Checkpoints(tmp_path / "kept", "2" * 32, "a.toml"):
            pass
        assert len(names(tmp_path)) == 1
    assert not (tmp_path / "kept").exists()


def test_systems_that_differ_in_letter_case_have_their_own_files(tmp_path):
    analyses = {**BOLTED_CASE.analyses, "h": rs.TimeHistory(motions=["noise 1"])}
    case = attrs.evolve(BOLTED_CASE, systems={"Pump": ANCHORED, "pump": ANCHORED}, analyses=analyses)
    written = [path.as_posix().casefold() for path in rs.save_result(rs.run(case), tmp_path, report=False)]
    assert len(set(written)) == len(written)
    assert sum(name.endswith(".xml") for name in written) == sum("/histories/" in name for name in written) == 2


def test_two_files_that_would_be_one_are_refused(tmp_path):
    assert "would be one file" in faults(write_folder, tmp_path, [("A.csv", "1"), ("a.csv", "2")])
    assert names(tmp_path) == set()


def test_a_new_file_is_not_removed_under_its_old_spelling(tmp_path):
    write_folder(tmp_path, [("A.csv", "1")])
    if not (tmp_path / "a.csv").exists():  # as it would on Windows and macOS
        (tmp_path / "A.csv").unlink()
        (tmp_path / "A.csv").symlink_to("a.csv")
    write_folder(tmp_path, [("a.csv", "2")])
    assert (tmp_path / "A.csv").read_text() == "2"


def test_a_folder_that_is_spelt_otherwise_is_not_taken(tmp_path, monkeypatch):
    (tmp_path / "results/pump").mkdir(parents=True)
    (tmp_path / "pump.toml").write_text("")
    monkeypatch.setattr(Path, "exists", lambda path: os.path.exists(path.with_name(path.name.lower())))
    results = tmp_path / "results"
    assert folder_for(tmp_path / "PUMP.toml", results) == results / "pump"  # the same file, typed otherwise
    assert folder_for(tmp_path / "elsewhere/Pump.toml", results).name.startswith("Pump-")


def test_cases_that_differ_in_their_ending_have_their_own_baselines(tmp_path):
    cases = [tmp_path / name for name in ("a.toml", "a.TOML", "a.v2")]
    for case in cases:
        case.write_text("")
    assert baseline_path(cases[0]).name == "a.baseline.json"
    assert len(set(map(baseline_path, cases))) == len(names(tmp_path))
