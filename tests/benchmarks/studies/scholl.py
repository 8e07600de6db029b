"""The table of the guide "A small study", for Scholl's SALBP-2 lines. It resumes, as batch does."""

import argparse
import csv
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from statistics import median

import stabrad

# Each column of the table, with the options of the study that fills it.
_WITHIN = {"tolerance": "2%", "relative": True}
_FLOOR = Fraction(1, 100)
STUDIES = {
    "count": {"analysis": "count"},
    "plain": {"relative": True},
    "box": {"analysis": "most_stable", "relative": True},
    "l1": {"analysis": "most_stable", "relative": True, "gamma": 1},
    "within": _WITHIN,
    "best within": {"analysis": "most_stable", **_WITHIN},
}


def published_optima(given):
    """Return the published bounds on the optimum, by file and number of stations."""
    with (given.data / "optima" / "salbp2.tsv").open(encoding="utf-8") as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if r["file"].startswith("scholl/")]
    tasks = {file: len(stabrad.read(given.data / file).tasks) for file in {r["file"] for r in rows}}
    rows = [row for row in rows if tasks[row["file"]] <= given.most_tasks][:: given.every]
    return {(r["file"], int(r["stations"])): (int(r["lower"]), int(r["upper"])) for r in rows}


def measure(given, optima):
    """Return the rows of each line, by study."""
    sizes, lines = defaultdict(list), defaultdict(dict)
    for file, stations in optima:
        sizes[file].append(stations)
    for file, stations in sizes.items():
        for name, options in STUDIES.items():
            # With a gamma only the few stable lines take any time, and they need much more.
            seconds = given.seconds * (5 if "gamma" in options else 1)
            shared = {"time_limit": seconds, "jobs": given.jobs}
            study = stabrad.batch(
                given.data / file, given.out, "salbp2", stations=stations, **shared, **options
            )
            for row in study.rows:
                assert row["status"] in ("exact", "bounded"), row
                lines[file, row["stations"]][name] = row
    return lines


def check(rows, optimum):
    """Fail if the rows of one line contradict a published optimum, the floor, or each other."""
    count = rows["count"]
    assert count["objective"] is None or optimum[0] <= int(count["objective"]) <= optimum[1], count
    for name in ("within", "best within"):
        assert rows[name]["radius"] is None or number(rows[name]["radius"]) >= _FLOOR, rows[name]
    for row in (rows["box"], rows["l1"]):
        assert not (count["stable"] and row["upper"] == "0"), row
        assert not (count["status"] == "exact" and not count["stable"] and is_stable(row)), row


def number(text):
    return float(text) if text == "inf" else Fraction(text or 0)


def is_stable(row):
    return number(row["lower"]) > 0


def percent(rows):
    """Return the median radius of some rows, or bounds on it."""
    ends = [(number(row["lower"]), number(row["upper"] or "inf")) for row in rows]
    lower, upper = (f"{100 * float(median(end)):.2f}" for end in zip(*ends, strict=True))
    if lower == upper:
        return f"{lower}%"
    return f"≥ {lower}%" if upper == "inf" else f"{lower} to {upper}%"


def print_table(header, rows):
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()


def print_lines(lines):
    """Print each line that may have a stable balance. All others have the radius 0."""
    table = []
    for (file, stations), rows in lines.items():
        count = rows["count"]
        least = "≥ " * (count["status"] != "exact")
        if count["stable"] or is_stable(rows["box"]):
            counts = (f"{least}{count[name]:,}" for name in ("count", "stable"))
            radii = (percent([rows[name]]) for name in ("box", "l1"))
            table.append([Path(file).stem, stations, count["objective"] or "", *counts, *radii])
    header = ["Line", "Stations", "Cycle time", "Optimal", "Stable", "ℓ∞", "ℓ1"]  # noqa: RUF001
    print("Lines with a stable optimal balance, and the largest relative radius:\n")
    print_table(header, table)


def print_graphs(lines):
    graphs = defaultdict(list)
    for (file, _), rows in lines.items():
        graphs[Path(file).stem].append(rows)
    graphs["All"] = list(lines.values())
    table = [
        [
            name,
            len(some),
            sum(rows["count"]["status"] == "exact" for rows in some),
            sum(is_stable(rows["plain"]) for rows in some),
            sum(rows["count"]["stable"] > 0 or is_stable(rows["box"]) for rows in some),
            *(
                sum(rows[study]["radius"] == str(_FLOOR) for rows in some)
                for study in ("within", "best within")
            ),
            *(percent([rows[study] for rows in some]) for study in ("within", "best within")),
        ]
        for name, some in graphs.items()
    ]
    header = ["Graph", "Lines", "Counted", "First optimum stable", "Some optimum stable"]
    header += ["First on the floor", "Best on the floor", "First, median", "Best, median"]
    print("Numbers of lines, as far as proved. The last four columns are at a tolerance of 2%:\n")
    print_table(header, table)
    for name in STUDIES:
        closed = sum(rows[name]["status"] == "exact" for rows in lines.values())
        print(f"{name}: {closed} of {len(lines)} closed")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima/ and scholl/")
    parser.add_argument("--out", type=Path, default=Path("study-rows.jsonl"))
    parser.add_argument(
        "--seconds", type=float, default=1, help="for each row; 5 times it with gamma"
    )
    parser.add_argument("--jobs", type=int, default=1, help="rows computed at once")
    parser.add_argument("--most-tasks", type=int, default=58)
    parser.add_argument("--every", type=int, default=1, help="take every n-th line only")
    given = parser.parse_args()
    optima = published_optima(given)
    lines = measure(given, optima)
    print_lines(lines)
    print_graphs(lines)
    for line, rows in lines.items():
        check(rows, optima[line])


if __name__ == "__main__":
    main()
