"""What a study returns."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from stabrad._model.errors import InputError, excerpt
from stabrad._model.lines.crews import with_options
from stabrad._model.tasks import written
from stabrad._results.flat import as_float
from stabrad._results.record import Record

ROW_FORMAT = 1
ERROR = "error"

Row: TypeAlias = dict[str, Any]

RADIUS = "radius"
ANSWER_FIELDS = {
    RADIUS: ("radius", "lower", "upper"),
    "solve": ("objective", "lower", "upper"),
    "most_stable": ("radius", "lower", "upper"),
    "regret": ("regret", "lower", "upper"),
    "count": ("count", "stable"),
}
"""The analyses of a study, each with the fields that hold its answer. The first is the value."""
OF_RADII = (RADIUS, "most_stable")

# The command and the library each have a name of their own for these two.
_OTHER_NAMES = {"stablest": "most_stable", "optimal_balances": "count"}
_KINDS = ("zero", "positive", "infinite", "bounded", "not_optimal", "infeasible", ERROR)
_NUMBERS = ("cycle_time", "objective", "radius", "lower", "upper", "tolerance")
_LATER_NUMBERS = ("gamma", "drift", "regret")
COLUMNS = (
    *("file", "problem", "status", "stations", *_NUMBERS, "radius_exact"),
    *("ball", "cause", "balance", "notes", "seconds", "path", "key"),
    *("analysis", "tasks", "manual_tasks", "uncertain_stations", "relative", "inside"),
    *("tolerance_given", "drift_given", *_LATER_NUMBERS, "regret_exact"),
    *("count", "stable", "share", "time_limit", "stopping_gap", "admissible", "line", "version"),
    *("people", "max_crew"),
)


@attrs.frozen(kw_only=True)
class BatchResult(Record):
    """The rows of one study. docs/reference/studies.md describes their fields.

    Attributes
    ----------
    rows
        The finished rows as they are stored, in the order of the inputs.
    reused
        How many of them an earlier run had answered.
    unfinished
        How many more rows the study has. It is 0 unless the study was interrupted.
    """

    rows: tuple[Row, ...] = attrs.field(repr=False)
    reused: int
    unfinished: int

    def counts(self) -> dict[str, int]:
        """Count the rows by status, and exact radii and regrets as zero, positive or infinite."""
        return dict.fromkeys(_KINDS, 0) | Counter(map(_kind, self.rows))

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each row, as ``pandas.DataFrame`` takes them.

        Numbers are floats; ``radius_exact`` has the radius as a fraction in text.
        """
        return [_flat(row) for row in self.rows]

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {
            "format": ROW_FORMAT,
            "counts": self.counts(),
            "reused": self.reused,
            "unfinished": self.unfinished,
            "rows": list(self.rows),
        }


def analysis_named(name: object) -> str:
    """Return the analysis that a user named, by its function or by its command."""
    if not isinstance(name, str) or name not in (*ANSWER_FIELDS, *_OTHER_NAMES):
        known = ", ".join(ANSWER_FIELDS)
        raise InputError(f"a study has no analysis {excerpt(name)}; choose from {known}")
    return _OTHER_NAMES.get(name, name)


def analysis_of(row: Mapping[str, Any]) -> str:
    """Return a row's analysis. Rows from before there was a choice name none."""
    return str(row.get("analysis", RADIUS))


def tolerance_given(row: Row) -> str | None:
    """Return a row's tolerance as it was typed, or else as its key spells it."""
    if "analysis" in row:
        return row.get("tolerance_given")
    return str(row.get("options", {}).get("tolerance", "0"))


def number_in(row: Row, field: str) -> Fraction | float | None:
    """Return an exact number of a row, which JSON holds as text."""
    value = row.get(field)
    return None if value is None else float(value) if value == "inf" else Fraction(value)


def _kind(row: Row) -> str:
    value = ANSWER_FIELDS[analysis_of(row)][0]
    if row["status"] != "exact" or value not in ("radius", "regret"):
        return str(row["status"])
    return {"0": "zero", "inf": "infinite"}.get(row[value], "positive")


def _flat(row: Row) -> dict[str, Any]:
    options, balance = row.get("options", {}), row.get("balance")
    if balance and (taken := row.get("crews", row.get("station_options"))):
        balance = with_options(balance, taken, "station_options")
    numbers = {name: number_in(row, name) for name in (*_NUMBERS, *_LATER_NUMBERS)}
    numbers["time_limit"] = number_in(options, "time_limit")
    if row["status"] == "exact" and row.get("count"):
        numbers["share"] = Fraction(row["stable"], row["count"])
    return {column: row.get(column) for column in COLUMNS} | {
        **{name: as_float(value) for name, value in numbers.items() if value is not None},
        "radius_exact": row.get("radius"),
        "regret_exact": row.get("regret"),
        "cause": (row.get("witness") or {}).get("cause"),
        "balance": balance and written(balance),
        "notes": row.get("reason") or " ".join(row["notes"]),
        "analysis": analysis_of(row),
        "tasks": row.get("tasks", balance and sum(map(len, balance))),
        "manual_tasks": len(row["manual"]) if "manual" in row else None,
        "uncertain_stations": ",".join(map(str, row.get("uncertain_stations", ()))) or None,
        "tolerance_given": tolerance_given(row),
        "stopping_gap": options.get("gap"),
        "admissible": options.get("admissible"),
    }
