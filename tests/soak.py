"""Runs the debug solution, the kernel's parts and the differential test for as long as it is told.

A failing case is printed as a test, ready to be pasted into a file under tests/.
"""

import argparse
import importlib
import random
import sys
import time
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import attrs

import stabrad
from differential.cases import draw_case
from differential.claims import check_case
from kernel.checks import check_debug_solution, check_verdicts, draw_decidable, draw_known_packing
from kernel.heavy import check_heavy, draw_heavy
from kernel.margins import check_margins, draw_margins
from kernel.raised import check_weightings, draw_raised
from kernel.rays import random_line
from kernel.safe_stations import check_safe_stations, draw_safe_stations
from kernel.u_lines.questions import draw_decidable_u, draw_known_u, draw_margins_u
from kernel.vectors.questions import check_planted, check_vectors, draw_planted, draw_vectors
from stabrad._hooks.registry import problem_names

EXAMPLE_PLUGINS = sorted((Path(__file__).resolve().parents[1] / "plugins" / "examples").iterdir())
_MOST_FAILURES = 3


def as_test(check, case):
    """Return the source of a test that repeats one check of one case."""
    fields = attrs.asdict(case, recurse=False).items()
    arguments = "".join(f"        {name}={value!r},\n" for name, value in fields)
    return (
        "def test_a_case_that_once_failed(kernel, examples):\n"
        "    from decimal import Decimal\n"
        "    from fractions import Fraction\n\n"
        f"    from {type(case).__module__} import {type(case).__name__}\n"
        f"    from {check.__module__} import {check.__name__}\n"
        "    from stabrad._search.grid import Grid\n"
        "    from stabrad._search.station_rules import StationRules\n"
        "    from stabrad.plugin import Station\n\n"
        f"    case = {type(case).__name__}(\n{arguments}    )\n"
        f"    {check.__name__}(case)\n"
    )


@contextmanager
def pasteable(check, case):
    """Add the case, as a test, to any error in the context."""
    try:
        yield
    except Exception as error:
        error.add_note(as_test(check, case))
        raise


def benchmark_lines(folder):
    """Return the times and arcs of each file in a folder, with tasks in a topological order."""
    lines = []
    for path in sorted(folder.iterdir()) if folder else ():
        line = stabrad.read(path)
        place = {task: k for k, task in enumerate(line.order)}
        arcs = [(place[before], place[after]) for before, after in line.precedence]
        lines.append(([line.times.units[task] for task in line.order], arcs))
    return lines


def _share(check):
    """The differential test alone covers the engine, and its cases are by far the slowest."""
    return 5 if check.startswith("differential") else 1


def soak(seed, seconds, folder):
    """Share the time among the checks. Return the counts of cases, and the failures."""
    for source in EXAMPLE_PLUGINS:
        if source.name not in problem_names():
            sys.path.append(str(source))
            stabrad.register(source.name, importlib.import_module(f"stabrad_{source.name}"))
    rng, lines = random.Random(seed), benchmark_lines(folder)

    def long_line():
        times, arcs = (
            rng.choice(lines) if lines and rng.random() < 0.7 else random_line(rng, 30, 300)
        )
        return times, rng.choice([arcs, []])

    checks = {
        "debug solution": (check_debug_solution, lambda: draw_known_packing(rng)),
        "debug solution, long lines": (
            check_debug_solution,
            lambda: draw_known_packing(rng, long_line()),
        ),
        "parts": (check_verdicts, lambda: draw_decidable(rng)),
        "parts, long lines": (check_verdicts, lambda: draw_decidable(rng, long_line())),
        "U, debug solution": (
            check_debug_solution,
            lambda: draw_known_u(rng, long_line() if rng.random() < 0.1 else None),
        ),
        "U, parts": (check_verdicts, lambda: draw_decidable_u(rng)),
        "U, margins": (check_margins, lambda: draw_margins_u(rng)),
        "moved tasks": (check_weightings, lambda: draw_raised(rng)),
        "narrow ends": (check_verdicts, lambda: draw_raised(rng)),
        "heavy stations": (check_heavy, lambda: draw_heavy(rng)),
        "safe stations": (check_safe_stations, lambda: draw_safe_stations(rng)),
        "margins": (check_margins, lambda: draw_margins(rng)),
        "crews and products": (check_vectors, lambda: draw_vectors(rng)),
        "crews and products, long lines": (check_planted, lambda: draw_planted(rng)),
        "differential": (check_case, lambda: draw_case(rng)),
        "differential, crews and products": (check_case, lambda: draw_case(rng, paced=True)),
        "differential, six tasks": (check_case, lambda: draw_case(rng, most_tasks=6)),
    }
    spent, counts, failures = dict.fromkeys(checks, 0.0), Counter(), []
    while sum(spent.values()) < seconds and len(failures) < _MOST_FAILURES:
        name = min(spent, key=lambda each: spent[each] / _share(each))
        start = time.monotonic()
        check, draw = checks[name]
        case = draw()
        try:
            with pasteable(check, case):
                check(case)
        except Exception:
            failures.append(name)
            print(f"FAILED: {name}\n{traceback.format_exc()}", flush=True)
        counts[name] += 1
        spent[name] += time.monotonic() - start
    return counts, failures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--jobs", type=int, default=1, help="processes, each with its own seed")
    parser.add_argument("--seed", type=int, default=int(time.time()))
    parser.add_argument("--lines", type=Path, help="a folder of benchmark files to drift from")
    given = parser.parse_args()
    print(f"Seed {given.seed}", flush=True)
    with ProcessPoolExecutor(given.jobs) as pool:
        seeds = range(given.seed, given.seed + given.jobs)
        runs = [pool.submit(soak, seed, 60 * given.minutes, given.lines) for seed in seeds]
        outcomes = [run.result() for run in runs]
    counts = sum((counts for counts, _ in outcomes), Counter())
    failed = sum(len(failures) for _, failures in outcomes)
    for name, count in counts.items():
        print(f"{count:9,} {name}")
    print(f"{counts.total() - failed} passed, {failed} failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
