"""Times `solve` with crews and with products, beside a CP-SAT model: `optima.py ../shared/data`.

The lines are those of Scholl's SALBP-1 and SALBP-2 sets with up to 148 tasks. With crews, the
number of stations becomes the number of people. Each of three products skips a task with
probability 0.15, and else takes 70% to 130% of its time. Times are those of the processor, on one
thread, and a run that stays open counts with its limit.
"""

import argparse
import csv
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import NamedTuple

import stabrad

VARIANTS = {"max_crew 2": 2, "max_crew 3": 3, "3 products": 1}
MOST_TASKS = 148
TARGET_CLOSED, TARGET_SPEED = 0.85, 10
ROW = "{:12} {:8} {:>6} {:>14} {:>14} {:>10} {:>10} {:>7}"


class Case(NamedTuple):
    variant: str
    problem: str
    path: Path
    size: int

    def line(self):
        graph = stabrad.read(self.path)
        times, longest = graph.times, max(graph.times.values())
        if VARIANTS[self.variant] == 1:
            times = product_times(random.Random(self.path.stem), graph)
            longest = max(time for own in times.values() for time in own.values())
        size = {"people": self.size}
        if self.problem == "salbp1":
            size = {"cycle_time": max(self.size, longest)}
        return stabrad.Instance(times, graph.precedence, max_crew=VARIANTS[self.variant], **size)


class Run(NamedTuple):
    seconds: float
    lower: float
    upper: float

    @property
    def is_closed(self):
        return self.lower == self.upper


def product_times(rng, graph):
    return {
        task: {
            product: max(1, round(time * rng.uniform(0.7, 1.3)))
            for product in "ABC"
            if rng.random() >= 0.15
        }
        for task, time in graph.times.items()
    }


def cases(data, variant, problem):
    with (data / "optima" / f"{problem}.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if "scholl/" in row["file"]]
    tasks = {file: len(stabrad.read(data / file).tasks) for file in {row["file"] for row in rows}}
    return [
        Case(variant, problem, data / row["file"], int(row.get("stations") or row["cycle_time"]))
        for row in rows
        if tasks[row["file"]] <= MOST_TASKS
    ]


def by_kernel(line, problem, seconds):
    found = stabrad.solve(line, problem, time_limit=seconds)
    return found.lower, found.upper


def measure(case, seconds, compares):
    """Return the kernel's run, and CP-SAT's."""
    solvers, line, runs = [by_kernel], case.line(), []
    if compares:
        from integer_model import by_cp_sat

        solvers.append(by_cp_sat)
    for solver in solvers:
        # The first call pays for imports.
        solver(stabrad.Instance([1, 2, 3], people=2, max_crew=2), "salbp2", 1)
        start = time.process_time()
        lower, upper = solver(line, case.problem, seconds)
        runs.append(Run(time.process_time() - start if lower == upper else seconds, lower, upper))
    assert max(run.lower for run in runs) <= min(run.upper for run in runs), (case, runs)
    return runs


def summary(name, problem, rows):
    closed, means = ["", ""], ["", ""]
    for side, runs in enumerate(zip(*rows, strict=True)):
        count = sum(run.is_closed for run in runs)
        closed[side] = f"{count} ({count / len(runs):.0%})"
        means[side] = f"{statistics.geometric_mean(run.seconds for run in runs):.4f}"
    ratios = [row[1].seconds / row[0].seconds for row in rows if len(row) > 1]
    speed = f"{statistics.geometric_mean(ratios):.1f}" if ratios else ""
    return ROW.format(name, problem, len(rows), *closed, *means, speed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/ and scholl/")
    parser.add_argument("--variants", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    parser.add_argument("--problems", nargs="+", default=["salbp1", "salbp2"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance only")
    parser.add_argument("--jobs", type=int, default=1, help="instances run at once")
    parser.add_argument("--kernel-only", action="store_true", help="leave CP-SAT out")
    given = parser.parse_args()
    work = partial(measure, seconds=given.seconds, compares=not given.kernel_only)
    suites = [(variant, problem) for variant in given.variants for problem in given.problems]
    every = [case for suite in suites for case in cases(given.data, *suite)][:: given.every]
    with ProcessPoolExecutor(given.jobs) as pool:
        rows = dict(zip(every, pool.map(work, every), strict=True))
    header = ("lines", "closed, kernel", "closed, CP-SAT", "s, kernel", "s, CP-SAT", "ratio")
    print(ROW.format("", "", *header))
    for suite in suites:
        if own := [row for case, row in rows.items() if case[:2] == suite]:
            print(summary(*suite, own))
    print(summary("all", "", list(rows.values())))
    print(ROW.format("target", "", "", f"{TARGET_CLOSED:.0%}", "", "", "", TARGET_SPEED))
    still_open = [case for case, row in rows.items() if not row[0].is_closed]
    print("Open:", ", ".join(f"{c.path.stem}:{c.size} ({c.variant})" for c in still_open) or "none")


if __name__ == "__main__":
    main()
