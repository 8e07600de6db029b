"""Turns each of the kernel's additions off in turn, and prints what each is worth.

Only the instances that the whole kernel closes are run again, each without one addition after
another, so that a change in the machine's speed hits all alike. An open run counts with its limit.
"""

import argparse
import json
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import stabrad
from margins.uncertain_stations import NORMS, draw_line
from rules_cost import ruled_line
from run import measure
from scale import generated_line
from stabrad._search._kernel import ADDITIONS
from stabrad._search.switches import switched
from suites import SUITES, Trial, trials
from vectors.optima import cases

# These act only on such questions, and so are judged by them alone.
_ONLY_IN = {"sweep": "long", "kind sets": "kinds", "heavy station": "first-stablest"}
_ONLY_IN |= {"narrow ends": "scholl1-stablest"}
_ONLY_IN |= dict.fromkeys(["station types", "task by task"], "margins")
_ONLY_IN |= dict.fromkeys(["easier states", "annealing"], "products")
_LEAST_SAVING = 0.05
_MANY = (0, 10**9)


def all_trials(suite, data):
    if suite == "long":
        sizes = [(tasks, tasks // each) for tasks in (2000, 3000, 5000) for each in (5, 7, 10, 20)]
        for tasks, stations in sizes:
            line = partial(stabrad.Instance, **generated_line(tasks), stations=stations)
            yield Trial(suite, f"{tasks}:{stations}", "solve", "salbp2", line, {}, _MANY)
    elif suite == "kinds":
        for path in sorted((data / "scholl").glob("*.IN2")):
            for name in (f"{path.stem} {seed}" for seed in range(10)):
                line = partial(ruled_line, stabrad.read(path), name)
                if line().rules.kinds:
                    yield Trial(suite, name, "radius", "salbp2", line, {"tolerance": "2%"}, _MANY)
    elif suite == "margins":
        for path in sorted((data / "scholl").glob("*.IN2")):
            for draw, norm in product(range(2), NORMS):
                name, line = f"{path.stem} {draw} {norm}", partial(draw_line, path, draw)
                options = {"gamma": NORMS[norm]}
                # These sizes leave some graphs with no feasible balance.
                if stabrad.solve(line(), "salbpf").balance:
                    yield Trial(suite, name, "most_stable", "salbpf", line, options, _MANY)
    elif suite == "products":
        for case in cases(data, "3 products", "salbp2"):
            name = f"{case.path.stem}:{case.size}"
            yield Trial(suite, name, "solve", "salbp2", case.line, {}, _MANY)
    else:
        yield from trials(suite, data)


def measure_each(trial, parts, seconds):
    """Return the seconds with all additions and without each, or None where it stayed open."""

    def without(*off):
        with switched(off=off):
            row = measure(trial, "kernel", seconds, threads=1, compares=False)
        assert "wrong" not in row, (off, row)
        return row["seconds"] if row["status"] == "exact" else None

    row = {"suite": trial.suite, "name": trial.name, "limit": seconds, "all": without()}
    if row["all"] is not None:
        wanted = [part for part in parts if _ONLY_IN.get(part, trial.suite) == trial.suite]
        row["without"] = {part: without(*part.split("+")) for part in wanted}
        # The first run also warmed the caches.
        row["all"] = without() or row["all"]
    return row


def print_table(rows):
    runs = defaultdict(list)
    for row in rows:
        for part, seconds in row.get("without", {}).items():
            runs[part].append((row["all"], seconds or row["limit"], seconds is None))
    print(f"{'addition':22} instances  closed only with it  seconds with, without  saves")
    for part, own in runs.items():
        with_it, without, lost = map(sum, zip(*own, strict=True))
        saving = 1 - with_it / without
        verdict = "" if lost or saving >= _LEAST_SAVING else "DELETE"
        print(
            f"{part:22} {len(own):9} {lost:20} {with_it:13.1f} {without:8.1f} {saving:6.0%}",
            verdict,
        )


def main():
    suites, parts = (
        [*SUITES, "kinds", "long", "margins", "products"],
        [part for part in ADDITIONS if part != "deepening"],
    )
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/, scholl/ and so on")
    parser.add_argument("--out", type=Path, default=Path("ablation-rows.jsonl"))
    parser.add_argument("--suites", nargs="+", choices=suites, default=suites)
    parser.add_argument("--parts", nargs="+", default=parts, help="A+B turns two off together")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance only")
    parser.add_argument("--jobs", type=int, default=1, help="instances run at once")
    given = parser.parse_args()
    given.out.touch()
    rows = [json.loads(text) for text in given.out.read_text("utf-8").splitlines()]
    done = {(row["suite"], row["name"]) for row in rows}
    chosen = [t for suite in given.suites for t in [*all_trials(suite, given.data)][:: given.every]]
    work = partial(measure_each, parts=given.parts, seconds=given.seconds)
    with ProcessPoolExecutor(given.jobs) as pool, given.out.open("a", encoding="utf-8") as out:
        for row in pool.map(work, [t for t in chosen if (t.suite, t.name) not in done]):
            rows.append(row)
            print(json.dumps(row), file=out, flush=True)
    print_table(rows)


if __name__ == "__main__":
    main()
