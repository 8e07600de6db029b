"""Expands paths on Windows, where the shell does not.

click would do so to every argument, and so rewrite a task named ``*`` or a header ``%TIME%``.
"""

import glob
import os
import re
from collections.abc import Iterator, Sequence

import click

_PATH_METAVAR = re.compile(r"FILE|\w\.[a-z]")


def with_paths_expanded(command: click.Command, arguments: Sequence[str]) -> Iterator[str]:
    """Yield a command's arguments, with ``~``, variables and wildcards expanded in its paths.

    Those are the positional arguments, and the values of flags whose metavar names a file.
    """
    if isinstance(command, click.Group):
        yield from arguments
        return
    takes_value = {
        flag: each
        for each in command.params
        if isinstance(each, click.Option) and not each.is_flag
        for flag in each.opts
    }
    rest = iter(arguments)
    for argument in rest:
        if argument not in takes_value:
            yield from [argument] if argument.startswith("-") else _matches(argument)
            continue
        yield argument
        if (value := next(rest, None)) is not None:
            is_path = _PATH_METAVAR.search(takes_value[argument].metavar or "")
            found = _matches(value) if is_path else [value]
            # A second match would become a positional argument.
            yield found[0] if len(found) == 1 else value


def _matches(path: str) -> list[str]:
    if os.path.lexists(path):
        return [path]
    if re.match(r"~($|[/\\])", path):
        path = os.path.expanduser(path)  # noqa: PTH111
    path = os.path.expandvars(path)
    # Brackets are ordinary in a name on Windows; * and ? cannot occur in one.
    return sorted(glob.glob(path.replace("[", "[[]"), recursive=True)) or [path]  # noqa: PTH207
