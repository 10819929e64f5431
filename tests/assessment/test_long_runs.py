"""A cluster on this machine, a lost one, an interruption, and work that is too much."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, Future
from contextlib import nullcontext
from pathlib import Path

import attrs
import pytest
from typer.testing import CliRunner

import rockspec as rs
from rockspec.assessment import clusters
from rockspec.cli.app import app
from tests.helpers import FREE, ISOLATED, ROOT, faults

CASE = rs.Case(
    systems={"free": FREE, "isolated": ISOLATED},
    ground_motion=rs.NearFault(magnitudes=[6], distances=["5 km"]),
    limit_states={"tilt": rs.LimitState(demand="rotation", threshold="1 deg")},
    analyses={
        "i": rs.Incremental(intensity="pga", levels=["0.4 g", "0.8 g", "1.2 g"], samples=40),
        "m": rs.MonteCarlo(samples=200),
        "s": rs.Scenarios(samples=8),
        "h": rs.TimeHistory(),
    },
)


def other_families():
    joints = rs.Joints(normal_stiffness="1 GPa/m", shear_stiffness="1 GPa/m", friction_angle="37 deg")
    column = rs.Column(drums=2, shaft_height="4 m", base_diameter="1 m", density="2.7 t/m^3", joints=joints)
    fault = rs.NearFault(magnitudes=[5.5], distances=["10 km"], horizontal_components=2)
    yield rs.Case(title="column", systems={"it": column}, ground_motion=fault, analyses={"s": rs.Scenarios(samples=8)})
    box = rs.Block(width="0.7 m", depth="0.7 m", height="0.9 m", mass="1 t", friction=0.6)
    statue = rs.Mesh(path=str(ROOT / "cases/statue.obj"), unit="mm", mass="120 kg", ensemble=2, stands_on="box")
    bodies = {"box": box, "statue": statue, "slider": FREE.changed(friction=0.2)}
    analyses = {"i": rs.Incremental(intensity="pga", levels=["0.3 g"], samples=8), "h": rs.TimeHistory()}
    yield CASE.changed(title="bodies", systems=bodies, ground_motion=fault, hazard=None, analyses=analyses)
    for name in ("marble-blocks", "isolated-building", "six-storey-frame"):
        case = rs.load(ROOT / f"cases/{name}.toml")
        analyses = {
            key: rs.MonteCarlo(samples=64) if isinstance(one, rs.MonteCarlo) else one
            for key, one in case.analyses.items()
        }
        states = {key: state.changed(target=None) for key, state in case.limit_states.items()}
        yield case.changed(systems=dict([*case.systems.items()][:1]), analyses=analyses, limit_states=states, expect=())


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_gives_the_same_numbers_even_when_a_worker_dies(tmp_path):
    distributed = pytest.importorskip("distributed")
    expected = rs.run(CASE)
    keys = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, local_directory=tmp_path, **keys) as cluster:
        with distributed.Client(cluster) as client:
            victims = list(client.run(os.getpid).values())[:1]

            def kill_one(label, done, total):
                if victims:
                    os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

            assert rs.run(CASE, executor=client, progress=kill_one).to_json() == expected.to_json()
            assert not victims
        rs.save(CASE, tmp_path / "a.toml")
        options = ["--scheduler", cluster.scheduler_address, "--out", str(tmp_path / "out"), "--no-report"]
        assert (
            CliRunner().invoke(app, ["run", str(tmp_path / "a.toml"), *options], catch_exceptions=False).exit_code == 0
        )
        with distributed.Client(cluster) as client:
            for case in other_families():
                with distributed.get_task_stream(client) as stream:
                    assert rs.run(case, executor=client).to_json() == rs.run(case).to_json(), case.title
                assert stream.data, case.title
    assert (tmp_path / "out/result.json").read_text(encoding="utf-8") == rs.run(tmp_path / "a.toml").to_json()


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_an_interrupted_command_leaves_only_whole_batches(tmp_path):
    rs.save(attrs.evolve(CASE, analyses={"m": rs.MonteCarlo(samples=5_000_000)}), tmp_path / "a.toml")
    start = "import signal; signal.signal(2, signal.default_int_handler); from rockspec.cli import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", start, "run", "a.toml"], cwd=tmp_path, stderr=subprocess.PIPE
    ) as child:
        try:
            while not list(tmp_path.rglob("*.batches/*.batches")) and child.poll() is None:
                time.sleep(0.05)
            child.send_signal(signal.SIGINT)
            assert b"Traceback" not in child.communicate(timeout=60)[1]
        finally:
            child.kill()
    assert child.returncode == 130
    assert {path.suffix for path in (tmp_path / "results").rglob("*") if path.is_file()} == {".batches"}


def test_absurd_work_and_memory_are_refused_with_an_estimate():
    column = rs.load(ROOT / "cases/parthenon-column.toml")
    assert " days on 2 workers" in faults(
        rs.run, attrs.evolve(column, analyses={"m": rs.MonteCarlo(samples=10**7)}), workers=2
    )
    blocks = {str(n): attrs.evolve(FREE, mass=f"{n + 1} t") for n in range(50)}
    assert " GB of histories" in faults(
        rs.run, attrs.evolve(CASE, systems=blocks, analyses={"h": rs.TimeHistory(samples=5000)})
    )


class FailingClient:
    """A cluster that runs some batches, and then fails in one of the ways in which Dask does."""

    def __init__(self, fault):
        self.fault, self.left = fault, 6

    def get_executor(self, *, pure):
        return self

    def nthreads(self, *, callback_timeout):
        if self.left < 0 and self.fault in ("silent", "closed"):
            raise TimeoutError
        return {} if self.left < 0 and self.fault == "deserted" else {"worker": 1}

    def submit(self, batch):
        future = Future()
        self.left -= 1
        if self.left >= 0:
            future.set_result(batch())
        elif self.fault == "cancelled":
            future.cancel()
        elif self.fault == "killed":
            future.set_exception(type("KilledWorker", (Exception,), {})())
        elif self.fault == "closed":
            raise RuntimeError("Client is closed")
        return future


SMALL = attrs.evolve(CASE, systems={"free": FREE}, analyses={"i": CASE.analyses["i"].changed(samples=80)})


@pytest.fixture
def impatient(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(clusters, "PATIENCE", 0.05)
    monkeypatch.setattr(clusters, "POLLING", 0.01)
    rs.save(SMALL, "a.toml")


def command(*words):
    return CliRunner().invoke(app, words, catch_exceptions=False)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("silent", "scheduler was lost"),
        ("closed", "scheduler was lost"),
        ("cancelled", "scheduler was lost"),
        ("deserted", "no workers left"),
        ("killed", "short of memory"),
    ],
)
def test_a_lost_cluster_ends_in_a_message_and_keeps_the_finished_batches(
    fault, message, impatient, monkeypatch, caplog
):
    monkeypatch.setattr(clusters, "connected", lambda _: nullcontext(FailingClient(fault)))
    done = command("run", "a.toml", "--scheduler", "127.0.0.1:1")
    assert done.exit_code == 3
    assert message in done.output and "batches are kept" in done.output
    assert command("run", "a.toml", "--no-report").exit_code == 0
    assert "Resuming from 6 finished batches" in caplog.text
    assert Path("results/a/result.json").read_text(encoding="utf-8") == rs.run("a.toml").to_json()


def test_a_check_on_a_lost_cluster_is_an_error_and_no_failure(impatient, monkeypatch):
    monkeypatch.setattr(clusters, "connected", lambda _: nullcontext(FailingClient("deserted")))
    done = command("check", "a.toml", "--update", "--junit", "junit.xml", "--scheduler", "127.0.0.1:1")
    assert done.exit_code == 3
    assert 'errors="1"' in Path("junit.xml").read_text(encoding="utf-8")
    assert not Path("a.baseline.json").exists()


@pytest.mark.filterwarnings("ignore")
def test_dask_itself_without_workers_and_without_a_scheduler(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(clusters, "POLLING", 0.05)
    keys = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0", "processes": False}
    keys |= {"worker_dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=1, **keys) as cluster, distributed.Client(cluster) as client:
        deserted, orphaned = clusters.Cluster(client), clusters.Cluster(client)
        assert deserted.submit(abs, -1).result(timeout=60) == 1
        cluster.scale(0)
        while client.nthreads():
            time.sleep(0.02)
        with monkeypatch.context() as patch:
            patch.setattr(clusters, "PATIENCE", 1.5)
            with pytest.raises(BrokenExecutor, match="no workers left"):
                deserted.submit(abs, -2).result(timeout=60)
            waiting = orphaned.submit(abs, -3)
            cluster.close()
            with pytest.raises(BrokenExecutor, match="scheduler was lost"):
                waiting.result(timeout=60)
