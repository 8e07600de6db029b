"""A study in words: a line for each row, and the summary."""

from collections import defaultdict
from collections.abc import Iterator

from stabrad._batch.results import ERROR, BatchResult, Row, number_in
from stabrad._reports.blocks import Block, Headline, Table
from stabrad._reports.words import counted, decimal, sentence, shortened
from stabrad._results.batch import ANSWER_FIELDS, analysis_of

_HEADINGS = {
    "radius": "Radius",
    "solve": "Optimum",
    "most_stable": "Largest radius",
    "regret": "Regret",
    "count": "Count",
}
_TITLES = {
    "exact": "Exact",
    "zero": "Exact, zero",
    "positive": "Exact, positive",
    "infinite": "Exact, infinite",
    "bounded": "Bounds only",
    "not_optimal": "Not optimal",
    "infeasible": "Infeasible",
    ERROR: "Error",
}
_VARIED = ("tolerance", "gamma", "drift")
_MOST_ERRORS = 10
_LONGEST_REASON = 500


def row_line(row: Row) -> str:
    """Return a row's question and its outcome."""
    size = {"stations": "m", "people": "people", "cycle_time": "c"}
    sizes = (f"{letter}={row[name]}" for name, letter in size.items() if row.get(name) is not None)
    options = row.get("options", {})
    varied = (f"{name}={options[name]}" for name in _VARIED if name in options)
    return f"{sentence([row['file'], row['problem'], *sizes, *varied])}: {_outcome(row)}"


def batch_report(result: BatchResult, out: str) -> Iterator[Block]:
    """Yield the counts for each analysis and problem, then the first errors."""
    done, reused = len(result.rows), result.reused
    yield Headline(f"{counted(done, 'row')} in {out}: {done - reused:,} new, {reused:,} reused")
    if result.unfinished:
        yield f"Stopped with {counted(result.unfinished, 'row')} to go. Run it again to go on."
    for analysis in dict.fromkeys(map(analysis_of, result.rows)):
        yield _counts(analysis, [row for row in result.rows if analysis_of(row) == analysis])
    errors = [row for row in result.rows if row["status"] == ERROR]
    yield from map(row_line, errors[:_MOST_ERRORS])
    if len(errors) > _MOST_ERRORS:
        yield f"... and {counted(len(errors) - _MOST_ERRORS, 'more error')}; {out} has all."


def _counts(analysis: str, rows: list[Row]) -> Table:
    by_problem: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        by_problem[row["problem"] or "unknown"].append(row)
    counts = [
        BatchResult(rows=tuple(some), reused=0, unfinished=0).counts()
        for some in by_problem.values()
    ]
    always = ("exact",) if analysis in ("solve", "count") else ("zero", "positive")
    lines = [
        (title, *(f"{each.get(kind, 0):,}" for each in counts))
        for kind, title in _TITLES.items()
        if kind in always or any(each.get(kind) for each in counts)
    ]
    return Table((_HEADINGS[analysis], *by_problem), lines, range(1, len(counts) + 1))


def _outcome(row: Row) -> str:
    status, analysis = row["status"], analysis_of(row)
    if status == ERROR:
        return f"error: {shortened(row['reason'], _LONGEST_REASON)}"
    if status not in ("exact", "bounded"):
        return str(status).replace("_", " ")
    if analysis == "count":
        least = "at least " * (status == "bounded")
        return f"{least}{row['count']:,} optimal, {least}{row['stable']:,} stable"
    fields = ANSWER_FIELDS[analysis]
    ends = (number_in(row, name) for name in (fields[:1] if status == "exact" else fields[1:]))
    value = " to ".join("?" if end is None else decimal(end) for end in ends)
    return f"{_HEADINGS[analysis].lower()} {value}"
