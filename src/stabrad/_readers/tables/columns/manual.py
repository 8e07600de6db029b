"""The column that tells manual tasks from automated ones."""

from collections.abc import Callable

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import Task
from stabrad._readers.tables.columns.amounts import require_value
from stabrad._readers.tables.columns.choices import Chosen, undecided
from stabrad._readers.tables.columns.formula import formula_hint
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import Meaning, fold, is_amount, is_word, says
from stabrad._readers.tables.sources.grid import Row

_YES_MEANS_MANUAL = {Meaning.MANUAL: True, Meaning.AUTOMATED: False, Meaning.MACHINE: False}
_TICKS = dict.fromkeys("✓✔☑✅√●○◯〇*+", True) | dict.fromkeys("-–—☐✗✘❌", False)  # noqa: RUF001
# M is "manual" beside these, but "machine" beside H.
_LETTERS = ({"m": True, "a": False, "r": False}, {"h": True, "a": False, "r": False})


def manual_tasks(
    table: Table, tasks: dict[Row, Task], chosen: Chosen, free: list[Column]
) -> tuple[Column, list[Task]] | None:
    """Return the column that says which tasks are manual, if any, and those tasks."""
    for role in ("manual", "automated"):
        if column := chosen.get(role):
            return column, _read(table, tasks, column, yes=role == "manual")
    if chosen.keys() & {"manual", "automated"}:
        return None
    found = {
        column: _read(table, tasks, column, _YES_MEANS_MANUAL.get(column.meaning))
        for column in free
        if _tells(column, {row[column.index].text for row in tasks} - {""})
    }
    if len(set(map(tuple, found.values()))) > 1:
        raise undecided(table, "manual", "which tasks are manual", list(found))
    return next(iter(found.items()), None)


def _tells(column: Column, texts: set[str]) -> bool:
    if not texts or column.meaning in (Meaning.MANUAL, Meaning.AUTOMATED):
        return bool(texts)
    if column.meaning is Meaning.TYPE:
        letters = set(map(fold, texts))
        is_named = says(column.header, known.MANUAL, "m_a a_m")
        is_lettered = letters in ({"m", "a"}, {"m", "r"}, {"h", "r"}, {"h", "a"}, {"h", "m"})
        return is_named or is_lettered or any(_by_word(text) is not None for text in texts)
    kinds = {_by_word(text, is_word) for text in texts}
    return kinds == {True, False} and column.meaning is not Meaning.DECOY


def _read(table: Table, tasks: dict[Row, Task], column: Column, yes: bool | None) -> list[Task]:
    """Return the manual tasks. `yes` says whether a tick marks a manual task, if that is known."""
    texts = {row[column.index].text for row in tasks} - {""}
    letters = next((each for each in _LETTERS if set(map(fold, texts)) <= each.keys()), {})
    ticks = {text: _by_tick(text) for text in texts}
    if yes is not None and None not in ticks.values():
        kinds: dict[str, bool | None] = {text: tick == yes for text, tick in ticks.items()}
        # Where only the one kind is ticked, a blank is the other.
        kinds[""] = not yes if all(ticks.values()) else None
    else:
        kinds = {text: letters.get(fold(text), _by_word(text)) for text in texts}
        kinds[""] = True if set(kinds.values()) == {False} else None
    for row, task in tasks.items():
        cell, place = row[column.index], table.place(row, column)
        require_value(cell, place)
        if kinds[cell.text] is None:
            way_out = "write manual or automated"
            if yes is None and ticks.get(cell.text) is not None:
                flags = (table.flag(role, column) for role in ("manual", "automated"))
                way_out = "say what a yes marks with " + " or ".join(flags)
            is_number = is_amount(cell) and ticks.get(cell.text) is None
            parts = [column, *table.named(Meaning.TIME)] if is_number else []
            shown = excerpt(cell.text) if cell.text else "blank"
            raise InputError(
                f"{place} is {shown}, so task {task} may be manual or automated; {way_out}, "
                f"or ignore the column with {table.flag('manual')}{formula_hint(table, parts)}"
            )
    return [task for row, task in tasks.items() if kinds[row[column.index].text]]


def _by_word(text: str, has: Callable[[str, str], bool] = says) -> bool | None:
    is_manual, is_automated = has(text, known.MANUAL), has(text, known.AUTOMATED)
    return None if is_manual == is_automated or says(text, known.PARTLY) else is_manual


def _by_tick(text: str) -> bool | None:
    if text in _TICKS:
        return _TICKS[text]
    if text.startswith("-") or is_word(text, known.YES) == is_word(text, known.NO):
        return None
    return is_word(text, known.YES)
