"""Times the largest takt margin with uncertain tasks and stations, beside an integer model.

The lines are Scholl's graphs with c = 1.5 * the longest task and m = ceil(1.2 * total time / c), as
in Rossi, Gurevsky, Battaia and Dolgui (2016). Each draw gives a graph a seeded share of uncertain
tasks and of uncertain stations, and is solved in both norms. Each side has one thread. Times are
those of the processor, and a run that stays open counts with the time that it had.
"""

import argparse
import math
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import attrs

import stabrad

NORMS = {"l1": 1, "max": None}
TASK_SHARES, STATION_SHARES = (0.25, 0.5, 0.75, 1), (0.25, 0.5, 0.75)
SHARE_TO_CLOSE, TIMES_AS_FAST = 0.85, 20
ROW = "{:<9} {:>4} {:>5} {:>9} {:>4} {:>22} {:>9} {:>9}"


class Run(NamedTuple):
    is_closed: bool
    seconds: float

    def __str__(self):
        return f"{self.seconds:.3f}" if self.is_closed else "open"


def draw_line(path, draw):
    graph, rng = stabrad.read(path), random.Random(f"{path.stem} {draw}")
    takt = Fraction(3, 2) * max(graph.times.values())
    stations = math.ceil(Fraction(6, 5) * sum(graph.times.values()) / takt)

    def some(among, shares):
        return sorted(rng.sample(among, math.ceil(rng.choice(shares) * len(among))))

    return attrs.evolve(
        graph,
        cycle_time=takt,
        stations=stations,
        manual=some(graph.tasks, TASK_SHARES),
        uncertain_stations=some(range(1, stations + 1), STATION_SHARES),
    )


def measure(seconds, with_model, trial):
    """Return a row of the table and both runs. Stop if the two sides contradict one another."""
    path, draw, norm = trial
    line, gamma = draw_line(path, draw), NORMS[norm]
    start = time.process_time()
    result = stabrad.most_stable(line, "salbpf", time_limit=seconds, gamma=gamma)
    ours = Run(result.status in ("exact", "infeasible"), time.process_time() - start)
    lower, upper, theirs = result.lower, result.upper, None
    if with_model:
        from integer_model import solve

        start = time.process_time()
        is_closed, margin = solve(line, gamma, seconds)
        theirs = Run(is_closed, time.process_time() - start)
        is_too_high = is_closed and lower is not None and (margin is None or margin < lower)
        is_too_low = margin is not None and (result.status == "infeasible" or margin > upper)
        if is_too_high or is_too_low:
            raise SystemExit(f"{trial}: the model has {margin}, but stabrad {lower} to {upper}")
    shown = f"{float(lower):.5g}" if lower is not None else result.status
    shown += "" if ours.is_closed or lower is None else f" to {float(upper):.5g}"
    uncertain = f"{len(line.uncertain_stations)}/{line.stations}"
    tasks = f"{len(line.manual)}/{len(line.tasks)}"
    row = ROW.format(path.stem, draw, norm, tasks, uncertain, shown, str(ours), str(theirs or "-"))
    return row, norm, ours, theirs


def warm_up(with_model):
    """The first call pays for imports."""
    line = stabrad.Instance([1, 2, 3], stations=2, cycle_time=5, uncertain_stations=[1])
    stabrad.most_stable(line, "salbpf", gamma=1)
    if with_model:
        from integer_model import solve

        solve(line, 1, 1)


def summarise(name, pairs):
    closed = sum(ours.is_closed for ours, _ in pairs)
    text = f"{name}: closed {closed} of {len(pairs)}, {closed / len(pairs):.0%}"
    text += f" (target {SHARE_TO_CLOSE:.0%} at 10 s)"
    if pairs[0][1] is not None:
        # A clock that ticks coarsely may show no time at all.
        ratio = statistics.geometric_mean(
            max(theirs.seconds, 1e-3) / max(ours.seconds, 1e-3) for ours, theirs in pairs
        )
        text += f"; the model closed {sum(theirs.is_closed for _, theirs in pairs)}"
        text += f"; {ratio:.1f} times as fast in the geometric mean (target {TIMES_AS_FAST})"
    return text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds scholl/")
    parser.add_argument("--draws", type=int, default=1, help="lines for each graph")
    parser.add_argument("--seconds", type=float, default=10, help="the limit of each run")
    parser.add_argument("--graphs", nargs="+", help="only these, by the names of their files")
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--no-model", action="store_true", help="run stabrad alone")
    options = parser.parse_args()
    paths = sorted((options.data / "scholl").glob("*.IN2"))
    paths = [path for path in paths if not options.graphs or path.stem in options.graphs]
    trials = [(path, k, norm) for path in paths for k in range(options.draws) for norm in NORMS]
    if not trials:
        parser.error(f"no line to run: is there such a graph in {options.data / 'scholl'}?")
    print(ROW.format("graph", "draw", "norm", "tasks", "stations", "margin", "s", "s, model"))
    runs, with_model = {norm: [] for norm in NORMS}, not options.no_model
    with ProcessPoolExecutor(options.jobs, initializer=warm_up, initargs=[with_model]) as pool:
        for row, norm, *pair in pool.map(partial(measure, options.seconds, with_model), trials):
            print(row, flush=True)
            runs[norm].append(pair)
    for name, pairs in [*runs.items(), ("both", [pair for each in runs.values() for pair in each])]:
        print(summarise(name, pairs))


if __name__ == "__main__":
    main()
