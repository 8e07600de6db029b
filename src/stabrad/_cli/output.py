"""Runs a computation and prints its answer, also after Ctrl-C."""

import json
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from stabrad._model.errors import Interrupted
from stabrad._model.results import Record
from stabrad._reports.blocks import Block
from stabrad._reports.terminal import live_bounds, show

ANSWERED = 0
REJECTED = 1
BAD_INPUT = 2
INTERRUPTED = 130

_Result = TypeVar("_Result", bound=Record)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def print_json(document: dict[str, Any]) -> None:
    """Print JSON with one top-level key on each line."""
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in document.items())
    click.echo("{\n" + ",\n".join(lines) + "\n}")


def answer(
    compute: Callable[..., _Result], report: Callable[[_Result], Iterable[Block]], as_json: bool
) -> int:
    """Call `compute` with a progress listener, print what it reached, and return the status."""
    try:
        with live_bounds() as progress:
            result, status = compute(progress=progress), ANSWERED
    except Interrupted as interrupted:
        result, status = interrupted.result, INTERRUPTED
    if as_json:
        print_json(result.to_dict())
    else:
        show(report(result))
    return status
