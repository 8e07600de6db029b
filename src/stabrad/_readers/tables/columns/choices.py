"""The columns that the user has named."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.numbers import is_whole
from stabrad._model.tasks import name_some
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import fold
from stabrad._readers.tables.sources.grid import letter, text_cell

Columns: TypeAlias = Mapping[str, str | int | None]
Chosen: TypeAlias = dict[str, Column | None]

LINK_ROLES = ("predecessors", "successors")
ROLES = (
    *("id", "name", "time", *LINK_ROLES, "manual", "automated", "station", "spread"),
    *("pin", "together", "apart", "kind", "outline", "deviation", "crew"),
)
# These may share their column with another role.
_SHARED = ("spread", "deviation", "name", "kind", "outline")


def checked_columns(columns: Columns | None) -> dict[str, str]:
    """Return the name given for each role, which is empty where the role is turned off."""
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(
            f"the columns must map roles to headers, not be {excerpt(columns)}; "
            f"write {{'time': 'HEADER'}}"
        )
    names = {}
    for role, name in (columns or {}).items():
        if role not in ROLES:
            raise InputError(f"{excerpt(role)} is no role of a column; use {', '.join(ROLES)}")
        if not (name is None or isinstance(name, str) or is_whole(name)):
            raise InputError(
                f"the {role} column is {excerpt(name)}, which names none; "
                "give its header, letter or number"
            )
        names[role] = "" if name is None else text_cell(str(name)).text
    if names.get("time") == "":
        raise InputError("the time column cannot be turned off; name it, or leave the role out")
    if names.get("manual") and names.get("automated"):
        raise InputError("a manual and an automated column are named; leave one of them out")
    return names


def chosen_columns(table: Table, names: Mapping[str, str]) -> Chosen:
    """Return the column for each role that has been named, by the user or in a plan's note."""
    chosen = _found(table, names)
    chosen |= _noted(table, chosen)
    roles: dict[Column, str] = {}
    for role, column in chosen.items():
        if column and role not in _SHARED and roles.setdefault(column, role) != role:
            raise InputError(
                f"{column} cannot be both the {roles[column]} and the {role} column; "
                "name another for one of them"
            )
    return chosen


def _found(table: Table, names: Mapping[str, str]) -> Chosen:
    return {role: find_column(table, role, name) if name else None for role, name in names.items()}


def _noted(table: Table, chosen: Chosen) -> Chosen:
    """Return what a plan's note adds."""
    if table.note is None:
        return {}
    pairs = [pair for pair in (LINK_ROLES, ("manual", "automated")) if chosen.keys() & pair]
    settled = {*chosen, *(role for pair in pairs for role in pair)}
    try:
        names = checked_columns({r: n for r, n in table.note.columns.items() if r not in settled})
        names |= {"order": table.note.order} if table.note.order else {}
        found = _found(table, names)
    except InputError as error:
        fault = str(error).partition("; ")[0]
        raise InputError(f"{fault}; correct or delete the cell that begins 'For stabrad'") from None
    found = {role: c for role, c in found.items() if c is None or c not in chosen.values()}
    taken = {*chosen.values(), *found.values()}
    ignored = [c for c in table.columns if c.header in table.note.unread and c not in taken]
    return found | set_aside(ignored)


def set_aside(columns: Iterable[Column]) -> Chosen:
    """Give columns a role that nothing reads."""
    return {f"ignored {column.index}": column for column in columns}


def undecided(
    table: Table, role: str, what: str, columns: list[Column], more: str = ""
) -> InputError:
    """Return the error for a role that several columns could have, with `more` ways out."""
    names = " or in ".join(map(str, columns[:6])) + (
        f" or in {len(columns) - 6:,} more" if columns[6:] else ""
    )
    flags = " or ".join(table.flag(role, column) for column in columns[:6])
    return InputError(f"{what} may be in {names}; choose with {flags}{more}")


def all_columns(table: Table) -> str:
    """List a table's columns for a message."""
    return name_some(map(str, table.columns), 20)


def find_column(table: Table, role: str, name: str) -> Column:
    """Return the one column that a header, a letter or a number names."""
    if len(found := matching_columns(table, name)) > 1:
        raise undecided(table, role, excerpt(name), found)
    if not found:
        raise InputError(
            f"there is no column {excerpt(name)} for the {role}; "
            f"there are {all_columns(table)}: name one with {table.any_flag(role)}"
        )
    return found[0]


def matching_columns(table: Table, name: str) -> list[Column]:
    """Return the columns that fit a name best."""
    columns = table.columns
    for found in (
        [column for column in columns if column.header == " ".join(name.split())],
        [column for column in columns if name in column.parts],
        [column for column in columns if letter(column.index) == name],
        [column for column in columns if fold(name) and fold(column.header) == fold(name)],
        [column for column in columns if fold(name) and _bare(column.header) == fold(name)],
        [c for c in columns if name.upper() in (letter(c.index), str(c.index + 1))],
    ):
        if found:
            return found
    return []


def _bare(header: str) -> str:
    return fold(re.split(r"[(\[]", unicodedata.normalize("NFKC", header))[0])
