"""Balances written as text, and files that list them."""

from typing import Any

from stabrad._model.errors import InputError
from stabrad._readers.json_text import parse_json
from stabrad._readers.text import (
    PathLike,
    decode,
    located,
    numbered_lines,
    read_bytes,
    require_unicode,
)


def parse_tasks(written: str) -> list[str]:
    """Return the ids in text such as ``1,2,3``."""
    return [task.strip() for task in written.split(",") if task.strip()]


def parse_balance(written: str) -> list[list[str]]:
    """Return the stations in text such as ``3,4|1,6|2,5``."""
    return [parse_tasks(station) for station in written.split("|")]


def read_balances(path: PathLike) -> Any:
    """Return the balances of a file: a JSON list, or one on each line as in `parse_balance`."""
    with located(path):
        text = decode(read_bytes(path))
        if text.lstrip().startswith(("[", "{")):
            return parse_json(text)
        require_unicode(text)
        if not text:
            raise InputError("the file is empty; write a balance on each line, as in 3,4|1,6|2,5")
        return [parse_balance(line) for _, line in numbered_lines(text)]
