"""What a study returns."""

from collections import Counter
from fractions import Fraction
from typing import Any, TypeAlias

import attrs

from stabrad._model.tasks import written
from stabrad._results.record import Record

ROW_FORMAT = 1
ERROR = "error"

Row: TypeAlias = dict[str, Any]

_KINDS = ("zero", "positive", "infinite", "bounded", "not_optimal", "infeasible", ERROR)
_NUMBERS = ("cycle_time", "objective", "radius", "lower", "upper", "tolerance")
COLUMNS = (
    *("file", "problem", "status", "stations", *_NUMBERS, "radius_exact"),
    *("ball", "cause", "balance", "notes", "seconds", "path", "key"),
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
        """Count the rows by status, and the exact ones as zero, positive or infinite."""
        found = Counter(map(_kind, self.rows))
        return {kind: found[kind] for kind in _KINDS}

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


def number_in(row: Row, field: str) -> Fraction | float | None:
    """Return an exact number of a row, which JSON holds as text."""
    value = row.get(field)
    return None if value is None else float(value) if value == "inf" else Fraction(value)


def _kind(row: Row) -> str:
    if row["status"] != "exact":
        return str(row["status"])
    return {"0": "zero", "inf": "infinite"}.get(row["radius"], "positive")


def _flat(row: Row) -> dict[str, Any]:
    return {column: row.get(column) for column in COLUMNS} | {
        **{name: float(value) for name in _NUMBERS if (value := number_in(row, name)) is not None},
        "radius_exact": row.get("radius"),
        "cause": (row.get("witness") or {}).get("cause"),
        "balance": row.get("balance") and written(row["balance"]),
        "notes": row.get("reason") or " ".join(row["notes"]),
    }
