"""Real worker processes, and what happens when they or their parent die."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import stabrad
import stabrad.plugin
import stabrad_pcmax
from lines import hard_line
from stabrad._batch.pools import workers
from stabrad._hooks.registry import find_hooks

psutil = pytest.importorskip("psutil")

from benchmarks.loopback import children, have_ended, started, wait_for, whole_rows  # noqa: E402

OUT = Path("r.jsonl")
pytestmark = pytest.mark.usefixtures("add_plugin")

SCRIPT = """
import stabrad
from stabrad import plugin

class Anywhere:
    def __init__(self, instance):
        self.instance = instance
    def check(self, balance):
        print("noise")
    def balances(self):
        tasks = self.instance.tasks
        return [(tasks[:cut], tasks[cut:]) for cut in range(1, len(tasks))]

stabrad.register("cut", assignment=Anywhere, objective=plugin.LargestLoad)
result = stabrad.batch("a.json", "r.jsonl", "cut")
assert result.rows[0]["radius"] == str(stabrad.radius(stabrad.read("a.json"), "cut").radius)
print("reused", result.reused)
"""


def register_doing(act):
    """Register pcmax under the name "moody", to call a function with each instance's extras."""

    def assignment(instance):
        act(instance.extras)
        return find_hooks("pcmax").stabrad_assignment(instance=instance)

    stabrad.register("moody", assignment=assignment, objective=stabrad.plugin.LargestLoad)


def test_a_script_needs_no_guard_and_may_register_a_plugin(save):
    save("a.json", stations=2)
    Path("script.py").write_text(SCRIPT)
    for reused in (0, 1):
        done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert done.stdout.replace("noise\n", "") == f"reused {reused}\n"


def test_a_crash_is_charged_to_its_own_row(save):
    def act(extras):
        if "always" in extras and not Path("mended").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        if "once" in extras and not Path("crashed").exists():
            Path("crashed").touch()
            os._exit(3)
        if "raises" in extras:
            raise ZeroDivisionError

    others = psutil.Process().children()
    register_doing(act)
    kinds = ["before", "always", "once", "raises", "after"]
    files = [save(f"{kind}.json", stations=2, extras={kind: 1}) for kind in kinds]
    rows = stabrad.batch(files, OUT, "moody", jobs=2).rows
    assert [row["status"] for row in rows] == ["exact", "error", "exact", "error", "exact"]
    assert "killed by SIGKILL" in rows[1]["reason"]
    assert "ZeroDivisionError" in rows[3]["reason"]
    Path("mended").touch()
    again = stabrad.batch(files, OUT, "moody", jobs=1)
    assert (again.reused, again.rows[1]["status"], len(whole_rows(OUT))) == (3, "exact", 6)
    assert set(psutil.Process().children()) <= set(others)


def test_a_plugin_that_ignores_the_clock_is_stopped(save, monkeypatch):
    monkeypatch.setattr(workers, "_SECONDS_OF_GRACE", 0.3)
    register_doing(lambda extras: threading.Event().wait())
    [row] = stabrad.batch(save("a.json", stations=2), OUT, "moody", time_limit=0).rows
    assert "past the time limit" in row["reason"]


def test_a_plugin_that_cannot_reach_the_workers_gets_one_error(save, add_plugin):
    lock = threading.Lock()
    register_doing(lambda extras: lock.locked())
    with pytest.raises(stabrad.InputError, match="plugin moody cannot be sent"):
        stabrad.batch(save("a.json", stations=2), OUT, "moody")
    with pytest.raises(stabrad.StabradError, match="worker cannot take the study: unknown problem"):
        stabrad.batch("a.json", OUT, add_plugin("only_here", stabrad_pcmax))
    assert whole_rows(OUT) == []


@pytest.mark.parametrize("ending", ["kill", "ctrl-c"])
def test_no_worker_outlives_the_command_and_no_half_answer_is_stored(save, ending):
    files = [save("easy.json", stations=2), save("hard.json", hard_line())]
    flags = [*files, "--out", OUT, "--jobs", 1, "--time-limit", "inf"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with started("stabrad", "batch", *flags, start_new_session=True, **pipes) as process:
        wait_for(lambda: whole_rows(OUT))
        [worker] = children(process)
        spent = worker.cpu_times().user
        wait_for(lambda: worker.cpu_times().user > spent + 0.1)
        if ending == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)
        wait_for(lambda: have_ended([worker]))
        out, err = process.communicate()
    assert "Traceback" not in err
    assert [row["file"] for row in whole_rows(OUT)] == ["easy.json"]
    if ending == "ctrl-c":
        assert process.returncode == 130
        assert "Stopped with 1 row to go" in out
    assert stabrad.batch("easy.json", OUT).reused == 1
