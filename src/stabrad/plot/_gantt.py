"""The Gantt chart of a schedule, of the path that breaks it, and of its rival."""

from collections.abc import Collection, Iterator
from fractions import Fraction
from typing import NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from stabrad._model.errors import InputError
from stabrad._model.instance import Instance
from stabrad._model.numbers import exact
from stabrad._model.tasks import Balance, Task, station_name
from stabrad._model.times import Times
from stabrad._results.regret import RegretResult
from stabrad._results.results import Result
from stabrad._results.stablest import StablestResult
from stabrad.plot import _canvas as c
from stabrad.plot._loads import BOTTOM, TOP, beside, label_bars, title
from stabrad.plot._subject import NO_BALANCE, Subject, expect
from stabrad.plot._text import PLAIN, brief, lettering, station_label

_MOST_MACHINES = 30
_GAP = 1.4
_Starts = list[dict[Task, Fraction]]


class _Panel(NamedTuple):
    heading: str
    balance: Balance
    times: Times
    shows_path: bool = False


def gantt(
    instance: Instance, result: Result, ax: Axes | None = None, *, rival: bool = True
) -> Axes:
    """Draw a schedule over time, for a plugin that gives start times.

    Below it stands the same schedule at the times of the result's witness, with the path that is
    longest there, and then the rival at those times.

    Parameters
    ----------
    instance
        The jobs that the result is about.
    result
        Any result that has a balance.
    ax
        Where to draw. By default on a new figure.
    rival
        Also draw the witness and its rival or, beside the most stable balance, the user's own.
    """
    expect(result, "gantt", Result)
    balance: Balance | None = getattr(result, "balance", None)
    if balance is None:
        return c.nothing_to_draw(ax, NO_BALANCE)
    subject = Subject(instance, result)
    problem = subject.problem
    if problem.declared.start_times is None:
        raise InputError(
            f"the plugin {problem.name} gives no start times for a Gantt chart; draw the loads"
        )
    panels = list(_panels(subject, result, balance, rival))
    schedules = [_starts(subject, each) for each in panels]
    count = min(max(map(len, schedules)), _MOST_MACHINES)
    height = len(panels) * (count + _GAP)
    ax = c.canvas(ax, 1.7 + min(0.32 * height, max(8, 0.14 * height)))
    pitch = c.room(ax)[1] / height
    chart = _Chart(subject)
    for number, (panel, schedule) in enumerate(zip(panels, schedules, strict=True)):
        top, value = number * (count + _GAP), problem.value(panel.balance, panel.times)
        words = f" {panel.heading}: {problem.declared.objective_name} {brief(value)}"
        ax.text(0, top - 0.6, words, fontsize=min(9, max(7, pitch)), weight="bold", **PLAIN)
        chart.add(top, schedule[:count], panel.times, _path(subject, panel))
    ax.set_xlim(0, 1.02 * chart.end or 1)
    ax.set_ylim(height - _GAP - 0.4, -1.4)
    called = [station_label(name) for name in chart.rows.values()]
    ax.set_yticks([y - 0.1 for y in chart.rows], called, **lettering(called))
    ax.tick_params(axis="y", length=0, labelsize=min(c.SMALL, max(6, pitch - 2)))
    left_out = f"Only the first {count} machines are drawn." * (max(map(len, schedules)) > count)
    c.entitle(ax, title(result, subject, "Schedule"), left_out)
    heading = subject.in_unit("Time")
    ax.set_xlabel(heading, **lettering([heading]))
    ax.set_ylabel("Machine")
    c.explain(ax, chart.draw(ax, pitch))
    return ax


def is_schedule(instance: Instance, result: object) -> bool:
    """Tell whether a result has a balance whose plugin gives start times."""
    has_balance = getattr(result, "balance", None) is not None
    return has_balance and Subject(instance, result).problem.declared.start_times is not None


def _panels(subject: Subject, result: Result, balance: Balance, rival: bool) -> Iterator[_Panel]:
    nominal, witness = subject.timing.times, subject.witness
    others = beside(result) if rival else {}
    is_drifted = rival and witness and witness.times != nominal and "Yours" not in others
    times = witness.times if witness and is_drifted else nominal
    heading = "Most stable" if isinstance(result, StablestResult) else "The schedule"
    yield _Panel(heading, balance, nominal, shows_path=not is_drifted)
    when = "at the worst times" if isinstance(result, RegretResult) else "when it is lost"
    if is_drifted:
        yield _Panel(f"The same, {when}", balance, times, shows_path=True)
    for heading, other in others.items():
        yield _Panel(heading + ", at those times" * bool(is_drifted), other, times)


def _starts(subject: Subject, panel: _Panel) -> _Starts:
    """Return, for each machine, when its tasks start."""
    problem = subject.problem
    assert problem.declared.start_times is not None
    with problem.guard:
        given = problem.declared.start_times(problem.in_full(panel.balance), panel.times)
        rows = [{key: exact(at, "a start time") for key, at in row.items()} for row in given]
    if not all(key in panel.times for row in rows for key in row):
        raise problem.fault("its start_times name an unknown task")
    return rows


def _path(subject: Subject, panel: _Panel) -> Collection[Task]:
    """Return the times that make up the objective, where that is a plain sum."""
    if not panel.shows_path or subject.problem.term_shape != "loads":
        return ()
    return subject.problem.longest_term(panel.balance, panel.times).coefficients


class _Chart:
    """The bars of all panels, gathered so that each kind is drawn at once."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self._manual = subject, set(subject.timing.manual)
        self._boxes: dict[str, list[c.Corners]] = {"manual": [], "automated": [], "path": []}
        self._moved: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
        self._labels: list[tuple[float, float, float, str]] = []
        self.rows: dict[float, str] = {}
        self.end = 0.0

    def add(self, top: float, schedule: _Starts, times: Times, path: Collection[Task]) -> None:
        subject, nominal = self._subject, self._subject.timing.times
        for number, starts in enumerate(schedule):
            self.rows[y := top + number] = station_name(subject.line.station_names, number + 1)
            for key, start in starts.items():
                left, width = float(start), float(times[key])
                box = c.box(left, y + TOP, left + width, y + BOTTOM)
                self._boxes["manual" if key in self._manual else "automated"].append(box)
                self._boxes["path"] += [box] * (key in path)
                if times[key] != nominal[key]:
                    self._moved[times[key] > nominal[key]].append((left + width / 2, y + 0.4))
                label = subject.label(subject.timing.owner(key))
                self._labels.append((width, left + width / 2, y, label))
                self.end = max(self.end, left + width)

    def draw(self, ax: Axes, pitch: float) -> list[Artist | None]:
        boxes, size = self._boxes, min(3.5, pitch / 4)
        label_bars(ax, self._labels, pitch)
        return [
            c.fill(ax, boxes["manual"], fc=c.PALE_BLUE, ec=c.BLUE, lw=0.6, label="manual task"),
            c.fill(ax, boxes["automated"], fc="white", ec=c.GREY, lw=0.6, label="automated"),
            c.fill(ax, boxes["path"], fc="none", ec=c.VERMILION, lw=1.8, label="longest path"),
            c.mark(ax, self._moved[True], "^", color=c.VERMILION, ms=size, label="takes longer"),
            c.mark(ax, self._moved[False], "v", color=c.GREEN, ms=size, label="takes less"),
        ]
