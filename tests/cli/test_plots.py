import json
import subprocess
import sys
from pathlib import Path

import pytest

import stabrad
from stabrad import plot
from stabrad.paper import example

MARKS = {".png": b"\x89PNG", ".pdf": b"%PDF", ".svg": b"<?xml"}


@pytest.fixture(autouse=True)
def _line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("line.json").write_text(json.dumps(example().to_dict()))


@pytest.mark.parametrize(
    ("command", "name", "words"),
    [
        ("radius line.json --json", "a.png", ""),
        ("solve line.json --picture precedence", "a.PDF", ""),
        ("demo --picture region --axes 2,1", "a.svg", "Time of task 2"),
        ("stablest line.json --balance 3,4|5|1,2,6", "a.svg", "Yours: 3 stations"),
        ("regret line.json --drift 2", "a.svg", "Regret at a drift of 2"),
        ("curve line.json --drift 2 --cycle-time 10", "a.svg", "infeasible beyond 1"),
        ("ranges line.json", "a.svg", "1 to 7"),
        ("compare line.json --problems salbp2 --csv", "a.svg", "1, exact"),
        ("paper", "a.svg", "Theorem 2 as printed: 2/3"),
    ],
)
def test_plot_adds_a_file_and_changes_no_output(run, command, name, words):
    assert run(*command.split(), "--plot", name) == (
        0,
        run(*command.split("--pic")[0].split())[1],
        "",
    )
    data = Path(name).read_bytes()
    assert data.startswith(MARKS[Path(name).suffix.lower()])
    assert words.encode() in data


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--plot link.svg", "is the input"),
        ("--plot a.gif", "must end in .png or .svg or .pdf"),
        ("--plot missing/a.png", "cannot be written"),
        ("--plot folder.png", "cannot be written"),
        ("--picture ball", "need --plot"),
        ("--plot a.png --axes 1,2", "--axes goes with"),
        ("--plot a.png --picture region --axes 1,9", "unknown task '9'"),
    ],
)
def test_bad_flags_are_refused_before_the_work(run, monkeypatch, flags, message):
    monkeypatch.setattr(stabrad, "radius", None)
    Path("link.svg").hardlink_to("line.json")
    Path("folder.png").mkdir()
    status, out, err = run("radius", "line.json", *flags.split())
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)
    assert len(list(Path().iterdir())) == 3


def test_ctrl_c_still_draws(run, monkeypatch):
    def interrupted(*_, **__):
        raise stabrad.Interrupted(stabrad.compare(example(), ["salbp2"]).rows[0])

    monkeypatch.setattr(stabrad, "radius", interrupted)
    assert run("radius", "line.json", "--plot", "a.svg", "--picture", "region")[0] == 130
    assert "stopped early" in Path("a.svg").read_text(encoding="utf-8")


def test_ctrl_c_while_drawing_draws_again(run, monkeypatch):
    loads = plot.loads

    def interrupted(*_, **__):
        monkeypatch.setattr(plot, "loads", loads)
        raise KeyboardInterrupt

    monkeypatch.setattr(plot, "loads", interrupted)
    assert run("demo", "--plot", "a.svg")[0] == 130
    assert "Radius: 1, exact" in Path("a.svg").read_text(encoding="utf-8")


def test_without_the_extra_only_pictures_are_refused():
    script = (
        "import sys; sys.modules['matplotlib'] = sys.modules['jinja2'] = None\n"
        "from stabrad._cli.main import main\n"
        "commands = ['demo'], ['--help'], ['demo', '--plot', 'a.png'], ['report', 'line.json']\n"
        "print([main(command) for command in commands])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.endswith("[0, 0, 2, 2]\n")
    assert [line.count('pip install ".[plot]"') for line in done.stderr.splitlines()] == [1, 1]
