"""A comma-separated table with English headers."""

import csv
import io
from typing import Any

from stabrad._readers.balances import parse_tasks


def parse_plain(text: str) -> dict[str, Any]:
    """Return the arguments of `Instance`."""
    reader = csv.DictReader(io.StringIO(text, newline=""), restval="")
    reader.fieldnames = [name.partition("(")[0].strip().lower() for name in reader.fieldnames or ()]
    rows = {row["task"]: row for row in reader}
    fields: dict[str, Any] = {
        "times": {task: row["time"] for task, row in rows.items()},
        "precedence": [
            (before, task)
            for task, row in rows.items()
            for before in parse_tasks(row.get("predecessors", ""))
        ],
        "manual": [task for task, row in rows.items() if row.get("type") != "automated"],
        "weights": {task: row["spread"] for task, row in rows.items() if row.get("spread")} or None,
    }
    if "station" in reader.fieldnames:
        fields["balance"] = [
            [task for task, row in rows.items() if int(row["station"]) == station]
            for station in sorted({int(row["station"]) for row in rows.values()})
        ]
    return fields
