"""A real Dask cluster on loopback, whose processes work in a folder without the inputs."""

import logging
import os
import socket
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from logging.handlers import BufferingHandler
from pathlib import Path
from types import SimpleNamespace

import pytest

import stabrad
import stabrad.plugin
from lines import hard_line
from stabrad._batch.pools import cluster as backend
from stabrad._hooks.registry import find_hooks

pytest.importorskip("distributed")

from benchmarks.loopback import children, cluster, have_ended, started, wait_for, whole_rows

OUT = Path("r.jsonl")
IMPATIENT = """
from stabrad._batch.pools import cluster
from stabrad._cli.main import main
cluster._SECONDS_TO_CONNECT = 0.5
raise SystemExit(main())
"""


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("cluster"), workers=2) as found:
        yield found


def crews(dask):
    return [child for worker in dask.workers if worker.poll() is None for child in children(worker)]


@pytest.mark.usefixtures("add_plugin")
def test_a_killed_worker_loses_no_row_and_a_crash_blames_no_other(save, dask, tmp_path):
    def assignment(instance):
        if "crash" in instance.extras:
            os._exit(3)
        if "hold" in instance.extras and not (tmp_path / "holder").exists():
            (tmp_path / "pid").write_text(str(os.getppid()))
            (tmp_path / "pid").rename(tmp_path / "holder")
            threading.Event().wait()
        return find_hooks("salbp2").stabrad_assignment(instance=instance)

    def kill_the_holder():
        wait_for(Path("holder").exists)
        [victim] = [each for each in dask.workers if each.pid == int(Path("holder").read_text())]
        orphans = children(victim)
        victim.kill()
        return orphans

    stabrad.register("moody", assignment=assignment, objective=stabrad.plugin.LargestLoad)
    kinds = ["a", "b", "hold", "c", "crash", "d"]
    files = [save(f"{kind}.json", stations=3, extras={kind: 1}) for kind in kinds]
    with ThreadPoolExecutor() as threads:
        killing = threads.submit(kill_the_holder)
        result = stabrad.batch(files, OUT, "moody", tolerance=1, scheduler=dask.address)
    wait_for(lambda: have_ended(killing.result()))
    assert sorted(row["file"] for row in whole_rows(OUT)) == sorted(files)
    assert [worker.poll() is None for worker in dask.workers].count(True) == 1
    for file, row in zip(files, result.rows, strict=True):
        if file == "crash.json":
            assert "exit status 3" in row["reason"]
        else:
            expected = stabrad.radius(stabrad.read(file), "salbp2", tolerance=1)
            assert (row["status"], row["radius"]) == ("exact", str(expected.radius))


def test_a_killed_command_frees_the_cluster_and_resumes_on_the_pool(save, dask):
    files = [save("easy.json", stations=2), save("hard.json", hard_line())]
    flags = ["--out", OUT, "--jobs", 1, "--time-limit", "inf", "--scheduler", dask.address]
    with started("stabrad", "batch", *files, *flags):
        wait_for(lambda: whole_rows(OUT))
        spent = {process: process.cpu_times().user for process in crews(dask)}
        wait_for(lambda: any(p.cpu_times().user > spent.get(p, 0) + 0.2 for p in crews(dask)))
    wait_for(lambda: have_ended(crews(dask)))
    assert stabrad.batch("easy.json", OUT).reused == 1


def test_a_lost_scheduler_gets_one_error_and_the_rows_are_kept(save, tmp_path):
    (tmp_path / "cluster").mkdir()
    files = ["absent", save("a.json", stations=2)]
    with cluster(tmp_path / "cluster", workers=0) as dask:
        flags = ["--out", OUT, "--scheduler", dask.address]
        with started("stabrad", "batch", *files, *flags, stderr=subprocess.PIPE) as process:
            assert any(b"no worker" in line for line in process.stderr)
            dask.scheduler.kill()
            [error] = process.stderr.readlines()
            assert process.wait() == 2
    assert b"is lost" in error
    assert [row["file"] for row in whole_rows(OUT)] == ["absent"]


def test_a_scheduler_lost_while_a_row_is_being_sent_leaves_no_traceback(tmp_path, monkeypatch):
    logged = BufferingHandler(capacity=100)
    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [logged])
    settings = SimpleNamespace(parcel=b"", time_limit=1)
    is_held, is_gone = threading.Event(), threading.Event()
    with cluster(tmp_path, workers=0) as dask:
        pool = backend.Cluster(settings, None, dask.address, print)
        try:
            # The client's loop stands still until the row is queued and the scheduler is gone.
            pool._client.loop.add_callback(lambda: (is_held.set(), is_gone.wait(30)))
            is_held.wait(30)
            pending = pool.submit(b"")
            dask.scheduler.kill()
            dask.scheduler.wait()
            is_gone.set()
            with pytest.raises(stabrad.StabradError, match="is lost"):
                pool.collect(pending)
        finally:
            pool.close()
    assert not [record for record in logged.buffer if record.exc_info]


def test_an_unreachable_scheduler_gets_one_error(save, run, monkeypatch):
    monkeypatch.setattr(backend, "_SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        status, _, err = run("batch", save("a.json"), "--out", OUT, "--scheduler", address)
    assert (status, err.count("\n")) == (2, 1)
    assert f"no Dask scheduler answers at '{address}'" in err
    assert not OUT.exists()


@pytest.mark.parametrize("scheme", ["tcp", "tpc"])
def test_a_silent_port_or_a_faulty_address_gets_one_line_and_a_clean_exit(save, scheme):
    Path("impatient.py").write_text(IMPATIENT)
    with socket.create_server(("127.0.0.1", 0)) as held:
        flags = ["--out", OUT, "--scheduler", f"{scheme}://127.0.0.1:{held.getsockname()[1]}"]
        with started(
            "impatient", "batch", save("a.json"), *flags, stderr=subprocess.PIPE
        ) as process:
            _, err = process.communicate(timeout=120)
    assert (process.returncode, err.count(b"\n")) == (2, 1), err
    assert b"no Dask scheduler answers" in err


def test_without_dask_the_extra_is_named(save, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(stabrad.StabradError, match=r"\[dask\]"):
        stabrad.batch(save("a.json"), OUT, scheduler="")


@pytest.mark.parametrize(
    ("name", "text", "diagnosis"),
    [
        ("stabrad.py", "", f"every worker needs stabrad {stabrad.__version__}"),
        ("stabrad-0.0.1.dist-info/METADATA", "Version: 0.0.1", "it has stabrad 0.0.1, not"),
    ],
    ids=["other modules", "other number"],
)
def test_a_worker_of_another_release_is_told_from_a_crash(save, tmp_path, name, text, diagnosis):
    # The cluster's folder comes first on its path.
    stand_in = tmp_path / "cluster" / name
    stand_in.parent.mkdir(parents=True)
    stand_in.write_text(text)
    with cluster(tmp_path / "cluster", workers=1) as dask:
        with pytest.raises(stabrad.StabradError, match=diagnosis):
            stabrad.batch(save("a.json", stations=2), OUT, scheduler=dask.address)
        assert dask.workers[0].poll() is None
    assert whole_rows(OUT) == []
