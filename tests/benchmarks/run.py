"""Runs the contenders side by side on the public benchmarks, as the manual describes."""

import argparse
import json
import re
import time
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

import stabrad
from contenders import CONTENDERS
from suites import SUITES, check, find_plugin, trials
from summary import print_summary


def measure(trial, contender, seconds, threads, compares=True):
    find_plugin(trial.problem)
    line = trial.instance()
    options = trial.options | {"time_limit": seconds, "threads": threads}
    with CONTENDERS[contender]():
        # Imports and plugin discovery happen once in a program, so they are not timed.
        stabrad.solve(stabrad.Instance([3, 3, 2, 2, 2], stations=2), "pcmax")
        start = time.perf_counter()
        result = getattr(stabrad, trial.ask)(line, trial.problem, **options)
        elapsed = time.perf_counter() - start
    row = {"suite": trial.suite, "name": trial.name, "contender": contender}
    row |= {"limit": seconds, "threads": threads, "seconds": round(elapsed, 6)}
    fields = result.to_dict()
    row |= {key: fields[key] for key in ("status", "objective", "lower", "upper")}
    try:
        check(trial, line, result)
    except AssertionError as error:
        row["wrong"] = str(error)
    if compares and trial.suite == "first-stablest":
        plain = stabrad.radius(line, trial.problem, **options | {"tolerance": result.tolerance})
        row["solved"] = [plain.to_dict()[key] for key in ("lower", "upper")]
    return row


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/, scholl/ and so on")
    parser.add_argument("--out", type=Path, default=Path("benchmark-rows.jsonl"))
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=SUITES)
    parser.add_argument("--contenders", nargs="+", choices=CONTENDERS, default=[*CONTENDERS])
    parser.add_argument("--seconds", type=float, help="by default 10, and 5 for 'perturbed'")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1, help="trials run at once")
    parser.add_argument("--every", type=int, default=1, help="take every n-th instance only")
    parser.add_argument("--match", default="", help="take only the names that this regex finds")
    parser.add_argument("--plot", type=Path, help="draw instances solved against time")
    return parser.parse_args()


def main():
    given = parse_arguments()
    given.out.touch()
    rows = [json.loads(text) for text in given.out.read_text("utf-8").splitlines()]
    done = {tuple(map(row.get, ("suite", "name", "contender", "limit", "threads"))) for row in rows}
    with ProcessPoolExecutor(given.jobs) as pool, given.out.open("a", encoding="utf-8") as out:
        pending = []
        for suite in given.suites:
            seconds = given.seconds or (5 if suite == "perturbed" else 10)
            chosen = [
                each for each in trials(suite, given.data) if re.search(given.match, each.name)
            ]
            pending += [
                pool.submit(measure, trial, contender, seconds, given.threads)
                for trial in chosen[:: given.every]
                for contender in given.contenders
                if (suite, trial.name, contender, seconds, given.threads) not in done
            ]
        for future in as_completed(pending):
            rows.append(future.result())
            print(json.dumps(rows[-1]), file=out, flush=True)
    print_summary(rows)
    if given.plot:
        from profiles import draw

        draw(rows, given.plot)
    wrong = [row for row in rows if "wrong" in row]
    assert not wrong, wrong


if __name__ == "__main__":
    main()
