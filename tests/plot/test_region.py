import random
from fractions import Fraction

import pytest
from matplotlib.figure import Figure
from matplotlib.path import Path

import oracle
import stabrad
from lines import PROBLEMS
from stabrad import plot
from stabrad._analyses import region
from stabrad._engine.clock import Clock
from stabrad._hooks.problem import Problem
from stabrad.paper import example

WINDOW = (Fraction(0), Fraction(0)), (Fraction(16), Fraction(16))


def is_in(polygons, point):
    outlines = (Path([(float(x), float(y)) for x, y in (*each, each[0])]) for each in polygons)
    return any(outline.contains_point(tuple(map(float, point))) for outline in outlines)


@pytest.mark.parametrize("is_listed", [True, False])
@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("seed", range(4))
def test_the_region_agrees_with_brute_force(seed, problem, is_listed, monkeypatch):
    monkeypatch.setattr("stabrad._tuning.Sampling.most_tasks_to_list", 12 * is_listed)
    rng = random.Random(seed)
    size = {"cycle_time": 13} if problem == "salbp1" else {"stations": 2 + seed % 2}
    size |= {"cycle_time": 19} if problem == "salbpf" else {}
    line = stabrad.Instance([rng.randint(1, 9) for _ in range(5)], [(1, 3), (2, 4), (4, 5)], **size)
    balance, tolerance = stabrad.solve(line, problem).balance, Fraction(seed // 2, 2)
    x, y = rng.sample(line.tasks, 2)
    found = region.find_region(
        Problem(line, problem), balance, tolerance, (x, y), WINDOW, Clock(None)
    )
    assert (found.is_exact, found.is_finished) == (is_listed, True)
    balances = list(oracle.all_balances(line, problem))

    def holds(point):
        times = {**line.times, x: point[0], y: point[1]}
        return oracle.holds(line, problem, balances, balance, times, tolerance)

    assert all(map(holds, rng.sample(found.holding, min(10, len(found.holding)))))
    for _ in range(25):
        # These denominators keep a point off every edge.
        point = Fraction(7 * rng.randrange(16) + 2, 7), Fraction(11 * rng.randrange(16) + 7, 11)
        if is_listed or not is_in(found.unbeaten, point):
            assert is_in(found.unbeaten, point) == holds(point)


@pytest.mark.parametrize(
    ("most_listed", "time_limit", "words"),
    [(12, None, ": exact"), (0, None, ": sampled, not exact"), (12, 0, "not exact, stopped early")],
)
def test_the_title_says_what_is_proved(most_listed, time_limit, words, monkeypatch):
    monkeypatch.setattr("stabrad._tuning.Sampling.most_tasks_to_list", most_listed)
    result, ax = stabrad.radius(example(), "salbp2"), Figure(figsize=(10, 8)).add_subplot()
    plot.region(example(), result, ax, time_limit=time_limit)
    assert words in ax.get_title(loc="left")
    labels = [text.get_text() for text in ax.get_legend().get_texts()]
    assert ("it holds" in labels) == (words == ": exact")
