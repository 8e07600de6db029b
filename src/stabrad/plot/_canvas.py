"""What all pictures share: figures, colours, titles, and many shapes as one artist."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, SupportsFloat, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import ScaledTranslation

from stabrad._reports.words import printable
from stabrad.plot._text import PLAIN

Corners: TypeAlias = Sequence[Sequence[SupportsFloat]]

# Okabe and Ito's colours. No picture tells two things apart by colour alone.
BLUE, SKY, ORANGE, VERMILION = "#0072B2", "#56B4E9", "#E69F00", "#D55E00"
GREEN, YELLOW, PURPLE = "#009E73", "#F0E442", "#CC79A7"
PALE_BLUE, PALE_ORANGE, PALE_GREY, GREY, INK = "#B5DDF5", "#F8DFA8", "#E8E8E8", "#8A8A8A", "#1A1A1A"

WIDTH = 9.0
SMALL = 8.5
LETTER = 0.6
"""The width of a letter, as a share of the font's size."""


class Sheet(Figure):
    """A figure for one picture, which may choose its size."""

    def __init__(self, **settings: Any) -> None:
        settings["layout"] = "constrained"
        super().__init__(**settings)


def canvas(ax: Axes | None, height: float, width: float = WIDTH, solid: bool = False) -> Axes:
    """Return the axes to draw on. The size in inches, and `solid` for 3D, apply to a `Sheet`."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(FigureClass=Sheet).add_subplot()
    if isinstance(sheet := ax.figure, Sheet):
        sheet.set_size_inches(width, height)
        if solid and ax.name != "3d":
            ax.remove()
            ax = sheet.add_subplot(projection="3d")
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=SMALL)
    return ax


def room(ax: Axes) -> tuple[float, float]:
    """Return about the width and the height, in points, that the axes will have."""
    if isinstance(ax.figure, Sheet):
        width, height = ax.figure.get_size_inches()
        return (width - 0.9) * 72, (height - 1.3) * 72
    box = ax.get_window_extent()
    return box.width * 72 / ax.figure.dpi, box.height * 72 / ax.figure.dpi


def entitle(ax: Axes, *lines: str, indent: float = 0) -> None:
    """Set the title, wrapped to the axes less `indent` points that long tick labels take."""
    letters = max(30, int((room(ax)[0] - indent) / (10 * 0.54)))
    wrapped = [part for line in lines for part in textwrap.wrap(printable(line), letters)]
    ax.set_title("\n".join(wrapped), loc="left", fontsize=10, **PLAIN)


def explain(ax: Axes, artists: Iterable[Artist | None], below: float = 34) -> None:
    """Put a legend of the artists that were drawn `below` points under the axes."""
    if handles := [artist for artist in artists if artist is not None]:
        lowered = ScaledTranslation(0, -below / 72, ax.figure.dpi_scale_trans)
        widest = max(len(str(handle.get_label())) for handle in handles) * SMALL * 0.55 + 40
        ax.legend(
            handles=handles,
            loc="upper left",
            bbox_to_anchor=(0, 0),
            bbox_transform=ax.transAxes + lowered,
            ncols=max(1, int(room(ax)[0] / widest)),
            frameon=False,
            fontsize=SMALL,
            borderaxespad=0,
            borderpad=0,
        )


def nothing_to_draw(ax: Axes | None, why: str) -> Axes:
    """Say why there is no picture. A time limit can cause that, so it is no error."""
    ax = canvas(ax, 1.4)
    ax.set_axis_off()
    entitle(ax, why)
    return ax


def box(left: float, bottom: float, right: float, top: float) -> Corners:
    """Return the corners of a rectangle."""
    return (left, bottom), (right, bottom), (right, top), (left, top)


def fill(ax: Axes, polygons: Iterable[Corners], **style: Any) -> PathPatch | None:
    """Draw polygons as one patch, which is quick and leaves no seams. The limits stay as set."""
    outlines = [Path(np.array([*each, each[0]], dtype=float), closed=True) for each in polygons]
    if not outlines:
        return None
    patch = PathPatch(Path.make_compound_path(*outlines), in_layout=False, **style)
    ax.add_artist(patch)
    return patch


def stroke(ax: Axes, paths: Iterable[Corners], **style: Any) -> Line2D | None:
    """Draw separate runs of points as one line."""
    points = [point for path in paths for point in (*path, [math.nan] * len(path[0]))]
    if not points:
        return None
    return ax.plot(*np.array(points, dtype=float).T, in_layout=False, **style)[0]


def mark(ax: Axes, points: Corners, marker: str, **style: Any) -> Line2D | None:
    """Draw a marker at each point."""
    return stroke(ax, [points] if points else [], linestyle="none", marker=marker, **style)
