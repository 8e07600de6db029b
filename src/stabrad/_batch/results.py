"""What a study tells of itself on the way, and the words that its parts share."""

from importlib.metadata import version

import attrs

from stabrad._results.batch import COLUMNS, ERROR, ROW_FORMAT, BatchResult, Row, number_in

__all__ = [
    "COLUMNS",
    "ERROR",
    "ROW_FORMAT",
    "VERSION",
    "BatchProgress",
    "BatchResult",
    "Row",
    "number_in",
]

VERSION = version("stabrad")


@attrs.frozen(kw_only=True)
class BatchProgress:
    """News of a study that has `done` of its `total` rows: a `row` just finished, or a `note`."""

    done: int
    total: int
    row: Row | None = None
    note: str | None = None
