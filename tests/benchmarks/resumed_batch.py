"""Checks that a batch over Scholl's SALBP-1 instances, killed and resumed, agrees with a whole one.

The odd-numbered tasks are manual. On Dask, a worker is killed midway too.
"""

import argparse
import csv
import math
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from fractions import Fraction
from pathlib import Path

import stabrad
from loopback import children, cluster, have_ended, started, wait_for, whole_rows

ANSWER = ("radius", "objective", "balance")


def write_list(data, path, every):
    """Write the list of the study, and return each instance's published bounds on the optimum."""
    with (data / "optima" / "salbp1.tsv").open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    rows = [row for row in rows if row["file"].startswith("scholl/")][::every]
    published = {}
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter="\t")
        writer.writerow(["file", "cycle_time", "manual"])
        for row in rows:
            place = str(data.resolve() / row["file"])
            odd = ",".join(map(str, stabrad.read(place).tasks[::2]))
            writer.writerow([place, row["cycle_time"], odd])
            published[place, row["cycle_time"]] = int(row["lower"]), int(row["upper"])
    return published


def run(flags, out, stop_at=None, midway=None):
    """Run the command to its end, or kill it once it has `stop_at` rows. Say if that went so."""
    log = out.with_suffix(".log")
    with (
        log.open("w") as file,
        started("stabrad", "batch", *flags, "--out", out, stdout=file, stderr=file) as process,
    ):
        if midway:
            before = out.read_bytes().count(b"\n")
            wait_for(lambda: has_rows(process, out, before + 1), math.inf)
            midway()
        if stop_at is None:
            process.wait()
        else:
            wait_for(lambda: has_rows(process, out, stop_at), math.inf)
        if stop_at is None or process.poll() is not None:
            assert process.returncode == 0, f"the batch failed: {log.read_text()}"
            return stop_at is None
        workers = children(process)
    wait_for(lambda: have_ended(workers))
    return True


def has_rows(process, out, count):
    return process.poll() is not None or (out.exists() and out.read_bytes().count(b"\n") >= count)


def broken_run(flags, out, total, midway):
    """Kill a run twice, tearing its last line, then finish it. Return the faults."""
    faults, kept = [], b""
    for third in (1, 2):
        if not run(flags, out, max(1, total * third // 3), midway if third == 2 else None):
            faults.append("the run ended before it could be killed; take more instances")
        stored = out.read_bytes()
        if not stored.startswith(kept):
            faults.append("a stored row was lost or changed")
        kept = stored[: stored.rstrip(b"\n").rfind(b"\n") + 1]
        out.write_bytes(stored[: (len(kept) + len(stored)) // 2])
    run(flags, out)
    return faults + ([] if out.read_bytes().startswith(kept) else ["a stored row was lost"])


def bounds(row):
    lower, upper = row["lower"] or "0", row["upper"] or "inf"
    return [math.inf if end == "inf" else Fraction(end) for end in (lower, upper)]


def faults_of(rows, reference, published, tally):
    asked = Counter((row["file"], row["cycle_time"]) for row in rows)
    for case in published.keys() | asked.keys():
        if asked[case] != (case in published):
            yield f"{case} has {asked[case]} rows"
    for row in rows:
        case = row["file"], row["cycle_time"]
        other = reference.get(case, row)
        if {row["status"], other["status"]} - {"exact", "bounded"}:
            yield f"{case} is {row['status']}: {row.get('reason')}"
            continue
        lower, upper = published[case]
        if row["status"] == "exact" and not lower <= int(row["objective"]) <= upper:
            yield f"{case} has the optimum {row['objective']}, not the published one"
        if row["status"] == other["status"] == "exact":
            tally["exact, zero" if row["radius"] == "0" else "exact, positive"] += 1
            if any(row[field] != other[field] for field in ANSWER):
                yield f"{case} has two exact answers: {row['radius']} and {other['radius']}"
        else:
            tally["bounded in either run"] += 1
            (low, high), (other_low, other_high) = bounds(row), bounds(other)
            if max(low, other_low) > min(high, other_high):
                # A time limit may also leave the runs with different balances.
                which = "one balance" if row["balance"] == other["balance"] else "two balances"
                yield f"{case}, {which}: [{low}, {high}] misses [{other_low}, {other_high}]"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/ and scholl/")
    parser.add_argument("--time-limit", default="10", help="seconds for each instance")
    parser.add_argument("--every", type=int, default=1, help="take every N-th instance")
    parser.add_argument("--jobs", type=int, default=2, help="rows computed at once")
    parser.add_argument("--only", choices=["pool", "dask"], help="break the run on one back end")
    options = parser.parse_args()
    faults, reference = [], {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        published = write_list(options.data, folder / "list.tsv", options.every)
        for kind in ["unbroken", *([options.only] if options.only else ["pool", "dask"])]:
            flags = [
                folder / "list.tsv",
                "--time-limit",
                options.time_limit,
                "--jobs",
                options.jobs,
            ]
            out, start, tally = folder / f"{kind}.jsonl", time.monotonic(), Counter()
            with ExitStack() as stack:
                midway = None
                if kind == "dask":
                    (folder / kind).mkdir()
                    dask = stack.enter_context(cluster(folder / kind, options.jobs + 1))
                    flags, midway = [*flags, "--scheduler", dask.address], dask.workers[0].kill
                if kind == "unbroken":
                    run(flags, out)
                    reference = {(row["file"], row["cycle_time"]): row for row in whole_rows(out)}
                    found = []
                else:
                    found = broken_run(flags, out, len(published), midway)
            found += faults_of(whole_rows(out), reference, published, tally)
            seconds = time.monotonic() - start
            print(
                f"{kind}: {len(whole_rows(out))} rows in {seconds:.0f} s, {dict(tally)}", flush=True
            )
            faults += [f"{kind}: {fault}" for fault in found]
    print("\n".join(faults) or "All agree.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
