"""Values of flags that may come from files: ``--balance`` and ``--extra``."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import click

from stabrad._model.errors import InputError, excerpt
from stabrad._model.extras import Extras
from stabrad._readers.balances import parse_balance
from stabrad._readers.json_text import parse_json, read_json
from stabrad._readers.text import located
from stabrad._reports.words import printable

_FILES = "stabrad.files"
_EXTRAS = "stabrad.extras"


def given_balance(written: str) -> Any:
    """Return the stations that ``--balance`` lists, or those of the stored result that it names."""
    # A task's id may end in .json too.
    is_list = not os.path.lexists(written) and any(mark in written for mark in ",|")
    if is_list or not written.lower().endswith(".json"):
        return parse_balance(written)
    document = _read(written)
    with located(written):
        return _balance_in(document)


def given_extra(setting: str) -> tuple[str, Any]:
    """Return the key and the value of ``KEY=JSON`` or ``KEY=@FILE``."""
    key, equals, value = setting.partition("=")
    if not key.strip() or not equals or value == "@":
        raise InputError(f"--extra {excerpt(setting)} must have the form KEY=JSON or KEY=@FILE")
    if value.startswith("@"):
        with located(f"--extra {key} (@ names a file; text needs double quotes)"):
            return key.strip(), _read(value[1:])
    with located(f"--extra {key} (text needs double quotes)"):
        return key.strip(), parse_json(value)


def files_read() -> list[str]:
    """Return the files that these flags have named so far, which no output may replace."""
    return list(_noted().get(_FILES, ()))


def watch_extras(extras: Mapping[str, Any], keys: Collection[str]) -> None:
    """Note the keys that flags set, for `warn_of_unread_extras`."""
    if isinstance(extras, Extras):
        _noted()[_EXTRAS] = keys, extras.asked


def warn_of_unread_extras() -> None:
    """Name each ``--extra`` that no plugin looked up, as it is likely to be misspelt."""
    keys, asked = _noted().pop(_EXTRAS, ((), ()))
    for key in keys:
        if key not in asked:
            warning = f"no plugin read --extra {key}; check its spelling, and --problem"
            click.echo(f"stabrad: warning: {printable(warning)}", err=True)


def _noted() -> dict[str, Any]:
    context = click.get_current_context(silent=True)
    return {} if context is None else context.meta


def _read(path: str) -> Any:
    _noted().setdefault(_FILES, []).append(path)
    return read_json(path)


def _balance_in(document: object) -> Any:
    if not isinstance(document, Mapping):
        raise InputError("this is no result; give a file that --json printed")
    holders: Any = [document]
    if isinstance(document.get("steps"), list):
        holders = document["steps"][-1:]
    elif isinstance(document.get("rows"), list):
        holders = document["rows"]
    elif "page" in document:
        holders = [document.get("radius")]
    found = [
        each["balance"] for each in holders if isinstance(each, Mapping) and each.get("balance")
    ]
    if not found:
        raise InputError("this result holds no balance")
    if any(other != found[0] for other in found):
        raise InputError("the rows of this result have different balances; store just one")
    return found[0]
