"""The flag ``--out``, which writes a balance back into the user's table."""

from typing import TYPE_CHECKING, Any

import click

from stabrad._cli.given import files_read
from stabrad._cli.line import LineFlags
from stabrad._cli.pictures import inputs_of
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance
from stabrad._readers.text import located
from stabrad._reports.formatter import Formatter
from stabrad._reports.words import printable
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import Result

if TYPE_CHECKING:
    from stabrad._reports.plan.file import PlanFile

_VALUES_ONLY = " It has the values of your cells, without formulas, comments, links or colours."

out_option = click.option(
    "--out",
    metavar="PLAN.xlsx",
    help="Also write your table with the new stations and the moves marked: .xlsx or .csv.",
)


class Planning:
    """The plan that the flags ask for, if any."""

    def __init__(self, flags: dict[str, Any], *other_inputs: str) -> None:
        """Take its flag out of a command's."""
        self._name: str | None = flags.pop("out", None)
        self._inputs = [*inputs_of(flags), *other_inputs]
        self._ready: tuple[PlanFile, Instance] | None = None
        self._is_from_workbook = False

    def begin(self, given: LineFlags | None, line: Instance) -> None:
        """Note the line that was read, and refuse now what would fail after the work.

        Call it once the search's time limit is settled, so that it takes none of that time.
        Without the flags that read it, the plan is a new table and not the user's own.
        """
        if self._name is not None:
            from stabrad._reports.plan.file import PlanFile

            table = None if given is None else given.table()
            inputs = [*self._inputs, *files_read()]
            self._is_from_workbook = table is not None and table.separator is None
            with located("--out"):
                self._ready = PlanFile(self._name, line, table, inputs), line

    def finish(self, result: Result | None) -> None:
        """Write the plan of a result's balance, which for steps is that of the last."""
        if self._ready is None:
            return
        plan, line = self._ready
        balance: Balance | None = getattr(result, "balance", None)
        old = origins = None
        if isinstance(result, RebalanceResult):
            balance, old = None, result.start
            if result.steps:
                balance, origins = result.steps[-1].balance, result.steps[-1].origins
        if balance is None or result is None:
            told = [f"There is no balance, so {self._name} was not written."]
        else:
            formatter = Formatter(line, result)
            ordered = formatter.problem.order_matters
            with located("--out"):
                remarks = plan.write(balance, old, formatter.takt, ordered, origins)
            told = [f"Wrote {self._name}.{_VALUES_ONLY * self._is_from_workbook}", *remarks]
        click.echo("\n".join(map(printable, told)), err=True)
