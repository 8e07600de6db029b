"""Prints the radius of an optimal schedule for each of some job shops in the OR-Library's format.

Every operation is manual, drift is relative, and the tolerance is 2%. A name such as 15x15 stands
for a generated shop of so many jobs and machines.
"""

import argparse
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import psutil

import stabrad

ROOT = Path(__file__).resolve().parents[3]
sys.path += [str(ROOT / "tests"), str(ROOT / "plugins" / "examples" / "jobshop")]
NAMES = ["ft06", *(f"la{number:02}" for number in range(1, 11)), "15x15"]


def row(folder, seconds, name):
    import stabrad_jobshop

    from shops import job_shop

    stabrad.register("shop", stabrad_jobshop)
    if sizes := re.fullmatch(r"(\d+)x(\d+)", name):
        shop = job_shop(*map(int, sizes.groups()), seed=0)
    else:
        shop = stabrad_jobshop.stabrad_read((folder / f"{name}.txt").read_text())
    process, memory, start = psutil.Process(), [], time.monotonic()

    def note_memory(_=None):
        memory.append(process.memory_info().rss // 2**20)

    result = stabrad.radius(shop, "shop", None, "2%", True, seconds, progress=note_memory)
    note_memory()
    taken = time.monotonic() - start
    assert result.witness is None or stabrad.verify(shop, result)
    radius = result.radius if result.status == "exact" else f"[{result.lower}, {result.upper}]"
    size = f"{len(shop.tasks) // shop.stations} x {shop.stations}"
    return f"| {name} | {size} | {result.objective} | {radius} | {taken:.1f} | {max(memory)} |"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="where ft06.txt and the others are")
    parser.add_argument("--names", nargs="+", default=NAMES)
    parser.add_argument("--seconds", type=float, default=20, help="the time limit")
    parser.add_argument("--jobs", type=int, default=1, help="how many run at once")
    given = parser.parse_args()
    print("| Shop | Jobs x machines | Makespan | Radius | Seconds | MB |\n" + "|---" * 6 + "|")
    with ProcessPoolExecutor(given.jobs, max_tasks_per_child=1) as pool:
        for line in pool.map(partial(row, given.folder, given.seconds), given.names):
            print(line, flush=True)


if __name__ == "__main__":
    main()
