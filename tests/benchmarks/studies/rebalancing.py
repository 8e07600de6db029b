"""Rebalances Scholl's lines of 25 to 60 tasks with crews, with three products, and with both."""

import argparse
import math
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path

import attrs

import stabrad

KINDS = {"crews": (3, ""), "products": (1, "ABC"), "both": (3, "ABC")}


def line_in_use(path, max_crew, products):
    """Return a line that was cut into stations by its number of tasks, and staffed by eye."""
    graph, rng = stabrad.read(path), random.Random(path.stem)
    times = {
        task: {name: max(1, round(own * rng.uniform(0.6, 1.4))) for name in products} or own
        for task, own in graph.times.items()
    }
    people = 25 if max_crew > 1 else len(times) // 3
    line = stabrad.Instance(times, graph.precedence, people=people, max_crew=max_crew)
    count = people if max_crew == 1 else 17
    cuts = [round(k * len(times) / count) for k in range(count + 1)]
    balance, crews = [line.order[a:b] for a, b in pairwise(cuts)], [1] * count
    for _ in range(people - count):
        seen = {
            k: line.times.load(balance[k]) / q * rng.uniform(0.7, 1.3) for k, q in enumerate(crews)
        }
        crews[max((k for k in seen if crews[k] < max_crew), key=seen.get)] += 1
    even, longest = sum(line.times.values()) / people, max(line.times.values()) / max_crew
    takt = math.ceil(max(even * Fraction(13, 10), longest))
    return attrs.evolve(line, balance=balance, crews=crews, cycle_time=takt)


def measure(job):
    path, kind, problem, time_limit = job
    line, start = line_in_use(path, *KINDS[kind]), time.process_time()
    found = stabrad.rebalance(line, problem, time_limit=time_limit)
    seconds = time.process_time() - start
    moves = [step.moves for step in found.steps]
    print(
        f"{path.stem:10}{kind:10}{problem}  {found.status:11}{seconds:6.2f} s  {moves}", flush=True
    )
    return found.status != "bounded", bool(moves) and found.is_proved(found.steps[0]), seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="the folder of Scholl's .IN2 files")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    paths = [
        p for p in sorted(arguments.graphs.glob("*.IN2")) if 25 <= len(stabrad.read(p).times) <= 60
    ]
    if not paths:
        parser.error(f"{arguments.graphs} holds no .IN2 file of 25 to 60 tasks")
    jobs = product(paths, KINDS, ["salbp2", "salbp1", "salbpf"], [arguments.time_limit])
    with ProcessPoolExecutor(arguments.jobs) as pool:
        exact, first, seconds = zip(*pool.map(measure, jobs), strict=True)
    print(
        f"{sum(exact)} of {len(exact)} exact, {sum(first)} with a proved first step; "
        f"median {statistics.median(seconds):.2f} s"
    )


if __name__ == "__main__":
    main()
