"""Generated lines that suit every plugin, and a way to choose the route."""

from contextlib import contextmanager
from unittest import mock

import attrs

from lines import random_line
from stabrad._engine.oracle import DecisionOracle

NAMES = ["salbp2", "salbp1", "salbpf", "pcmax", "uline", "qcmax", "salbpe", "alwabp", "sumc"]


@contextmanager
def using(*, search, model):
    with mock.patch.dict(DecisionOracle.__init__.__kwdefaults__, search=search, model=model):
        yield


def enumeration():
    return using(search=False, model=False)


def line_for_all(rng, fewest=2, most=5, rules=False):
    """Return a line with both sizes, and the extras of every example plugin."""
    line = random_line(rng, "salbp2", fewest, most)
    tasks, times, stations = line.tasks, list(line.times.values()), line.stations
    unlike = {
        task: [time, *(rng.choice([None, time, *times]) for _ in range(stations - 1))]
        for task, time in line.times.items()
    }
    extras = {
        "speeds": [rng.choice([1, 1, 2, 3, "1/2"]) for _ in range(stations)],
        "min_stations": max(1, stations - 1),
        "max_stations": stations + 1,
        "worker_times": unlike,
    }
    takt = max(*times, sum(rng.sample(times, rng.randint(1, len(times))))) or 1
    return attrs.evolve(
        line, cycle_time=takt, extras=extras, rules=_rules(rng, tasks, stations) if rules else None
    )


def _rules(rng, tasks, stations):
    every = {
        "together": [rng.sample(tasks, 2)],
        "apart": [rng.sample(tasks, 2)],
        "stations": {rng.choice(tasks): [rng.randint(1, stations)]},
        "kinds": {task: rng.choice("abc") for task in tasks if rng.random() < 0.7},
    }
    chosen = {name: rule for name, rule in every.items() if rng.random() < 0.35}
    return chosen | ({"max_kinds": rng.randint(1, 2)} if "kinds" in chosen else {})
