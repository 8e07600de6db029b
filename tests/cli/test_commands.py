import json
import os
import subprocess
import sys

import attrs
import pytest

import stabrad
from lines import hard_line, paper_line


@pytest.fixture
def file(tmp_path):
    def write(line=None, **changes):
        path = tmp_path / "line.json"
        path.write_text(json.dumps(attrs.evolve(line or paper_line(), **changes).to_dict()))
        return path

    return write


def test_demo_runs_as_a_module():
    done = subprocess.run([sys.executable, "-m", "stabrad", "demo", "--json"], capture_output=True)
    assert (done.returncode, done.stderr, json.loads(done.stdout)["radius"]) == (0, b"", "1")


def test_version_names_the_search(run, backend):
    assert {"kernel": "(C++ kernel)", "python": "(Python fallback"}[backend] in run("--version")[1]


def test_json_is_to_dict(run, file):
    status, out, err = run("radius", file(), "--tolerance", "2%", "--relative", "--json")
    expected = stabrad.radius(paper_line(), "salbp2", tolerance="2%", relative=True)
    assert (status, json.loads(out), err) == (0, expected.to_dict(), "")


@pytest.mark.parametrize(
    ("changes", "flags", "problem"),
    [
        ({}, [], "salbp2"),
        ({"precedence": []}, [], "pcmax"),
        ({}, ["--cycle-time", "9"], "salbp1"),
        ({"stations": None, "cycle_time": 9}, [], "salbp1"),
        ({"stations": None, "cycle_time": 9}, ["--stations", "2"], "salbp2"),
        ({"stations": None}, ["--balance", "3,4|1,6|2,5"], "salbp2"),
        ({"cycle_time": 9}, ["--problem", "pcmax"], "pcmax"),
    ],
)
def test_the_problem_is_chosen_and_named(run, file, changes, flags, problem):
    assert f"Problem {problem}" in run("radius", file(**changes), *flags)[1]


@pytest.mark.parametrize(
    ("changes", "flags", "message"),
    [
        ({"stations": None}, [], "--stations M or --cycle-time C"),
        (
            {},
            ["--balance", "3,4|1,6|2,9"],
            "--balance: station 3 of the balance names unknown task",
        ),
        ({}, ["--manual", "8"], "unknown task '8'"),
        ({}, ["--stations", "two"], "'two'"),
        ({}, ["--time-limit", "soon"], "time limit is 'soon'"),
        ({}, ["--extra", "speeds"], "KEY=JSON"),
        ({}, ["--extra", "kind=fast"], "--extra kind (text needs double quotes)"),
        ({}, ["--speed"], "--speed"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, file, changes, flags, message):
    status, out, err = run("radius", file(**changes), *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


@pytest.mark.parametrize(
    ("flags", "phrases"),
    [
        (["--balance", "3,4|1,6|2,5"], ["radius: 1, exact", "at most 1,", "task 3 takes longer"]),
        (["--balance", "3,4|1,6|2,5", "--tolerance", "1/2"], ["radius: 1.25, exact", "within 0.5"]),
        (["--balance", "3,4|5|1,2,6"], ["radius: 0", "just as good", "--tolerance"]),
        (["--balance", "3|1|2,4,5,6"], ["not optimal", "better by 6", "Rival"]),
        (["--cycle-time", "9"], ["radius: 0", "exactly at its limit", "overloaded"]),
        (["--cycle-time", "11", "--balance", "3,4|1,6|2,5"], ["less than"]),
        (["--cycle-time", "8", "--balance", "3,4|1,6|2,5"], ["infeasible", "Station 1 is over"]),
        (["--manual", ""], ["infinite"]),
        (["--balance", "3,4|1,6|2,5", "--time-limit", "0"], ["not exact", "not yet proved"]),
    ],
)
def test_the_plain_output_explains(run, file, flags, phrases):
    status, out, _ = run("radius", file(), *flags)
    assert status == 0
    for phrase in phrases:
        assert phrase in out


def test_extras_are_added_to_the_files(run, file):
    out = run("solve", file(extras={"a": 1, "b": 2}), "--extra", "b=[0.5]", "--json")[1]
    assert json.loads(out)["extras"] == {"a": 1, "b": [0.5]}


def test_solve(run, file):
    assert "Optimal cycle time: 9" in run("solve", file())[1]
    assert "stopped early" in run("solve", file(hard_line()), "--time-limit", "0.1")[1]


def test_verify_needs_no_flags_and_rejects_with_status_1(run, file, tmp_path):
    path, stored = file(), tmp_path / "result.json"
    out = run("radius", path, "--cycle-time", "21/2", "--manual", "2,5", "--relative", "--json")[1]
    stored.write_text(out, encoding="utf-16")  # As PowerShell's > saves it.
    status, text, _ = run("verify", path, stored)
    assert (status, "upper bound only" in text) == (0, True)
    stored.write_text(json.dumps(json.loads(out) | {"objective": "1"}))
    status, text, _ = run("verify", path, stored, "--json")
    assert (status, json.loads(text)["accepted"]) == (1, False)
    assert run("verify", path, path)[0] == 2


def test_plugins_are_listed_with_their_errors(run, add_plugin):
    add_plugin("broken", None)
    listed = {entry["name"]: entry for entry in json.loads(run("plugins", "--json")[1])["plugins"]}
    assert [listed[name]["distribution"] for name in ("salbp1", "salbp2", "pcmax")] == [
        "stabrad"
    ] * 3
    assert listed["salbp1"]["route"] == "ray"
    assert "ModuleNotFoundError" in run("plugins")[1]


def test_names_stay_text(run, file):
    line = stabrad.Instance({"[bold]": 1, "\x1b[2J": 2, ":smile:": 2}, stations=2)
    out = run("radius", file(line))[1]
    assert all(name in out for name in ("[bold]", "\\x1b[2J", ":smile:"))
    assert "\x1b" not in out + run("radius", file(line), "--balance", "[bold]")[2]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_shows_the_bounds_and_ctrl_c_prints_them(file):
    import pty
    import signal

    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-m", "stabrad", "radius", file(hard_line()), "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Proving the optimum" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        out = process.communicate()[0]
    os.close(screen)
    assert (process.returncode, json.loads(out)["status"]) == (130, "bounded")
