"""Even with no time at all, no route returns a balance that a textbook rule beats."""

import random

import pytest

import stabrad
from routes import using

RNG = random.Random(3)
TIMES = RNG.choices(range(1, 100), k=60)
ARCS = [(RNG.randint(max(1, task - 8), task - 1), task) for task in range(2, 61)]
SPEEDS = [1, 1, 4, 2, 9]
LINE = stabrad.Instance(TIMES, ARCS, stations=5, cycle_time=150, extras={"speeds": SPEEDS})

pytestmark = pytest.mark.usefixtures("examples")


def longest_first(speeds):
    ends = [0] * len(speeds)
    for time in sorted(TIMES, reverse=True):
        ends[min(range(len(ends)), key=lambda k: (ends[k] + time) / speeds[k])] += time
    return max(end / speed for end, speed in zip(ends, speeds, strict=True))


def next_fit(capacity):
    count, idle = 0, 0
    for time in TIMES:
        count, idle = (count, idle - time) if time <= idle else (count + 1, capacity - time)
    return count


def shortest_first():
    return sum(time * (rank // 5 + 1) for rank, time in enumerate(sorted(TIMES, reverse=True)))


IN_LINE = next(capacity for capacity in range(100, 9999) if next_fit(capacity) <= 5)
TEXTBOOK = {
    "salbp2": IN_LINE,
    "uline": IN_LINE,
    "salbp1": next_fit(150),
    "pcmax": longest_first([1] * 5),
    "qcmax": longest_first(SPEEDS),
    "sumc": shortest_first(),
}


@pytest.mark.parametrize("problem", TEXTBOOK)
@pytest.mark.parametrize("best_route", [True, False])
def test_a_time_out(problem, best_route, monkeypatch):
    # The greedy rules get half a second, which a busy machine could spend elsewhere.
    monkeypatch.setattr("stabrad._tuning.TimeShares.grace_seconds", 60)
    with using(search=best_route, model=best_route):
        result = stabrad.solve(LINE, problem, time_limit=0)
    assert float(result.objective) <= TEXTBOOK[problem]
