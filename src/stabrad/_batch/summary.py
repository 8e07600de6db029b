"""A study in words: a line for each row, and the summary."""

from collections import defaultdict
from collections.abc import Iterator

from stabrad._batch.results import ERROR, BatchResult, Row, number_in
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.words import counted, decimal, sentence, shortened

_TITLES = {
    "zero": "Exact, zero",
    "positive": "Exact, positive",
    "infinite": "Exact, infinite",
    "bounded": "Bounds only",
    "not_optimal": "Not optimal",
    "infeasible": "Infeasible",
    ERROR: "Error",
}
_MOST_ERRORS = 10
_LONGEST_REASON = 500


def row_line(row: Row) -> str:
    """Return a row's question and its outcome."""
    size = {"stations": "m", "cycle_time": "c"}
    sizes = (f"{letter}={row[name]}" for name, letter in size.items() if row.get(name) is not None)
    return f"{sentence([row['file'], row['problem'], *sizes])}: {_outcome(row)}"


def batch_report(result: BatchResult, out: str) -> Iterator[Block]:
    """Yield the counts for each problem, then the first errors."""
    done, reused = len(result.rows), result.reused
    yield Headline(f"{counted(done, 'row')} in {out}: {done - reused:,} new, {reused:,} reused")
    if result.unfinished:
        yield f"Stopped with {counted(result.unfinished, 'row')} to go. Run it again to go on."
    by_problem: dict[str, list[Row]] = defaultdict(list)
    for row in result.rows:
        by_problem[row["problem"] or "unknown"].append(row)
    counts = [
        BatchResult(rows=tuple(rows), reused=0, unfinished=0).counts()
        for rows in by_problem.values()
    ]
    if counts:
        lines = [
            (title, *(f"{each[kind]:,}" for each in counts))
            for kind, title in _TITLES.items()
            if kind in ("zero", "positive") or any(each[kind] for each in counts)
        ]
        yield Table(("Radius", *by_problem), lines, range(1, len(counts) + 1))
    errors = [row for row in result.rows if row["status"] == ERROR]
    yield from map(row_line, errors[:_MOST_ERRORS])
    if len(errors) > _MOST_ERRORS:
        yield f"... and {counted(len(errors) - _MOST_ERRORS, 'more error')}; {out} has all."


def _outcome(row: Row) -> str:
    if row["status"] == ERROR:
        return f"error: {shortened(row['reason'], _LONGEST_REASON)}"
    if (radius := number_in(row, "radius")) is not None:
        return f"radius {decimal(radius)}"
    if row["status"] != "bounded":
        return str(row["status"]).replace("_", " ")
    ends = number_in(row, "lower"), number_in(row, "upper")
    return "radius " + " to ".join("?" if end is None else decimal(end) for end in ends)
