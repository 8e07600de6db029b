"""The command ``paper``."""

from collections.abc import Callable
from functools import partial
from typing import Any

import click

from stabrad._cli import options
from stabrad._cli.line import LineFlags
from stabrad._cli.output import answer, json_option
from stabrad._cli.pictures import Plotting, plot_options
from stabrad._model.errors import InputError
from stabrad._reports.answers.paper import paper_report
from stabrad.paper import Study, example, study
from stabrad.paper._stability import Theorem1Study, fullest_study


@click.command()
@click.argument("file", required=False)
@options.problem_option
@options.stations_option
@options.manual_option
@options.balance_option
@options.admissible_option
@options.time_limit_option
@json_option
@plot_options("ball")
def paper(as_json: bool, **flags: Any) -> int:
    """Work through the paper's results for FILE, or for its own example.

    The formulas need a list of every balance. On a line too large for that, it shows Theorem 1
    and counts the optimal and the stable balances.
    """
    has_file = flags["file"] is not None
    # The picture needs Theorem 2.
    analysis = fullest_study if flags["plot"] is None else study
    plotting = Plotting(flags)
    compute: Callable[..., Study | Theorem1Study]
    given = LineFlags.take(flags)
    if not has_file:
        if given != LineFlags(given.file):
            raise InputError("the paper's example is fixed; give a FILE to use these flags")
        why = "the paper's example; its arcs are a reconstruction of Fig. 1"
        compute = partial(study, time_limit=plotting.begin(example()), **flags)
    else:
        line, problem, why = given.load()
        compute = partial(analysis, line, problem=problem, time_limit=plotting.begin(line), **flags)
    return answer(compute, partial(paper_report, why=why), as_json, plotting)


COMMANDS = [paper]
