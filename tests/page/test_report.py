import json
import math
import re
from contextlib import suppress
from fractions import Fraction
from html import unescape
from pathlib import Path
from types import SimpleNamespace

import attrs
import pytest

import stabrad
from stabrad._engine.time_allowance import Allowance
from stabrad._model.budget import OutOfTime
from stabrad._page import sections, survey
from stabrad.paper import example
from stabrad.plot._files import Image


@pytest.fixture
def report(run, tmp_path, monkeypatch):
    """Give a function that reports on the paper's example. Other tests draw the pictures."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sections, "render", lambda *_: Image(b"", "", 1, False, False))

    def write(*flags, **changes):
        Path("line.json").write_text(json.dumps(attrs.evolve(example(), **changes).to_dict()))
        status, out, err = run("report", "line.json", *flags)
        page = Path("report.html").read_text("utf-8") if Path("report.html").exists() else ""
        return status, out + err, unescape(re.sub("<[^>]*>", "", page))

    return write


@pytest.mark.parametrize(
    ("flags", "phrases"),
    [
        ([], ["cycle time is 9, and no balance does better", "off by up to 1.", "stability ball"]),
        (["--balance", "3,4|5|1,2,6"], ["more than 2% of the optimum", "stability radius is 0"]),
        (["--balance", "3|1|2,4,5,6"], ["cycle time is 15; ", "to 9", "another balance is 6"]),
        (["--takt", "11"], ["makes its takt of 11", "may run over by 2", "Breaks first"]),
        (["--takt", "10", "--balance", "3|1|2,4,5,6"], ["misses its takt", "The line makes takt"]),
        (["--takt", "8"], ["needs 4 stations to make its takt of 8", "makes takt on 4 stations"]),
        (["--cycle-time", "8"], ["Station 1 by 1", "on 4 stations"]),
        (["--manual", ""], ["however far times drift"]),
        (["--drift", "50%"], ["moves by at most 50%"]),
        (["--time-limit", "0"], ["not proved optimal", "time ran out before these"]),
    ],
)
def test_the_verdict_fits_the_answer_and_names_no_flag(report, flags, phrases):
    status, _, text = report(*flags)
    assert status == 0
    text = " ".join(text.split())
    assert [phrase for phrase in [*phrases, "6 tasks"] if phrase not in text] == []
    verdict = re.search("<header.*</header>", Path("report.html").read_text("utf-8"), re.S)
    assert not re.search("--[a-z]", verdict[0])


def test_a_percentage_is_of_the_optimum_as_for_the_most_stable_balance(report):
    results = json.loads(report("--json", "--balance", "3|1|2,4,5,6", "--tolerance", "10%")[1])
    wanted = stabrad.most_stable(example(), "salbp2", "10%").to_dict()["tolerance"]
    assert results["radius"]["tolerance"] == results["stablest"]["tolerance"] == wanted == "9/10"


@pytest.mark.parametrize(("flags", "steps"), [([], 2), (["--json"], 3)])
def test_the_search_stops_once_the_digits_shown_are_settled(report, monkeypatch, flags, steps):
    taken = []

    def slow(instance, problem, progress, **_):
        with suppress(OutOfTime):
            for lower, upper in ("1", "1.2"), ("1.111", "1.119"), ("1.115", "1.115"):
                taken.append(lower)
                news = {"lower": Fraction(lower), "upper": Fraction(upper), "seconds": 0.0}
                progress(stabrad.Progress(stage="radius", **news))
        return stabrad.radius(instance, problem)

    monkeypatch.setattr(survey, "radius", slow)
    assert (report(*flags)[0], len(taken)) == (0, steps)


def test_several_times_of_a_task_are_reported(report, examples):
    times = json.dumps({task: [task, 7 - task] for task in range(1, 7)})
    flags = "--problem", "alwabp", "--extra", f"worker_times={times}"
    status, _, text = report(*flags, balance=None, stations=None)
    assert (status, "(worker 2)" in text) == (0, True)


def test_json_has_the_results_of_the_library(report):
    results = json.loads(report("--json", "--drift", "2")[1])
    assert results["radius"] == stabrad.radius(example(), "salbp2").to_dict()
    assert results["curve"] == stabrad.regret_curve(example(), "salbp2", drift=2).to_dict()
    assert results["ranges"] == stabrad.task_ranges(example(), "salbp2").to_dict()
    assert stabrad.verify(example(), results["stablest"])


@pytest.fixture
def now(monkeypatch):
    seconds = [0.0]
    clock = SimpleNamespace(monotonic=lambda: seconds[0])
    monkeypatch.setattr("stabrad._engine.time_allowance.time", clock)
    return seconds


def test_the_analyses_share_one_time_limit(report, monkeypatch, now):
    limits = []

    def slow(analysis):
        def call(*arguments, **options):
            limits.append(options["time_limit"])
            now[0] += limits[-1]
            return analysis(*arguments, **options)

        return call

    for name in ("radius", "rebalance", "regret_curve", "levelled_stablest", "task_ranges"):
        monkeypatch.setattr(survey, name, slow(getattr(survey, name)))
    assert report("--time-limit", "100")[0] == 0
    assert (len(limits), 50 < sum(limits) < 100) == (5, True)


def test_slow_loading_shortens_the_search_but_lets_a_short_line_finish(now):
    allowances = [Allowance(limit) for limit in (0, 1, 10, "inf")]
    now[0] += 2
    for allowance in allowances:
        allowance.reserve_for_output()
    assert [allowance.share(1) for allowance in allowances] == [0, 0.25, 6, math.inf]


@pytest.mark.parametrize("name", ["radius", "levelled_stablest"])
def test_ctrl_c_writes_what_was_reached(report, monkeypatch, name):
    analysis = getattr(survey, name)

    def interrupted(*arguments, **options):
        raise stabrad.Interrupted(analysis(*arguments, **options))

    monkeypatch.setattr(survey, name, interrupted)
    status, _, text = report()
    assert (status, "The stations" in text) == (130, True)
    assert re.search("Ctrl-C stopped the work before these were reached: .*tasks to watch", text)
    assert ("reached: the moves" in text) == (name == "radius")


def test_only_a_report_is_replaced_unasked(report):
    assert (report()[0], report()[0]) == (0, 0)
    Path("report.html").write_text("mine")
    status, said, text = report()
    assert (status, "--out" in said, text) == (2, True, "mine")
    assert report("--out", "report.html")[0] == 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--out", "line.json"], "is the input"),
        (["--out", "page.pdf"], "must end in .html"),
        (["--out", "missing/page.html"], "cannot be written"),
        (["--drift", "far"], "the drift is 'far'"),
    ],
)
def test_bad_flags_are_refused_before_the_work(report, monkeypatch, flags, message):
    monkeypatch.delattr(survey, "radius")
    status, said, _ = report(*flags)
    assert (status, message in said, said.count("\n")) == (2, True, 1)
    assert [path.name for path in Path().iterdir()] == ["line.json"]
