import json
from fractions import Fraction

import attrs
import pytest

import stabrad
from stabrad._reports.answers.ranges import ranges_report
from stabrad._reports.progress import progress_words
from stabrad._reports.units import Units
from stabrad.paper import example


@pytest.mark.parametrize(
    ("command", "phrases"),
    [
        ("stablest", ["Keep your balance."]),
        ("stablest --balance 3,4|5|1,2,6", ["Switch to the balance below", "Task to move"]),
        ("stablest --cycle-time 9", ["longer --cycle-time"]),
        ("regret --drift 1", ["no need to rebalance"]),
        ("regret --drift 2", ["If you can afford that", "'stabrad stablest'", "Drifted: task"]),
        ("regret --drift 2 --time-limit 0", ["not exact", "longer --time-limit"]),
        ("curve --drift 2 --balance 3|1|2,4,5,6", ["Without drift the balance trails the best"]),
        ("curve --drift 2 --cycle-time 8", ["infeasible at the nominal times; relieve it"]),
        ("ranges", ["1 (now 4, safe down to 3)", "3 (now 6, safe up to 7)"]),
        ("ranges --balance 3|1|2,4,5,6", ["better by 6", "--tolerance"]),
    ],
)
def test_the_analyses_say_what_to_do(run, tmp_path, command, phrases):
    path = tmp_path / "line.json"
    path.write_text(json.dumps(example().to_dict()))
    out = run(*command.split(), path)[1]
    assert [phrase for phrase in phrases if phrase not in out] == []


def test_a_task_that_was_not_reached_is_not_called_sensitive():
    exact = stabrad.task_ranges(example(), "salbp2")
    time = example().times[2]
    result = attrs.evolve(
        exact,
        status="bounded",
        ranges={**exact.ranges, 2: (time, time)},
        outer={**exact.outer, 2: (Fraction(0), float("inf"))},
        margins={2: Fraction(0), 1: exact.margins[1], 3: exact.margins[3]},
    )
    text = " ".join(block for block in ranges_report(example(), result) if isinstance(block, str))
    assert ("2 (now" in text, "did not reach 1 task" in text) == (False, True)


@pytest.fixture
def told(run, tmp_path):
    def ask(line, *words):
        (tmp_path / "line.json").write_text(json.dumps(line.to_dict()))
        status, out, error = run(words[0], tmp_path / "line.json", *words[1:])
        assert status == 0, error
        return " ".join(out.split())

    return ask


def test_a_tolerance_is_suggested_only_where_it_helps(told):
    tied = stabrad.Instance([2, 2, 2, 2], stations=2, balance=[[1, 2], [3, 4]])
    assert "--tolerance 2%" in told(tied, "radius")
    beaten = stabrad.Instance([50, 48, 2], stations=2, balance=[[1, 3], [2]])
    for out in (
        told(beaten, "radius", "--tolerance", "2"),
        told(tied, "radius", "--cycle-time", "4"),
    ):
        assert "radius: 0" in out
        assert "--tolerance 2%" not in out


def test_a_loss_by_speed_is_told_apart_from_one_by_delay(told):
    line = stabrad.Instance([6, 5], [(1, 2)], cycle_time=10, balance=[[1], [2]])
    assert "people getting faster: the line still runs" in told(line, "radius")
    assert "faster" not in told(line, "radius", "--cycle-time", "6.5")


def test_a_balance_that_was_chosen_is_called_so(told):
    assert "one that the search chose" in told(attrs.evolve(example(), balance=None), "radius")
    assert "search chose" not in told(example(), "radius")


def test_a_plugins_own_terms_and_times_are_shown(told, examples):
    speeds = stabrad.Instance([6, 4], stations=2, extras={"speeds": [2, 1]})
    assert "1 3 1 2 4 2" in told(speeds, "solve", "--problem", "qcmax")
    workers = stabrad.Instance([3, 4], extras={"worker_times": {1: [3, 5], 2: [8, 4]}})
    assert "2 (worker 2)" in told(workers, "ranges", "--problem", "alwabp")


@pytest.mark.parametrize(
    ("stage", "lower", "upper", "words"),
    [
        ("radius", Fraction(3, 100), Fraction(4, 100), "at least 3% and at most 4%, 25.0% apart"),
        ("objective", Fraction(9), Fraction(10), "Proving the optimum: it is at least 9 and"),
        ("largest radius", None, float("inf"), "most stable balance: its radius is not bounded"),
    ],
)
def test_the_progress_line_says_what_is_proved_and_how_near(stage, lower, upper, words):
    news = stabrad.Progress(stage=stage, lower=lower, upper=upper, seconds=1.0)
    assert words in progress_words(news, Units(example(), relative=True))
