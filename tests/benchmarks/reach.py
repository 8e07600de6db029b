"""Finds the size that each example plugin reaches, by its best route and by enumeration.

A size is reached if the radius is exact on four of five generated lines, and so at each smaller
size. Every task is manual, drift is relative, and the tolerance is 2%.
"""

import argparse
import importlib
import random
import sys
from contextlib import nullcontext
from pathlib import Path

import stabrad
from contenders import enumeration
from scale import generated_line

EXAMPLES = Path(__file__).resolve().parents[2] / "plugins" / "examples"
SIZES = [5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 25, 30, 40, 50, 70, 100, 150, 200, 300]
LINES, MOST_OPEN = 5, 1


def line_for(problem, count, seed):
    rng, drawn = random.Random(seed), generated_line(count, seed)
    stations = min(3 + count // 20, 10)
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


def is_reached(problem, count, limit):
    left_open = 0
    for seed in range(LINES):
        line = line_for(problem, count, seed)
        result = stabrad.radius(line, problem, tolerance="2%", relative=True, time_limit=limit)
        assert result.witness is None or stabrad.verify(line, result)
        left_open += result.status != "exact"
        if left_open > MOST_OPEN:
            return False
    return True


def reach(problem, limit):
    reached = 0
    for count in SIZES:
        if not is_reached(problem, count, limit):
            break
        reached = count
    return reached


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    names = sorted(folder.name for folder in EXAMPLES.iterdir())
    parser.add_argument("--problems", nargs="+", choices=names, default=names)
    parser.add_argument("--seconds", type=float, default=10, help="the time limit")
    given = parser.parse_args()
    print(f"{'tasks':8} {'best route':>11} {'enumeration':>12}")
    for name in given.problems:
        sys.path.insert(0, str(EXAMPLES / name))
        problem = importlib.import_module(f"stabrad_{name}")
        stabrad.register(name, problem)
        sizes = []
        for route in nullcontext, enumeration:
            with route():
                sizes.append(reach(name, given.seconds))
        print(f"{name:8} {sizes[0]:11} {sizes[1]:12}", flush=True)


if __name__ == "__main__":
    main()
