"""Counts the optimal and the stable balances of Scholl's lines, with the odd tasks manual."""

import argparse
import math
import time
from pathlib import Path

import attrs

import stabrad


def sizes(path):
    """Return a SALBP-2 size of about four tasks a station, and a SALBP-1 cycle time."""
    times = stabrad.read(path).times
    return {
        "salbp2": {"stations": math.ceil(len(times) / 4)},
        "salbp1": {"cycle_time": math.ceil(max(times.values()) * 3 / 2)},
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", type=Path, help="the folder of Scholl's .IN2 files")
    parser.add_argument("--time-limit", type=float, default=5)
    arguments = parser.parse_args()
    paths = sorted(arguments.graphs.glob("*.IN2"), key=lambda path: len(stabrad.read(path).times))
    if not paths:
        parser.error(f"{arguments.graphs} holds no .IN2 file")
    statuses = []
    for path in paths:
        for problem, size in sizes(path).items():
            line = stabrad.read(path, **size)
            line, start = attrs.evolve(line, manual=line.tasks[::2]), time.process_time()
            found = stabrad.optimal_balances(line, problem, arguments.time_limit)
            statuses.append(found.status)
            print(
                f"{path.stem:10}{len(line.times):4} tasks  {problem}  {found.status:8}"
                f"{time.process_time() - start:6.2f} s{found.count:11.3g}{found.stable:11.3g}",
                flush=True,
            )
    print(f"{statuses.count('exact')} of {len(statuses)} exact")


if __name__ == "__main__":
    main()
