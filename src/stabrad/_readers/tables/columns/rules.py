"""The columns of tasks that stay together or apart, and of their kinds."""

import re
import unicodedata

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_ID_LENGTH
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.columns.choices import Chosen
from stabrad._readers.tables.columns.references import Names, is_nothing
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import (
    LINKS,
    Meaning,
    is_word,
    only_says,
    says,
)
from stabrad._readers.tables.sources.grid import Cell, Row, Strike, is_error

_MOST_KINDS = re.compile(r"\((?:max\.?|at most) ([1-9][0-9]{0,3}) per station\)", re.IGNORECASE)
_OTHER_ROLES = (*LINKS, Meaning.TIME, Meaning.SPREAD, Meaning.MANUAL, Meaning.AUTOMATED)


def rule_columns(table: Table, chosen: Chosen) -> dict[Column, str]:
    """Return the columns whose role is "pin", "together" or "apart"."""
    found = {c: role for role in ("pin", "together", "apart") if (c := chosen.get(role))}
    for column in table.columns:
        role = _role(table, column)
        if role and role not in chosen and column not in chosen.values() and table.cells(column):
            found[column] = role
    return found


def read_groups(
    table: Table, tasks: dict[Row, Task], names: Names, column: Column, role: str
) -> list[list[Task]]:
    """Return the groups in a column, whose cells name either a task's groups or its partners."""
    cells = {row: row[column.index] for row in tasks}
    for row, cell in cells.items():
        require_value(cell, table.place(row, column))
    says_groups = says(column.header, known.GROUP)
    cells = {
        row: cell
        for row, cell in cells.items()
        if not _is_blank(cell) or (not says_groups and names.get(cell.text) is not None)
    }
    labelled: dict[str, list[Task]] = {}
    for row, cell in cells.items():
        for label in dict.fromkeys(map(_label, re.split("[,;、]", cell.text))):
            labelled.setdefault(label, []).append(tasks[row])
    labelled.pop("", None)
    groups = [group for group in labelled.values() if len(group) > 1]
    if says_groups:
        return groups
    says_partners = says(column.header, known.PARTNER)
    is_labels = len(groups) == len(labelled)
    try:
        pairs = _pairs(table, {row: tasks[row] for row in cells}, names, column)
    except InputError as error:
        if is_labels or (groups and not says_partners and not any(map(names.get, labelled))):
            return groups
        raise InputError(f"{error}, or ignore the column with {table.flag(role)}") from None
    # A group that is named after one of its tasks reads alike both ways.
    is_own = all(names.get(label) in group for label, group in labelled.items())
    if is_labels and is_own and (role == "together" or all(len(group) == 2 for group in groups)):
        return groups
    if is_labels and not says_partners:
        raise InputError(
            f"{column} may name groups, or other tasks; head it {role.capitalize() + ' group'!r} "
            f"or {role.capitalize() + ' with tasks'!r}, or ignore it with {table.flag(role)}"
        )
    return pairs


def kind_columns(table: Table, chosen: Chosen, free: list[Column]) -> list[Column]:
    """Return the columns that may hold each task's machine or tool."""
    if "kind" in chosen:
        return [column] if (column := chosen["kind"]) else []
    if limited := [column for column in free if most_kinds(column)]:
        return limited
    words = known.MACHINE, known.TOOL, known.TYPE, known.NAME, known.CODE, known.FILLER
    return [
        column
        for column in free
        if says(column.header, known.MACHINE, known.TOOL, "kind")
        and only_says(column.header, *words, "required used needed")
        and not all(is_word(cell.text, known.YES, known.NO) for cell in table.cells(column))
    ]


def read_kinds(table: Table, tasks: dict[Row, Task], column: Column) -> dict[Task, str]:
    """Return the kinds, each spelt as it first is. Work by hand has none."""
    spellings: dict[str, str] = {}
    kinds = {}
    for row, task in tasks.items():
        cell = row[column.index]
        if most_kinds(column):
            require_value(cell, table.place(row, column))
        is_known = cell.text != "=" and cell.struck is not Strike.WHOLE and not is_error(cell.text)
        if not _is_blank(cell) and is_known and not is_word(cell.text, known.BY_HAND):
            text = " ".join(cell.text.split())[:MAX_ID_LENGTH]
            kinds[task] = spellings.setdefault(_label(text), text)
    return kinds


def most_kinds(column: Column) -> int | None:
    """Return the limit in a header such as "Tool (max 2 per station)"."""
    return int(found[1]) if (found := _MOST_KINDS.search(column.header)) else None


def _role(table: Table, column: Column) -> str:
    header = column.header
    if (
        column.meaning in _OTHER_ROLES
        or says(header, known.TIME, known.COUNT)
        or most_kinds(column)
    ):
        return ""
    if sign := re.fullmatch(r"(?i)zoning\W*?([-+])\W*", header):
        return "together" if sign[1] == "+" else "apart"
    is_denied, bare = says(header, known.NOT), re.split(r"[(\[]", header)[0]
    # "Separate packing" says nothing about stations.
    words = known.GROUP, known.PARTNER, known.STATION, known.NOT, known.CODE, known.RULE_FILLER
    if says(bare, known.TOGETHER, known.APART):
        if not only_says(bare, known.TOGETHER, known.APART, *words):
            return ""
        return "apart" if says(bare, known.APART) or is_denied else "together"
    if not says(header, known.FIXED) or is_denied:
        return ""
    if says(header, known.STATION) or is_word(header, "pinned* pinned_to fixed_to fixed_at"):
        return "pin"
    texts = [cell.text for cell in table.cells(column)]
    is_named = is_word(header, "fixed locked fest fixe fijo 固定")
    is_few = 2 * len(texts) <= len(table.core) and bool(set(texts) - {"0", "1"})
    if is_word(header, "pin pins") or (is_named and is_few and "".join(texts).isdecimal()):
        # The pins of a part may be counted too.
        numbers = [word for text in texts for word in re.split(r"[-,;\s]+", text[:100]) if word]
        is_pin = all(word.isdecimal() and int(word) <= len(table.core) for word in numbers)
    else:
        is_ticked = all(is_word(text, known.YES, known.NO) for text in texts)
        is_pin = is_ticked and is_named and bool(table.named(Meaning.STATION))
    return "pin" if is_pin else ""


def _label(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip().rstrip(".")


def _is_blank(cell: Cell) -> bool:
    return is_nothing(cell) or is_word(cell.text, "false nein non")


def _pairs(table: Table, tasks: dict[Row, Task], names: Names, column: Column) -> list[list[Task]]:
    pairs: dict[frozenset[Task], list[Task]] = {}
    for row, task in tasks.items():
        for other in names.listed_at(row[column.index], table.place(row, column)):
            if other != task:
                pair = sorted((task, other), key=names.position.__getitem__)
                pairs.setdefault(frozenset(pair), pair)
    return list(pairs.values())
