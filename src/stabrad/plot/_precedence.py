"""The precedence diagram, coloured by station."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch

from stabrad._model.instance import Instance, manual_tasks, with_balance
from stabrad._model.tasks import Task, station_name
from stabrad._results.results import Result
from stabrad.plot import _canvas as c
from stabrad.plot._layers import lay_out
from stabrad.plot._subject import Subject, expect
from stabrad.plot._text import CREW_KEY, breadth, lettering, name, option_mark, station_label

MOST_TASKS = 400
_EXCERPT = 100
_FEW_TASKS = 60
_BEND = 0.16
_COLOURS = [
    tuple(1 - strength + strength * np.array(to_rgb(colour)))
    for strength in (0.55, 0.22)
    for colour in (c.SKY, c.ORANGE, c.GREEN, c.YELLOW, c.BLUE, c.VERMILION, c.PURPLE)
]


def precedence(instance: Instance, result: Result | None = None, ax: Axes | None = None) -> Axes:
    """Draw the tasks and their arcs from top to bottom, coloured and marked by station.

    Arcs that others imply are left out. Of more than 400 tasks, the first 100 are drawn.

    Parameters
    ----------
    instance
        The line.
    result
        A result whose balance gives the stations. By default the instance's balance does.
    ax
        Where to draw. By default on a new figure.
    """
    line = with_balance(instance, None)
    if result is not None:
        expect(result, "precedence", Result)
        line = Subject(line, result).line if getattr(result, "balance", None) else line
    home = {task: k for k, station in enumerate(line.balance or ()) for task in station}
    tasks = line.order if len(line.order) <= MOST_TASKS else line.order[:_EXCERPT]
    index = {task: number for number, task in enumerate(tasks)}
    arcs = [(index[a], index[b]) for a, b in line.precedence if b in index]
    is_short = len(tasks) <= _FEW_TASKS
    texts = _texts(line, tasks, home, is_short)
    letters = max(breadth(part) for text in texts for part in text.split("\n"))
    layers = lay_out(len(tasks), arcs, max(6, (110 if is_short else 150) // (letters + 3)))
    places, across = layers.across(_BEND)
    rows = len(layers.rows)
    height = min(0.72 * rows, max(12, 0.22 * rows), 30)
    wanted = across * (letters + 3) * c.LETTER * (8 if is_short else 6.5) / 72
    ax = c.canvas(ax, 1.3 + height, min(14, max(c.WIDTH, wanted + 0.5)))
    width, height = c.room(ax)
    across = max(across, width / (90 + 5 * letters))
    size = min(8, width / across / (letters + 2) / c.LETTER, height / rows / (2 + 1.6 * is_short))
    half_width = min(0.46, (letters + 2) * c.LETTER * size / 2 / (width / across))
    half_height = (1.4 if is_short and home else 0.7) * size / (height / rows)

    level = {node: y for y, row in enumerate(layers.rows) for node in row}
    runs = []
    for route in layers.routes:
        run = [(places[n], level[n] + side * half_height) for n in route for side in (-1, 1)]
        runs.append(run[1:-1])
    c.stroke(ax, runs, color=c.GREY, lw=0.8 if is_short else 0.5, zorder=0.5)
    manual = manual_tasks(line)
    colours = _colours(line, home)
    shapes: dict[tuple[int, bool], list[c.Corners]] = {}
    style = lettering(texts)
    for node, task in enumerate(tasks):
        x, y = places[node], level[node]
        outline = c.box(x - half_width, y - half_height, x + half_width, y + half_height)
        shapes.setdefault((colours.get(home.get(task, 0), 0), task in manual), []).append(outline)
        ax.text(
            x, y, texts[node], fontsize=size, ha="center", va="center", in_layout=False, **style
        )
    for (colour, drifts), outlines in shapes.items():
        c.fill(ax, outlines, fc=_COLOURS[colour], ec="white", lw=0, hatch="" if drifts else "///")
    c.fill(ax, [each for same in shapes.values() for each in same], fc="none", ec=c.INK, lw=0.6)

    ax.set_axis_off()
    ax.set(xlim=(-across / 2, across / 2), ylim=(rows - 0.5, -0.5))
    c.entitle(
        ax,
        "Precedence runs downwards." if arcs else "These tasks have no precedence.",
        "Tasks are coloured and marked by station." * bool(home),
        f"{CREW_KEY}." * (bool(home) and line.max_crew > 1),
        f"Only the first {len(tasks)} of {len(line.times):,} tasks are drawn."
        * (len(tasks) < len(line.times)),
    )
    if 0 < len(manual) < len(line.times):
        drifting = Patch(fc="#CCCCCC", ec=c.INK, lw=0.7, label="manual task")
        c.explain(ax, [drifting, Patch(fc="#AAAAAA", ec="w", hatch="///", label="automated")], 4)
    return ax


def _texts(
    line: Instance, tasks: tuple[Task, ...], home: dict[Task, int], is_short: bool
) -> list[str]:
    names = [name(line.names.get(task, task), 20) if is_short else name(task, 12) for task in tasks]
    if not home:
        return names
    gap = "\n" if is_short else " "
    labels = (station_label(station_name(line.station_names, home[task] + 1), 12) for task in tasks)
    stations = (f"S{label}" if label.isdecimal() else label for label in labels)
    crews = [option_mark(station) for station in line.balance or ()]
    return [
        f"{text}{gap}{station} {crews[home[task]]}".rstrip()
        for task, text, station in zip(tasks, names, stations, strict=True)
    ]


def _colours(line: Instance, home: dict[Task, int]) -> dict[int, int]:
    """Give each station the next colour that no station just before it, or linked to it, has."""
    linked: dict[int, set[int]] = {k: {k - 1, k - 2} for k in sorted(set(home.values()))}
    for arc in line.precedence if home else ():
        early, late = sorted(map(home.__getitem__, arc))
        linked[late].add(early)
    colours: dict[int, int] = {}
    for turn, (station, others) in enumerate(linked.items()):
        offered = [(turn + skip) % len(_COLOURS) for skip in range(len(_COLOURS))]
        nearest = sorted(others & colours.keys(), reverse=True)[: len(_COLOURS) - 1]
        taken = {colours[other] for other in nearest}
        colours[station] = next(colour for colour in offered if colour not in taken)
    return colours
