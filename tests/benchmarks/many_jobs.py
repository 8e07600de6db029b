"""Measures how time and memory grow with the jobs of P||Cmax, each run in a process of its own."""

import argparse
import random
import resource
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import stabrad

TIMES = {
    "three times": lambda rng: rng.choice([170, 411, 1003]),
    "1 to 100": lambda rng: rng.randint(1, 100),
    "long tail": lambda rng: min(10**5, int(10 * rng.paretovariate(1.1))),
    "1 to 10^6": lambda rng: rng.randint(1, 10**6),
}
JOBS_PER_MACHINE = [None, 200, 20]
FEW_MACHINES = 7


def measure(kind, jobs, machines, ask, limit):
    rng = random.Random(0)
    times = [TIMES[kind](rng) for _ in range(jobs)]
    options = {"tolerance": "2%", "relative": True} if ask == "radius" else {}
    stabrad.solve(stabrad.Instance([3, 3, 2, 2, 2], stations=2), "pcmax")
    before, start = megabytes(), time.perf_counter()
    line = stabrad.Instance(times, stations=machines)
    result = getattr(stabrad, ask)(line, "pcmax", time_limit=limit, **options)
    seconds, peak = time.perf_counter() - start, megabytes()
    assert result.objective == max(sum(times[job - 1] for job in own) for own in result.balance)
    assert sorted(job for own in result.balance for job in own) == list(range(1, jobs + 1))
    gap = 1 if result.lower is None else result.upper and 1 - result.lower / result.upper
    outcome = "exact" if result.status == "exact" else f"gap {float(gap):.1e}"
    return f"{seconds:5.2f} s {peak - before:4.0f} MB {outcome:11}"


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, nargs="+", default=[10_000, 100_000, 200_000])
    parser.add_argument("--ask", choices=["solve", "radius"], default="solve")
    parser.add_argument("--seconds", type=float, default=10, help="the time limit")
    given = parser.parse_args()
    print(f"{'times':12} {'machines':9}", *(f"{jobs:<27,}" for jobs in given.jobs))
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for kind in TIMES:
            for share in JOBS_PER_MACHINE:
                runs = [
                    (kind, jobs, jobs // share if share else FEW_MACHINES, given.ask, given.seconds)
                    for jobs in given.jobs
                ]
                cells = [pool.submit(measure, *run).result() for run in runs]
                machines = f"n/{share}" if share else FEW_MACHINES
                print(f"{kind:12} {machines:<9}", *cells, flush=True)


if __name__ == "__main__":
    main()
