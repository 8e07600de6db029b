"""The file of a plan, which is written only once it reads back as its line and balance."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

import attrs

from stabrad._analyses.rebalancing.moves import Start
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance, with_balance, with_checked
from stabrad._model.limits import MAX_FILE_BYTES
from stabrad._model.tasks import Balance, BalanceLike, Roster
from stabrad._readers.formats import parse
from stabrad._readers.parsed import SourceTable
from stabrad._readers.tables.whole import WholeTable
from stabrad._reports.instance_files import differences
from stabrad._reports.plan.change import Change
from stabrad._reports.plan.layout import Style, lay_out_plan
from stabrad._reports.plan.text import plan_csv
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
    "pins": "pin",
    "together": "together",
    "apart": "apart",
    "kinds": "kind",
    "the kinds": "kind",
}
_ALL = frozenset(_MENDS.values())


class PlanFile:
    """Where a plan goes. Make it before a long search: it tries all but the saving.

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
        if isinstance(table, WholeTable) and tuple(table.rows) == line.tasks:
            self._table = table
        self._content(Change(line, (line.tasks,)))

    def write(
        self,
        balance: BalanceLike,
        old: BalanceLike | None = None,
        takt: Fraction | None = None,
        ordered: bool = False,
    ) -> list[str]:
        """Save the plan of a balance, and return in words what it lacks of the line.

        Moves are counted from `old`, which may omit tasks, or else from the line's own balance.
        The balance is `ordered` if the order of the tasks within a station matters.
        """
        roster = Roster(self._line.times)
        before = self._line.balance if old is None else Start(old, roster).balance
        change = Change(self._line, roster.partition(balance), before, takt, ordered)
        data, lacking = self._content(change)
        self._target.write(data)
        return [*lacking, *["the extras"] * bool(self._line.extras)]

    def _content(self, change: Change) -> tuple[bytes, list[str]]:
        """Return the file nearest to the user's table that reads back, and what it lacks."""
        fault = ""
        for style in self._styles(change):
            try:
                return self._mended(change, style)
            except InputError as error:
                fault = str(error).partition("; ")[0]
        other = "write .xlsx, or " * (self._target.kind == "csv")
        raise InputError(
            f"{self._target.name} would not read back as this line ({fault}); "
            f"{other}use --json in place of --out"
        )

    def _styles(self, change: Change) -> Iterator[Style]:
        line, table = self._line, self._table
        if table is None:
            if line.manual == line.tasks:
                yield Style(own=_ALL - {"manual"})
            # A column of types also shows that a row called "Total" is a task.
            yield Style(own=_ALL)
            return
        has_links = table.roles.keys() & {"predecessors", "successors"}
        own = frozenset(() if has_links else ["predecessors"])
        if not has_links and "id" not in table.roles:
            own |= {"id"}
        for rows in (True, False):
            yield Style(own=own, has_other_rows=rows)
            yield Style(own=own | {"pin"}, has_other_rows=rows, has_station_names=False)
        yield Style(own=_ALL, has_other_rows=False, has_station_names=False)

    def _mended(self, change: Change, style: Style) -> tuple[bytes, list[str]]:
        """Add the columns that a style needs, and then take away what it can do without."""
        while True:
            data, changed, lacking = self._tried(change, style)
            if not (more := {_MENDS[p] for p in changed + lacking if p in _MENDS} - style.own):
                break
            style = attrs.evolve(style, own=style.own | more)
        if changed:
            raise InputError(f"it would change the {changed[0]}")
        if change.ordered:
            return data, lacking
        plain = attrs.evolve(style, has_note=False)
        bare = attrs.evolve(plain, own=plain.own - {"predecessors"})
        for each in dict.fromkeys([plain] if self._line.precedence else [bare, plain]):
            try:
                simpler, *faults = self._tried(change, each)
            except InputError:
                continue
            if faults == [[], lacking]:
                return simpler, lacking
        return data, lacking

    def _tried(self, change: Change, style: Style) -> tuple[bytes, list[str], list[str]]:
        """Return a plan's content, and the `differences` of what it reads back as."""
        kind, line = self._target.kind, self._line
        layout = lay_out_plan(change, self._table, style, kind)
        if kind == "csv":
            data = plan_csv(layout, self._table.separator if self._table else None)
        else:
            from stabrad._reports.plan.book import plan_book

            data = plan_book(layout, change)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"it would be past the limit of {MAX_FILE_BYTES // 2**20} MiB")
        # A table gives no sizes and no extras.
        kept = {name: getattr(line, name) for name in ("stations", "cycle_time", "extras")}
        again = with_checked(Instance(**parse(data).fields), **kept)
        changed, lacking = differences(with_balance(line, change.new), again, kind)
        if change.ordered and _texts(again.balance or ()) != _texts(change.new):
            changed.append("order within the stations")
        # A column that was turned off must not come to give names, kinds or a unit.
        if not style.has_note and differences(again, line, kind)[1]:
            changed.append("labels")
        return data, changed, lacking


def _texts(balance: Balance) -> list[list[str]]:
    return [list(map(str, station)) for station in balance]
