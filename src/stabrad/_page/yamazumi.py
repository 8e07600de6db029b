"""The stations as stacks of tasks against the takt. Lengths are per cents, so it fits any width."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from stabrad._model.affine import Affine
from stabrad._model.instance import manual_tasks
from stabrad._model.lines.crews import options_key
from stabrad._model.lines.time_names import label_of
from stabrad._model.tasks import Balance, Task, station_names
from stabrad._page.findings import Findings
from stabrad._reports.answers.rebalance import effort, names_after
from stabrad._reports.formatter import Formatter
from stabrad.plot._text import CREW_KEY, breadth, option_mark, station_label
from stabrad.plot._text import name as shortened_name

_MOST_STATIONS = 60
_LABEL_HEIGHT = 7
_MOST_TASKS = 600
_MOST_LABELLED = 16
_TOP, _BOTTOM = 9, 89
_BAR_SHARE = 0.78
_LETTERS_ACROSS = 120
_LETTERS_ON_A_PHONE = 48
_LETTERS_IN_TWO_ROWS = 104


class Block(NamedTuple):
    """One task, or on a long line all of a kind in a station."""

    top: float
    height: float
    kind: str
    label: str
    title: str


class Bar(NamedTuple):
    """One station. Its `name` is empty where there is no room for all.

    `row` is that of the name, from 0. `under` has the lines below the names:
    the crew, and the product that the bar shows.
    """

    left: float
    top: float
    name: str
    row: int
    under: list[str]
    load: str
    is_over: bool
    is_highest: bool
    blocks: list[Block]


class Chart(NamedTuple):
    """One balance. `level` is the height of the takt, or else of the largest load before."""

    title: str
    level: float
    level_label: str
    bar_width: float
    bars: list[Bar]
    is_crowded: bool
    notes: list[str]

    @property
    def name_rows(self) -> int:
        """How many rows the stations' names take."""
        return 1 + max(bar.row for bar in self.bars)

    @property
    def rows_below(self) -> int:
        """How many rows of text hang below the first row of names."""
        return self.name_rows - 1 + max(len(bar.under) for bar in self.bars)

    @property
    def needs_width(self) -> bool:
        """Whether the stations' names are too long for two charts side by side on a phone."""
        widths = (max(map(breadth, [bar.name, *bar.under])) + 1 for bar in self.bars)
        return sum(widths) > _LETTERS_ON_A_PHONE // 2


class _Shown(NamedTuple):
    formatter: Formatter
    balance: Balance
    names: Sequence[str]


def charts(findings: Findings) -> list[Chart]:
    """Return the balance of the verdict, and that with crews or after the moves, on one scale."""
    formatter, step, now = findings.formatter, findings.last_step, findings.lead.balance
    staffed, shown, moved = findings.crews and findings.crews.staffed, {}, set()
    if now is not None:
        names = station_names(findings.line.station_names, len(now))
        shown["Now" if findings.line.balance else "Recommended"] = _Shown(formatter, now, names)
    if staffed and staffed.balance:
        names = station_names((), len(staffed.balance))
        shown["With crews"] = _Shown(findings.formatter_of(staffed), staffed.balance, names)
    elif step is not None and findings.steps is not None:
        title = f"After {effort(step, briefly=True)}"
        shown[title] = _Shown(formatter, step.balance, names_after(formatter, findings.steps, step))
        moved = {move.task for move in step.moved}
    measured = [each.formatter.measures(each.balance) for each in shown.values()]
    if None in measured or not measured:
        return []
    peaks = [max(each.at(formatter.times) for each in measures or ()) for measures in measured]
    level = peaks[0] if formatter.takt is None else formatter.takt
    drawing = _Drawing(formatter, level, max(*peaks, level), moved)
    return [
        drawing.chart(
            title, each.balance, each.names, measures or (), _LETTERS_ACROSS // len(shown)
        )
        for (title, each), measures in zip(shown.items(), measured, strict=True)
    ]


class _Drawing:
    def __init__(
        self, formatter: Formatter, level: Fraction, highest: Fraction, moved: set[Task]
    ) -> None:
        self._formatter, self._level, self._moved = formatter, level, moved
        self._scale = Fraction(_BOTTOM - _TOP) / highest if highest > 0 else Fraction(0)
        self._manual = manual_tasks(formatter.line)
        self._words = formatter.time if formatter.counts_loads else formatter.number

    def chart(
        self,
        title: str,
        balance: Balance,
        names: Sequence[str],
        measures: Sequence[Affine],
        letters: int,
    ) -> Chart:
        formatter = self._formatter
        loads = [each.at(formatter.times) for each in measures]
        heaviest = sorted(range(len(loads)), key=loads.__getitem__, reverse=True)[:_MOST_STATIONS]
        if len(heaviest) < len(loads):
            title += f": the {len(heaviest)} most loaded of {len(loads):,} stations"
        pitch, is_crowded = 100 / len(heaviest), len(heaviest) > _MOST_LABELLED
        room = max(5, _LETTERS_ON_A_PHONE // len(heaviest) - 1)
        called = {k: station_label(names[k], room) for k in heaviest}
        widest = max(map(breadth, called.values())) + 1
        every = math.ceil(len(heaviest) * widest / _LETTERS_ON_A_PHONE)
        # A few names that have no room side by side take turns in two rows, rather than go missing.
        rows = 2 if every > 1 and not is_crowded else 1
        if rows == 2:
            every, most = 1, _LETTERS_IN_TWO_ROWS // len(heaviest)
            called = {k: station_label(names[k], most) for k in heaviest}
        bars = [
            Bar(
                left=round(pitch * (place + (1 - _BAR_SHARE) / 2), 3),
                top=self._label_height(loads[k]),
                name=called[k] * (place % every == 0),
                row=place % rows,
                under=self._under(balance[k], measures[k], room),
                load=self._words(loads[k]).removesuffix(f" {formatter.line.unit}").lstrip("~"),
                is_over=formatter.takt is not None and loads[k] > self._level,
                is_highest=k == heaviest[0],
                blocks=list(self._blocks(balance[k], measures[k], letters // len(heaviest))),
            )
            for place, k in enumerate(sorted(heaviest))
        ]
        name = formatter.noun + " now" * bool(self._moved) if formatter.takt is None else "takt"
        label = f"{name} {self._words(self._level)}"
        notes = [f"{CREW_KEY}, whose bar is its pace"] * (options_key(balance) == "crews")
        if formatter.line.products:
            notes.append("bars average the mix" if formatter.line.mix else "slowest product shown")
        height, width = self._y(self._level), pitch * _BAR_SHARE
        return Chart(title, height, label, width, bars, is_crowded, notes)

    def _under(self, station: Sequence[Task], measure: Affine, letters: int) -> list[str]:
        line, owner = self._formatter.line, self._formatter.problem.timing.owner
        lines = [option_mark(station, letters)]
        if line.products and not line.mix:
            keys = islice(measure.coefficients, 1)
            lines += [shortened_name(label_of(key, owner(key)), letters) for key in keys]
        return list(filter(None, lines))

    def _blocks(self, station: Sequence[Task], measure: Affine, letters: int) -> Iterator[Block]:
        formatter, owner = self._formatter, self._formatter.problem.timing.owner
        parts: dict[tuple[str, Task | None], Fraction] = {}
        is_long = len(formatter.line.times) > _MOST_TASKS
        rank = {task: place for place, task in enumerate(formatter.in_order(station))}
        for key in sorted(measure.coefficients, key=lambda key: rank[owner(key)]):
            task = owner(key)
            kind = "moved" if task in self._moved else "manual" if task in self._manual else "fixed"
            part = kind, None if is_long else task
            parts[part] = parts.get(part, 0) + measure.coefficients[key] * formatter.times[key]
        done = Fraction(measure.constant)
        for (kind, which), time in parts.items():
            done += time
            label = "" if which is None else self._label(which, letters)
            title = ("" if which is None else f"{formatter.task(which)}: ") + self._words(time)
            yield Block(
                self._y(done), round(max(0, float(time * self._scale)), 3), kind, label, title
            )

    def _label(self, task: Task, letters: int) -> str:
        """Return a task's name, or its id if that is shorter and the name would be cut off."""
        name = self._formatter.line.names.get(task, str(task))
        return name if len(name) <= letters else min(name, str(task), key=len)

    def _label_height(self, load: Fraction) -> float:
        """Lift a load's figure over the line at the level, where that would strike it out."""
        own, level = self._y(load), self._y(self._level)
        return min(own, level) if own < level + _LABEL_HEIGHT else own

    def _y(self, load: Fraction) -> float:
        return round(_BOTTOM - float(load * self._scale), 3)
