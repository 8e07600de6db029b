"""Measures start-up, long numbers and long lines. See docs/explanation/performance.md."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import stabrad

COMMAND = [sys.executable, "-m", "stabrad"]
SHEET = Path(__file__).resolve().parents[2] / "docs" / "examples" / "chair.csv"


def generated_line(count, seed=0, digits=0):
    """Return times and arcs: each task follows up to two of the thirty before it."""
    rng = random.Random(seed)
    times = [rng.uniform(1, 100) for _ in range(count)]
    arcs = {(rng.randint(max(1, j - 30), j - 1), j) for j in range(2, count + 1) for _ in range(2)}
    rounded = times if digits is None else [round(each, digits or None) for each in times]
    return {"times": rounded, "precedence": sorted(arcs), "manual": range(1, count + 1, 2)}


def run(arguments, folder=None):
    """Return the seconds and the peak megabytes of a process that must succeed."""
    start = time.perf_counter()
    with tempfile.TemporaryFile() as errors:
        process = subprocess.Popen(arguments, cwd=folder, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        assert process.returncode == 0, (arguments, errors.read())
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return time.perf_counter() - start, result


def start_up(_, other=None):
    """Time whole commands on a small sheet, in turns with another interpreter's stabrad."""
    radius = ["radius", str(SHEET), "--takt", "112"]
    pythons = [sys.executable, *filter(None, [other])]
    with tempfile.TemporaryDirectory() as cache:
        # An installed package has its bytecode, so both get theirs in a first, untimed run.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for name, words in [("radius", radius), ("radius --json", [*radius, "--json"])]:
            lines = [
                [each, f"-Xpycache_prefix={cache}", "-m", "stabrad", *words] for each in pythons
            ]
            rounds = [[run(line, cache)[0] for line in lines] for _ in range(12)][1:]
            ours, *theirs = map(median, zip(*rounds, strict=True))
            beside = "".join(f", the other {each:.3f} s: {each / ours:.2f}x" for each in theirs)
            print(f"start-up: {name} {ours:.3f} s{beside}", flush=True)


def floats(limit):
    for problem, count, size in [
        ("salbp2", 30, {"stations": 7}),
        ("salbp2", 40, {"stations": 12}),
        ("salbp1", 60, {"cycle_time": 250}),
        ("pcmax", 16, {"stations": 4}),
        ("pcmax", 24, {"stations": 6}),
    ]:
        seconds, proved = {3: [], None: []}, {3: 0, None: 0}
        for seed in range(10):
            for digits in seconds:
                line = stabrad.Instance(**generated_line(count, seed, digits), **size)
                # Some take a millisecond, so one hiccup of the machine would decide their ratio.
                runs = [
                    timed(stabrad.radius, line, problem, None, "2%", time_limit=limit)
                    for _ in range(3)
                ]
                seconds[digits].append(min(elapsed for elapsed, _ in runs))
                proved[digits] += all(result.status == "exact" for _, result in runs)
        ratios = [long / short for short, long in zip(*seconds.values(), strict=True)]
        print(
            f"{problem}, {count} tasks: 17 digits cost {geometric_mean(ratios):.2f}x of 3, "
            f"{max(ratios):.2f}x at most; proved {proved[None]} and {proved[3]} of 10"
        )


def write_line(folder, count):
    """Write the line as JSON and as CSV, and return the paths."""
    line = stabrad.Instance(**generated_line(count))
    paths = [Path(folder, f"line{count}{suffix}") for suffix in (".json", ".csv")]
    paths[0].write_text(json.dumps(line.to_dict()), encoding="utf-8")
    run([*COMMAND, "convert", *paths])
    return paths


def growth(_):
    with tempfile.TemporaryDirectory() as folder:
        for count in (1000, 2000, 5000, 10000, 20000):
            figures = []
            for path in write_line(folder, count):
                readings = [timed(stabrad.read, path, stations=count // 10) for _ in range(3)]
                figures.append(f"reading {path.suffix} {min(each[0] for each in readings):.3f} s")
            set_up = min(
                timed(stabrad.radius, readings[0][1], "salbp2", time_limit=0)[0] for _ in range(3)
            )
            print(f"{count} tasks:", ", ".join(figures), f"and set-up {set_up:.3f} s")


def long_line(limit):
    commands = [
        "solve",
        "radius --tolerance 2%",
        "stablest --tolerance 2%",
        "regret --drift 1",
        "curve --drift 1",
        "ranges --tolerance 2%",
        "compare",
        "report --tolerance 2% --out page.html",
        "batch --out rows.jsonl",
    ]
    with tempfile.TemporaryDirectory() as folder:
        path, _ = write_line(folder, 10_000)
        for size in (
            "--stations 100",
            "--stations 2500",
            "--cycle-time 250",
            "--stations 100 --problem pcmax",
        ):
            for command in commands:
                flags = size.replace("--problem", "--problems") if command == "compare" else size
                words = [*command.split(), path, *flags.split(), "--time-limit", str(limit)]
                seconds, megabytes = run([*COMMAND, *words], folder)
                print(f"{size:31} {words[0]:9} {seconds:5.2f} s {megabytes:5.0f} MB", flush=True)


def many_stations(limit):
    sizes = [("salbp2", {"stations": count}) for count in (1000, 1500, 2000, 2500, 3300, 4000)]
    for problem, size in [*sizes, ("salbp1", {"cycle_time": 250})]:
        line = stabrad.Instance(**generated_line(10_000), **size)
        seconds, result = timed(stabrad.solve, line, problem, time_limit=limit)
        gap = float(1 - result.lower / result.upper)
        print(f"10000 tasks, {size}: gap {gap:.2%} after {seconds:.2f} s", flush=True)


PARTS = {each.__name__: each for each in (start_up, floats, growth, long_line, many_stations)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=[*PARTS])
    parser.add_argument("--seconds", type=float, default=5, help="the time limit")
    parser.add_argument("--other", metavar="PYTHON", help="one whose stabrad start_up compares")
    given = parser.parse_args()
    PARTS["start_up"] = partial(start_up, other=given.other)
    for part in given.parts:
        PARTS[part](given.seconds)
