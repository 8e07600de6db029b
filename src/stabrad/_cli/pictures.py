"""The flag ``--plot``, and those that choose its picture."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

import click

from stabrad._cli.given import files_read
from stabrad._cli.options import stacked
from stabrad._engine.time_allowance import Allowance
from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.tasks import Task
from stabrad._readers.balances import parse_tasks
from stabrad._readers.text import located
from stabrad._reports.target import Target
from stabrad._reports.units import Units

OF_A_BALANCE = ("loads", "precedence", "gantt")
OF_A_RADIUS = (*OF_A_BALANCE, "ball", "region")

_TASK_COUNTS = {"ball": (1, 3), "region": (2, 2)}
_WITHOUT_LINE = ("regret_curve", "comparison")
_SHARE_BEFORE_REGION = 0.7


def plot_options(*pictures: str) -> Callable[[Any], Any]:
    """Return the flags of a command that has these pictures, named as in `stabrad.plot`."""
    flags = [
        click.option("--plot", metavar="FILE", help="Also draw a picture: .png, .svg or .pdf."),
        click.option(
            "--picture",
            type=click.Choice(pictures),
            default=pictures[0],
            show_default=True,
            hidden=len(pictures) == 1,
            help="What --plot draws."
            + " A schedule gets gantt by default." * ("gantt" in pictures),
        ),
    ]
    if _TASK_COUNTS.keys() & pictures:
        about = "The tasks on the axes of the ball or the region."
        flags.append(click.option("--axes", metavar="a,b", help=about))
    return stacked(*flags)


class Plotting:
    """The picture that the flags ask for, if any. It shares the command's time limit."""

    def __init__(self, flags: dict[str, Any]) -> None:
        """Take its flags out of a command's, and refuse now what would fail after the work."""
        path, self._picture = flags.pop("plot", None), flags.pop("picture", None)
        self._axes: str | None = flags.pop("axes", None)
        self._allowance = Allowance(flags.pop("time_limit", None))
        self._target: Target | None = None
        self._line: Instance | None = None
        self._is_relative = flags.get("relative") or str(flags.get("drift")).endswith("%")
        self._tasks: list[Task] | None = None
        source = click.get_current_context().get_parameter_source("picture")
        self._is_chosen = source == click.core.ParameterSource.COMMANDLINE
        if path is None:
            if self._axes is not None or self._is_chosen:
                raise InputError("--picture and --axes need --plot FILE")
            return
        if self._axes is not None and self._picture not in _TASK_COUNTS:
            raise InputError("--axes goes with --picture ball or --picture region")
        self._target = picture_target(path, inputs_of(flags))

    def begin(self, line: Instance) -> float:
        """Note the line that was read, and return the time that is left for its analysis."""
        self._line = line
        if self._axes is not None:
            from stabrad.plot._subject import named_tasks

            with located("--axes"):
                counts = _TASK_COUNTS[self._picture]
                self._tasks = named_tasks(line, parse_tasks(self._axes), *counts)
        self._allowance.reserve_for_output()
        share = _SHARE_BEFORE_REGION if self._picture == "region" else 1
        return self._allowance.share(share)

    def seconds_left(self) -> float:
        """Return the time for any further search, once the analysis is done."""
        return self._allowance.share(1)

    @property
    def units(self) -> Units:
        """Those of the line that `begin` has noted."""
        assert self._line is not None
        return Units(self._line, bool(self._is_relative))

    def finish(self, result: object, is_interrupted: bool) -> bool:
        """Write the picture of a result, and tell whether Ctrl-C has come by now."""
        if self._target is None:
            return is_interrupted
        from stabrad import plot
        from stabrad.plot._gantt import is_schedule

        given = (result,) if self._picture in _WITHOUT_LINE else (self._line, result)
        may_change = self._picture == "loads" and not self._is_chosen
        is_gantt = may_change and self._line is not None and is_schedule(self._line, result)
        draw = partial(getattr(plot, "gantt" if is_gantt else self._picture), *given)
        if self._picture in _TASK_COUNTS:
            draw = partial(draw, tasks=self._tasks)
        if self._picture == "region":
            seconds = 0 if is_interrupted else self._allowance.share(1)
            draw = partial(draw, time_limit=seconds)
        try:
            return write_picture(self._target, draw) or is_interrupted
        except KeyboardInterrupt:
            # The first Ctrl-C ends the search only. It takes a second to give up the picture.
            if is_interrupted:
                raise
            return self.finish(result, is_interrupted=True)


def picture_target(path: str, inputs: list[str | None]) -> Target:
    """Return the file that ``--plot`` names, if it can be written and matplotlib is there."""
    with located("--plot"):
        target = Target(path, ("png", "svg", "pdf"), inputs)
    import_module("stabrad.plot")
    return target


def write_picture(target: Target, draw: Callable[..., object]) -> bool:
    """Write what `draw` draws, and tell whether Ctrl-C cut a search of its own short."""
    from stabrad.plot._files import render

    image = render(draw, target.kind)
    target.write(image.data)
    if image.lacks_letters:
        click.echo(
            "stabrad: no installed font has all the letters of the tasks' names, so some "
            "are drawn as boxes. An .svg file keeps them as text.",
            err=True,
        )
    return image.is_interrupted


def inputs_of(flags: dict[str, Any]) -> list[str | None]:
    """Return the files that a command reads its line from, as far as its flags have been read."""
    return [flags.get("file"), flags.get("arcs"), *files_read()]
