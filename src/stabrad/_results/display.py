"""A result's fields as HTML tables, which is how a notebook shows it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from html import escape
from itertools import islice

import attrs

from stabrad._model.lines.crews import options_key
from stabrad._model.numbers import readable
from stabrad._model.tasks import name_some, option_of

_MOST_ROWS = 60
_MOST_NAMES = 60


def as_html(record: attrs.AttrsInstance) -> str:
    """Return the plain fields as one table, then the stations, tasks or rows as others."""
    fields = _fields(record)
    plain = [(name, value) for name, value in fields.items() if _is_plain(value)]
    tables = [_table(type(record).__name__, (), plain)] if plain else []
    # Under a MathJax that heeds either class, a name between dollar signs stays as it is.
    body = "".join([*tables, *_other_tables(fields)])
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def _fields(record: attrs.AttrsInstance) -> dict[str, object]:
    """Return the fields that have a value, but for the settings and proofs that a repr omits."""
    shown = (f.name for f in attrs.fields(type(record)) if f.repr or f.name in ("notes", "moves"))
    fields = {name: getattr(record, name) for name in shown}
    if isinstance(notes := fields.get("notes"), tuple):
        fields["notes"] = " ".join(notes)
    return {name: value for name, value in fields.items() if value not in (None, "", ())}


def _is_plain(value: object) -> bool:
    return not (isinstance(value, tuple | Mapping) or attrs.has(type(value)))


def _other_tables(fields: Mapping[str, object]) -> Iterator[str]:
    by_task = {name: value for name, value in fields.items() if isinstance(value, Mapping)}
    if by_task:
        tasks = next(iter(by_task.values()))
        rows = [(task, *(each.get(task) for each in by_task.values())) for task in tasks]
        yield _table("tasks", ("task", *by_task), rows)
    for name, value in fields.items():
        if name == "moves" and isinstance(value, tuple):
            yield _table(name, ("task", "from", "to"), value)
        elif name in ("balance", "rival") and isinstance(value, tuple):
            key = options_key(value)
            title = () if key is None else ("crew" if key == "crews" else "option",)
            stations = [
                (k, *[option_of(tasks)] * len(title), name_some(tasks, _MOST_NAMES))
                for k, tasks in enumerate(value, 1)
            ]
            yield _table(name, ("station", *title, "tasks"), stations)
        elif isinstance(value, tuple):
            yield _records(name, value)
        elif not _is_plain(value) and name not in by_task:
            yield _records(name, (value,))


def _records(caption: str, records: Sequence[object]) -> str:
    rows = [_fields(each) if attrs.has(type(each)) else {"": each} for each in records]  # type: ignore[arg-type]
    columns = list({name: None for row in rows for name in row if _is_plain(row[name])})
    return _table(caption, columns, [[row.get(name) for name in columns] for row in rows])


def _table(caption: str, header: Sequence[str], rows: Sequence[Iterable[object]]) -> str:
    def line(tag: str, cells: Iterable[object]) -> str:
        opening = f'<{tag} style="text-align: left">'
        return f"<tr>{''.join(f'{opening}{escape(_text(cell))}</{tag}>' for cell in cells)}</tr>"

    if len(rows) > _MOST_ROWS:
        caption += f": the first {_MOST_ROWS} of {len(rows):,} rows"
    head = f"<thead>{line('th', header)}</thead>" if header else ""
    body = "".join(line("td", row) for row in islice(rows, _MOST_ROWS))
    return f"<table><caption>{escape(caption)}</caption>{head}<tbody>{body}</tbody></table>"


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return " to ".join(map(_text, value))
    if isinstance(value, Fraction):
        exact = readable(value)
        return f"{exact} (~{float(value):.6g})" if "/" in exact else exact
    # A lone surrogate could not be sent to the notebook.
    return "" if value is None else str(value).encode(errors="backslashreplace").decode()
