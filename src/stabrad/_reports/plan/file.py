"""The file of a plan, which is written only once it reads back as its line and balance."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import attrs

from stabrad._analyses.rebalancing.moves import Start
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_checked
from stabrad._model.limits import MAX_FILE_BYTES
from stabrad._model.lines.crews import options_key
from stabrad._model.tasks import Balance, BalanceLike, Roster, name_some, refilled
from stabrad._readers.containers import is_workbook
from stabrad._readers.formats import parse
from stabrad._readers.parsed import Parsed, ReadOptions, SourceTable
from stabrad._readers.tables.headers.words import topic
from stabrad._readers.tables.read import read_sheets
from stabrad._readers.tables.sheets import open_sheets
from stabrad._readers.tables.sources.delimited import read_delimited
from stabrad._readers.tables.whole import WholeTable
from stabrad._readers.text import decode
from stabrad._reports.instance_files import STATION_NAMES, differences, lacking_labels
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.layout import Layout, Style, lay_out_plan
from stabrad._reports.plan.omissions import changes_in_book, changes_in_text, omissions
from stabrad._reports.plan.text import TextFile
from stabrad._reports.target import Target

# The role of the column that mends each of the `differences`.
_MENDS = {
    "ids": "id",
    "the names": "name",
    "times": "time",
    "the unit": "time",
    "arcs": "predecessors",
    "manual tasks": "manual",
    "weights": "spread",
    "the standard deviations": "deviation",
    "pins": "pin",
    "together": "together",
    "apart": "apart",
    "kinds": "kind",
    "the kinds": "kind",
}
_ALL = frozenset(_MENDS.values())
# What was read from one table can be read from another, so a long one is only tried for its size.
_MOST_REHEARSED = 1_000


class _Draft(NamedTuple):
    """A plan's content, how it reads back, and the `differences` of that from the line."""

    style: Style
    layout: Layout
    content: bytes
    parsed: Parsed
    changed: list[str]
    lacking: list[str]


class PlanFile:
    """Where a plan goes. Make it before a long search: it tries out a plan of the same size.

    Parameters
    ----------
    name
        A path that ends in ``.xlsx`` or ``.csv``.
    line
        The instance, with all that flags have added to it.
    table
        The table that it was read from, if any.
    inputs
        The files that must not be overwritten.
    """

    def __init__(
        self, name: str, line: Instance, table: SourceTable | None, inputs: Iterable[str | None]
    ) -> None:
        self._target, self._line = Target(name, ("xlsx", "csv"), inputs), line
        self._table = None
        if isinstance(table, WholeTable) and tuple(table.tasks.values()) == line.tasks:
            self._table = table
        self._counts_from_1904 = self._table is not None and self._table.counts_from_1904
        separator = self._table.separator if self._table else None
        self._text = TextFile(separator, self._counts_from_1904)
        self._known: Style | None = None
        self._rehearse(_rehearsal(line))

    def write(
        self,
        balance: BalanceLike,
        old: BalanceLike | None = None,
        takt: Fraction | None = None,
        ordered: bool = False,
        origins: Sequence[int | None] | None = None,
    ) -> list[str]:
        """Save the plan of a balance, and return sentences on all that it lacks or has changed.

        Moves are counted from `old`, which may omit tasks, or else from the line's own balance.
        `ordered` and `origins` are as in a `Change`.
        """
        roster = Roster(self._line.times)
        before = self._line.balance
        if old is not None:
            stations = list(old)
            before = tuple(map(refilled, stations, Start(stations, roster).balance))
        change = Change(self._line, roster.partition(balance), before, takt, ordered, origins)
        draft = self._draft(change, is_final=True)
        told = list(self._remarks(change, draft))
        self._target.write(draft.content)
        return told

    def _rehearse(self, change: Change) -> None:
        if self._table is None or len(self._table.tasks) <= _MOST_REHEARSED:
            self._known = self._draft(change, is_final=False).style
            return
        try:
            layout = lay_out_plan(change, self._table, self._styles()[0], self._target.kind)
            content, _ = self._written(layout, None)
            if self._target.kind == "csv":
                read_delimited(decode(content), topic)
        except InputError as error:
            raise self._refusal(error) from None

    def _remarks(self, change: Change, draft: _Draft) -> Iterator[str]:
        is_book = self._target.kind == "xlsx"
        beyond = {
            "the extras": self._line.extras,
            "the uncertain stations": self._line.uncertain_stations,
        }
        if lacking := [*draft.lacking, *filter(beyond.get, beyond)]:
            yield f"It does not hold {', '.join(lacking)}."
        if tasks := change.with_other_pins():
            yield f"As the stations have changed, so have the pins of: {name_some(tasks)}."
        if is_book:
            from stabrad._reports.plan.book import too_large_for

            yield from too_large_for(change)
        if self._table is None:
            return
        if is_book:
            again = draft.parsed.table and draft.parsed.table()
            assert isinstance(again, WholeTable)
            faults = changes_in_book(draft.layout, again.grid)
        else:
            faults = changes_in_text(draft.layout, self._text, draft.content)
        yield from omissions(self._table, faults)

    def _draft(self, change: Change, is_final: bool) -> _Draft:
        """Return the plan nearest to the user's table that reads back."""
        *styles, last = self._styles()
        for style in styles:
            with suppress(InputError):
                return self._mended(change, style, is_final)
        try:
            return self._mended(change, last, is_final)
        except InputError as error:
            raise self._refusal(error) from None

    def _refusal(self, error: InputError) -> InputError:
        other = "write .xlsx, or " * (self._target.kind == "csv")
        return InputError(
            f"{self._target.name} would not read back as this line "
            f"({str(error).partition('; ')[0]}); {other}use --json in place of --out"
        )

    def _styles(self) -> list[Style]:
        line, table = self._line, self._table
        if table is None:
            # A column of types also shows that a row called "Total" is a task.
            styles = [Style(own=_ALL - {"manual"})] * (line.manual == line.tasks)
            styles.append(Style(own=_ALL))
        else:
            has_links = table.roles.keys() & {"predecessors", "successors"}
            own = frozenset(() if has_links else ["predecessors"])
            if not has_links and "id" not in table.roles:
                own |= {"id"}
            pinned = own | {"pin"} if line.rules.stations else own
            linked = pinned | {"predecessors"}
            owns = (own, pinned, linked, linked | {"id"}, _ALL)
            styles = [Style(own=x, has_other_rows=rows) for x in owns for rows in (True, False)]
        return list(dict.fromkeys(filter(None, [self._known, *styles])))

    def _mended(self, change: Change, style: Style, is_final: bool) -> _Draft:
        """Add the columns that a style needs. Only the final plan is tried without its note."""
        while True:
            plain = self._without_note(change, style) if is_final else None
            if plain and not plain.lacking:
                return plain
            draft = self._tried(change, style, is_final)
            faults = draft.changed + draft.lacking
            if not (more := {_MENDS[part] for part in faults if part in _MENDS} - style.own):
                break
            style = attrs.evolve(style, own=style.own | more)
        if draft.changed:
            raise InputError(f"it would change the {draft.changed[0]}")
        return plain if plain and plain.lacking == draft.lacking else draft

    def _without_note(self, change: Change, style: Style) -> _Draft | None:
        if change.ordered or change.is_paced or options_key(change.new) or not all(change.new):
            return None
        own = style.own if self._line.precedence else style.own - {"predecessors"}
        for each in dict.fromkeys([own, style.own]):
            try:
                draft = self._tried(change, attrs.evolve(style, own=each, has_note=False), True)
            except InputError:
                continue
            if not draft.changed:
                return draft
        return None

    def _tried(self, change: Change, style: Style, is_final: bool) -> _Draft:
        kind, line = self._target.kind, change.planned
        layout = lay_out_plan(change, self._table, style, kind)
        content, read = self._written(layout, change if is_final else None)
        parsed = read()
        # A table gives no sizes and no extras.
        kept = {name: getattr(line, name) for name in ("stations", "cycle_time", "extras")}
        again = with_checked(Instance(**parsed.fields), **kept)
        changed, lacking = differences(line, again, kind)
        if STATION_NAMES in lacking:
            changed.append(STATION_NAMES.removeprefix("the "))
        if change.ordered and _texts(again.balance or ()) != _texts(change.new):
            changed.append("order within the stations")
        # A column that was turned off must not come to give names, kinds or a unit.
        if not style.has_note and lacking_labels(again, line):
            changed.append("labels")
        return _Draft(style, layout, content, parsed, changed, lacking)

    def _written(self, layout: Layout, change: Change | None) -> tuple[bytes, Callable[[], Parsed]]:
        """Return the content, if it is not too large to open, and a function that reads it."""
        if self._target.kind == "csv":
            content = self._text.content(layout.rows)
            read = partial(parse, content)
        else:
            from stabrad._reports.plan.book import plan_book

            book = plan_book(layout, change, self._counts_from_1904)
            content, read = book.content(), partial(read_sheets, book.sheets, ReadOptions())
        if len(content) > MAX_FILE_BYTES:
            raise InputError(f"it would be past the limit of {MAX_FILE_BYTES // 2**20} MiB")
        if is_workbook(content) and (limit := open_sheets(content)[0].excess):
            raise InputError(f"it would be past the limit of {limit}")
        return content, read


def _rehearsal(line: Instance) -> Change:
    """Return a change that has all the stations and columns that the plan is likely to have."""
    most = min(line.stations or 1, len(line.tasks)) if line.max_crew > 1 else line.stations
    count = max(most or 1, len(line.station_names), len(line.balance or ()))
    tasks = line.tasks
    balance = line.balance or tuple(tasks[k::count] for k in range(count))
    return Change(line, balance + ((),) * (count - len(balance)), line.balance)


def _texts(balance: Balance) -> list[list[str]]:
    return [list(map(str, station)) for station in balance]
