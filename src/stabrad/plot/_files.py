"""Pictures as the bytes of a file, with no display and no pyplot."""

import io
import re
import warnings
from collections.abc import Callable
from threading import Lock
from typing import Any

import attrs
import matplotlib
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from stabrad._model.errors import Interrupted
from stabrad.plot._canvas import Sheet
from stabrad.plot._text import lacks_letters

# An SVG keeps its text as text, so that whatever shows it finds a font for any script.
_SETTINGS: Any = {"svg.fonttype": "none", "svg.hashsalt": "stabrad", "text.usetex": False}
_UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
# The settings of matplotlib belong to the whole process.
_drawing = Lock()


@attrs.frozen
class Image:
    """A picture as a file holds it, its title, its width in inches, and how the drawing went."""

    data: bytes
    title: str
    width: float
    lacks_letters: bool
    is_interrupted: bool


def render(draw: Callable[..., object], kind: str) -> Image:
    """Have `draw` draw on the `ax` of a new figure, and return that as png, svg or pdf."""
    out, is_interrupted = io.BytesIO(), False
    # matplotlib charges its warnings of missing letters and cramped layouts to this module. The
    # filter stays, since catch_warnings would swap the filters of all threads.
    warnings.filterwarnings("ignore", category=UserWarning, module=re.escape(__name__))
    with _drawing, matplotlib.rc_context(_SETTINGS):
        sheet = Sheet()
        try:
            draw(ax=sheet.add_subplot())
        except Interrupted:
            is_interrupted = True
        # Left to itself, savefig would lay the figure out by drawing every label twice.
        ConstrainedLayoutEngine().execute(sheet)
        sheet.set_layout_engine(None)
        sheet.savefig(out, format=kind, dpi=150, metadata=_UNDATED.get(kind))
    has_boxes = kind != "svg" and any(map(lacks_letters, sheet.findobj(Text)))
    title = sheet.axes[0].get_title(loc="left").replace("\n", " ")
    return Image(out.getvalue(), title, sheet.get_figwidth(), has_boxes, is_interrupted)
