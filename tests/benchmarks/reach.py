"""Finds the size that each example plugin reaches, by its best route and by enumeration.

A size is reached if the radius is exact on four of five generated lines, and so at each smaller
size. Every task is manual, drift is relative, and the tolerance is 2%. A job shop has as many
machines as jobs, and a flow shop has five. The problems in `QUEUES` have `--machines`.
"""

import argparse
import importlib
import random
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from pathlib import Path

import stabrad
from contenders import enumeration
from scale import generated_line

TESTS = Path(__file__).resolve().parents[1]
EXAMPLES = TESTS.parent / "plugins" / "examples"
TEST_PLUGINS = ["flowshop", "lateness", "setups"]
QUEUES = ["wsumc", "lateness", "setups"]
sys.path += map(str, [TESTS, *EXAMPLES.iterdir()])
SIZES = [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 30, 40, 50, 70, 100, 150, 200, 300]
LINES, MOST_OPEN = 5, 1


def jobs_for(count, machines, seed):
    """Return jobs with priorities, due dates in the later half of the schedule, and set-ups."""
    rng = random.Random(seed)
    times = [rng.randint(1, 99) for _ in range(count)]
    end = sum(times) // machines
    extras = {
        "priorities": [rng.randint(1, 10) for _ in times],
        "due_dates": [rng.randint(end // 2, end + end // 10) for _ in times],
        "setups": [[rng.randint(1, 49) for _ in times] for _ in times],
    }
    return stabrad.Instance(times, stations=machines, extras=extras)


def line_for(problem, count, machines, seed):
    if problem in QUEUES:
        return jobs_for(count, machines, seed)
    shops = importlib.import_module("shops")
    if problem == "jobshop":
        return shops.job_shop(count, count, seed)
    if problem == "flowshop":
        return shops.flow_shop(count, 5, seed)
    rng, drawn = random.Random(seed), generated_line(count, seed)
    stations = min(3 + count // 20, 10, count - 1)
    extras = {
        "qcmax": {"speeds": [rng.randint(1, 3) for _ in range(stations)]},
        "salbpe": {"min_stations": stations - 1, "max_stations": stations + 1},
        "alwabp": {
            "worker_times": {
                task: [rng.randint(1, 2 * time) for _ in range(stations)]
                for task, time in enumerate(drawn["times"], 1)
            }
        },
    }
    return stabrad.Instance(
        drawn["times"], drawn["precedence"], stations=stations, extras=extras.get(problem, {})
    )


def is_reached(problem, count, machines, limit):
    left_open = 0
    for seed in range(LINES):
        line = line_for(problem, count, machines, seed)
        result = stabrad.radius(line, problem, tolerance="2%", relative=True, time_limit=limit)
        assert result.witness is None or stabrad.verify(line, result)
        left_open += result.status != "exact"
        if left_open > MOST_OPEN:
            return False
    return True


def reach(limit, machines, problem, route):
    module = problem if problem in TEST_PLUGINS else f"stabrad_{problem}"
    stabrad.register(problem, importlib.import_module(module))
    reached = 0
    with route():
        for count in SIZES:
            if not is_reached(problem, count, machines, limit):
                break
            reached = count
    return reached


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    names = sorted(folder.name for folder in EXAMPLES.iterdir()) + TEST_PLUGINS
    parser.add_argument("--problems", nargs="+", choices=names, default=names)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit")
    parser.add_argument("--machines", type=int, default=1, help=f"for {', '.join(QUEUES)}")
    parser.add_argument("--jobs", type=int, default=1, help="how many run at once")
    given = parser.parse_args()
    print(f"{'tasks':8} {'best route':>11} {'enumeration':>12}")
    with ProcessPoolExecutor(given.jobs, max_tasks_per_child=1) as pool:
        start = partial(pool.submit, reach, given.seconds, given.machines)
        runs = [
            (name, start(name, nullcontext), start(name, enumeration)) for name in given.problems
        ]
        for name, best, listed in runs:
            print(f"{name:8} {best.result():11} {listed.result():12}", flush=True)


if __name__ == "__main__":
    main()
