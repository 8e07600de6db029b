"""The command ``report``."""

from functools import partial
from importlib import import_module
from typing import Any

import click

from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import json_option, print_json, run
from stabrad._cli.pictures import inputs_of
from stabrad._engine.time_allowance import Allowance
from stabrad._model.errors import InputError
from stabrad._readers.text import located
from stabrad._reports.blocks import Headline
from stabrad._reports.target import Target
from stabrad._reports.terminal import show
from stabrad._reports.units import Units

_DEFAULT = "report.html"


@click.command()
@options.problem_option
@options.line_options
@options.balance_option
@options.tolerance_option
@options.relative_option
@options.gamma_option
@click.option(
    "--drift",
    metavar="X|X%",
    help="Where the regret curve ends; a percentage implies --relative. By default about a "
    "tenth of a task's time.",
)
@click.option("--out", metavar="PAGE.html", help=f"Where to write.  [default: {_DEFAULT}]")
@options.time_limit_option
@json_option
def report(out: str | None, time_limit: str, as_json: bool, **flags: Any) -> int:
    """Write one page, that leads with the decision, on the line in FILE.

    The time limit is for the whole page.
    """
    allowance = Allowance(time_limit)
    with located("--out"):
        target = Target(_DEFAULT if out is None else out, ("html", "htm"), inputs_of(flags))
    import_module("stabrad.plot._needs").require("jinja2")
    from stabrad._page.markup import Origin, is_a_report
    from stabrad._page.survey import Asked, make_page

    if out is None and target.path.exists() and not is_a_report(target.path):
        raise InputError(f"{_DEFAULT} exists, and stabrad did not write it; name a file with --out")
    given = LineFlags.take(flags)
    line, problem, why = given.load()
    origin, asked = Origin(given.file, why, given.account()), Asked(**flags, in_full=as_json)
    compute = partial(make_page, line, problem, origin, asked, allowance)
    page, status = run(compute, Units(line, asked.relative))
    target.write(page.html.encode())
    if as_json:
        print_json({"format": 1, "page": target.name, **page.results})
    else:
        show([Headline(page.headline), f"Wrote {target.name}."])
    return status


COMMANDS = [report]
