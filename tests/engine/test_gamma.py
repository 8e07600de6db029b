"""The ball with a budget, and uncertain stations. The differential test has far more cases."""

import json
import math
import random
from fractions import Fraction

import attrs
import pytest

import stabrad
from differential.simplex import maximum
from kernel.questions import EXAMPLES
from lines import ROOT
from routes import using
from stabrad._model.ball import drift_ball
from stabrad._model.timing import Timing
from stabrad.paper import example

CHAIR = ROOT / "docs" / "examples" / "chair.csv"


def test_the_greatest_gain_is_that_of_a_linear_program():
    for seed in range(3 * EXAMPLES):
        rng = random.Random(seed)
        times, weights = ([rng.randint(0, 5) for _ in range(5)] for _ in range(2))
        gamma, drift = Fraction(rng.randint(3, 14), 3), Fraction(rng.randint(1, 12), 4)
        slopes = {task: rng.randint(-3, 3) for task in range(1, 6)}
        ball = drift_ball(Timing.of(stabrad.Instance(times, weights=weights)), False, gamma)
        # A variable is a task's move, divided by its weight.
        worths = [abs(slope) * w for slope, w in zip(slopes.values(), weights, strict=True)]
        reaches = [
            min(drift, Fraction(t, w)) if slope < 0 and w else drift
            for slope, t, w in zip(slopes.values(), times, weights, strict=True)
        ]
        rows = [[*(j == k for k in range(5)), reach] for j, reach in enumerate(reaches)]
        gain = maximum(worths, [*rows, [*[1] * 5, gamma * drift]])
        peak = ball.peak(drift, slopes)
        assert ball.greatest_gain(slopes, drift) == gain
        assert sum(slopes[task] * (peak[task] - times[task - 1]) for task in slopes) == gain
        assert ball.distance(peak) <= drift
        least = ball.drift_to_gain(Fraction(gain), slopes, strictly=False)
        assert least <= drift <= ball.drift_to_gain(Fraction(gain), slopes, strictly=True)
        assert ball.greatest_gain(slopes, least) == gain


@pytest.mark.parametrize(
    ("gamma", "margin"), [(1, "9/4"), ("3/2", "9/5"), (2, "3/2"), (3, "9/7"), (99, "9/7")]
)
def test_a_margin_is_the_idle_time_over_the_largest_weights(gamma, margin):
    line = stabrad.Instance([5, 3, 3], cycle_time=20, balance=[[1, 2, 3]], weights=[1, 4, 2])
    assert stabrad.radius(line, "salbpf", gamma=gamma).radius == Fraction(margin)


def test_automated_tasks_drift_at_an_uncertain_station():
    line = stabrad.Instance([4, 4, 6], manual=[1], stations=2, cycle_time=10)
    uncertain = attrs.evolve(line, uncertain_stations=[2])
    assert stabrad.radius(line, "salbpf", [[1], [2, 3]]).radius == 6
    assert stabrad.radius(uncertain, "salbpf", [[1], [2, 3]]).radius == 0
    best = stabrad.most_stable(uncertain, "salbpf")
    assert (best.radius, best.balance) == (6, ((2, 3), (1,)))
    assert stabrad.Instance.from_dict(uncertain.to_dict()) == uncertain != line
    assert stabrad.load(best.to_dict()) == best


def test_an_uncertain_station_past_the_end_is_noted():
    line = stabrad.Instance([1, 2], stations=2, uncertain_stations=[3])
    assert "Uncertain station 3 is past the end" in stabrad.radius(line, "salbp2").notes[-1]


def test_every_candidate_keeps_its_limits(examples):
    line = stabrad.Instance([30, 23, 12, 24], [(1, 2), (2, 3), (3, 4)], cycle_time=55)
    line = attrs.evolve(line, extras={"min_stations": 1, "max_stations": 4})
    found = stabrad.most_stable(line, "salbp1+salbpe", gamma="3/2")
    with using(search=False, model=False):
        listed = stabrad.most_stable(line, "salbp1+salbpe", gamma="3/2")
    assert (found.status, found.radius, found.objective) == ("exact", listed.radius, 105)


def test_a_result_without_them_has_no_such_keys():
    plain = stabrad.radius(example(), "salbp2").to_dict()
    assert not plain.keys() & {"gamma", "uncertain_stations"}
    assert stabrad.radius(example(), "salbp2", gamma=1.5).to_dict()["gamma"] == "3/2"


def test_verify_rejects_a_witness_that_breaks_the_budget():
    line = stabrad.Instance([3, 3, 3], cycle_time=12, balance=[[1, 2, 3]])
    in_the_box = stabrad.radius(line, "salbpf").to_dict()
    verdict = stabrad.verify(line, in_the_box | {"gamma": "2"})
    assert (bool(verdict), "too many tasks at once" in verdict.message) == (False, True)


def test_without_a_model_the_bounds_are_no_worse_than_those_of_the_box():
    line, options = stabrad.read(CHAIR), {"tolerance": "8%", "relative": True}
    box = stabrad.radius(line, "salbp2", **options).radius
    seen = []

    def stop_once_met(news):
        seen.append(news)
        if (news.lower or 0) >= box and news.upper < math.inf:
            raise KeyboardInterrupt

    with using(search=True, model=False), pytest.raises(stabrad.Interrupted) as stopped:
        stabrad.radius(line, "salbp2", gamma=2, progress=stop_once_met, time_limit=60, **options)
    result = stopped.value.result
    assert 0 < box <= result.lower <= result.upper <= box * len(line.manual) / 2
    assert stabrad.verify(line, result)


@pytest.mark.parametrize(
    ("fields", "options", "words"),
    [
        ({}, {"gamma": "1/2"}, "must be at least 1"),
        ({}, {"gamma": "many"}, "gamma"),
        ({"uncertain_stations": [0]}, {}, "an uncertain station"),
        ({"uncertain_stations": [1], "manual": [1], "weights": {1: 2}}, {}, "task 2 .* no weight"),
    ],
)
def test_bad_input_is_refused(fields, options, words):
    with pytest.raises(stabrad.InputError, match=words):
        stabrad.radius(stabrad.Instance([1, 2], stations=2, **fields), "salbp2", **options)


def test_the_command_takes_both_and_words_them_for_an_engineer(run, tmp_path):
    sheet = tmp_path / "line.csv"
    sheet.write_text(
        "Task,Time (s),Type,Station\n"
        "a,50,automated,OP10\nb,50,automated,OP10\nc,10,automated,OP10\nd,60,manual,OP20\n"
    )
    flags = sheet, "--takt", 119, "--relative", "--gamma", 2, "--uncertain-stations", "OP10"
    out = run("radius", *flags)[1]
    assert "If at most two tasks of a station run over, each may do so by 9%." in out
    assert "every task drifts at station OP10; gamma 2" in out
    for command, *more in [["stablest"], ["rebalance"], ["regret", "--drift", "5%"]]:
        result = json.loads(run(command, *flags, *more, "--json")[1])
        assert (result["gamma"], result["uncertain_stations"]) == ("2", [1])
        (tmp_path / "result.json").write_text(json.dumps(result))
        assert run("verify", sheet, tmp_path / "result.json", "--lower")[0] == 0
    pytest.importorskip("matplotlib")
    assert run("report", *flags, "--out", tmp_path / "page.html")[0] == 0
    assert "each may do so by 9%" in (tmp_path / "page.html").read_text("utf-8")
