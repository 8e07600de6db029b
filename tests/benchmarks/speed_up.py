"""Times two threads against one, on the lines of a suite that take one thread from 1 to 10 s."""

import argparse
import json
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import repeat
from pathlib import Path
from statistics import geometric_mean

import stabrad
from suites import SUITES, find_plugin, trials

_SHORTEST, _LONGEST = 1, 10
_TARGET = 1.6


def timed(trial, threads, seconds):
    """Return the time that a trial takes, and its answer."""
    find_plugin(trial.problem)
    line, ask = trial.instance(), getattr(stabrad, trial.ask)
    # Imports and plugin discovery happen once in a program, so they are not timed.
    stabrad.solve(stabrad.Instance([3, 3, 2, 2, 2], stations=2), "pcmax")
    start = time.perf_counter()
    result = ask(line, trial.problem, **trial.options, threads=threads, time_limit=seconds)
    return time.perf_counter() - start, result.to_dict()


def pick(given):
    """Return the trials that one thread closes in that time. Rows of run.py spare trying them."""
    texts = given.rows.read_text("utf-8").splitlines() if given.rows.exists() else []
    known = {
        row["name"]: (row["seconds"], row)
        for row in map(json.loads, texts)
        if (row["suite"], row["contender"], row["threads"]) == (given.suite, "kernel", 1)
        and row["limit"] >= _LONGEST
    }
    every = trials(given.suite, given.data)
    untried = [trial for trial in every[:: given.every] if trial.name not in known]
    with ProcessPoolExecutor(given.jobs) as pool:
        tried = pool.map(timed, untried, repeat(1), repeat(_LONGEST))
        known |= zip((trial.name for trial in untried), tried, strict=True)
    suitable = {
        name
        for name, (seconds, answer) in known.items()
        if answer["status"] == "exact" and _SHORTEST <= seconds <= _LONGEST
    }
    return [trial for trial in every if trial.name in suitable]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/, scholl/ and so on")
    parser.add_argument("--suite", choices=SUITES, default="first")
    parser.add_argument("--rows", type=Path, default=Path("benchmark-rows.jsonl"))
    parser.add_argument("--every", type=int, default=2, help="try every n-th line that has no row")
    parser.add_argument("--jobs", type=int, default=1, help="lines tried at once, while picking")
    given = parser.parse_args()
    picked, ratios = pick(given), []
    assert picked, f"no line takes one thread from {_SHORTEST} to {_LONGEST} s"
    print(f"{'line':14} {'1 thread':>9} {'2 threads':>9} {'speed-up':>9}")
    for trial in picked:
        (alone, answer), (together, same) = (timed(trial, threads, None) for threads in (1, 2))
        assert same == answer, f"{trial.name} has another answer on two threads"
        ratios.append(alone / together)
        print(f"{trial.name:14} {alone:7.2f} s {together:7.2f} s {ratios[-1]:9.2f}", flush=True)
    mean = geometric_mean(ratios)
    verdict = "met" if mean >= _TARGET else "MISSED"
    print(f"Geometric mean of {len(ratios)} lines: {mean:.2f}, target {_TARGET}, {verdict}")


if __name__ == "__main__":
    main()
