"""What `compare` returns."""

from typing import Any

import attrs

from stabrad._model.numbers import text
from stabrad._model.tasks import written
from stabrad._results.record import RESULT_FORMAT, Record
from stabrad._results.results import RadiusResult

_NUMBERS = ("objective", "radius", "lower", "upper", "tolerance")


@attrs.frozen(kw_only=True)
class Skipped(Record):
    """A problem that could not take the instance, and why."""

    problem: str
    status: str = attrs.field(default="skipped", init=False)
    reason: str


@attrs.frozen(kw_only=True)
class Comparison(Record):
    """A row for each problem: its `RadiusResult`, or `Skipped`."""

    rows: tuple[RadiusResult | Skipped, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints."""
        return {"format": RESULT_FORMAT, **super().to_dict()}

    def records(self) -> list[dict[str, Any]]:
        """Return a flat dict for each row, as ``pandas.DataFrame`` takes them.

        Numbers are floats; ``radius_exact`` has the radius as a fraction in text.
        """
        return [flat_record(row) for row in self.rows]


def flat_record(row: RadiusResult | Skipped) -> dict[str, Any]:
    """Return one row of `Comparison.records`."""
    record: dict[str, Any] = {"problem": row.problem, "status": row.status}
    record |= dict.fromkeys([*_NUMBERS, "radius_exact", "ball", "cause", "balance"])
    if isinstance(row, Skipped):
        return record | {"notes": row.reason}
    return record | {
        **{name: float(value) for name in _NUMBERS if (value := getattr(row, name)) is not None},
        "radius_exact": text(row.radius),
        "ball": row.ball,
        "cause": row.witness and row.witness.cause,
        "balance": row.balance and written(row.balance),
        "notes": " ".join(row.notes),
    }
