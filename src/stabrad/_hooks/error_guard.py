"""Turns a crash inside a plugin, or a breach of its contract, into an error that names it."""

import sysconfig
import traceback
from pathlib import Path
from types import TracebackType

from stabrad._model.budget import OutOfSteps, OutOfTime
from stabrad._model.errors import PluginError, StabradError

_OURS = Path(__file__).parents[1]
_NO_CRASHES = StabradError, OutOfTime, OutOfSteps
_LIBRARIES = {"pluggy", "attr", "attrs", "ortools", "numpy", "networkx"}


def crash_in_words(error: BaseException) -> str:
    """Return an exception, with the last line of a plugin's own code that it came through."""
    words = f"{type(error).__name__}: {error}"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if _is_a_plugins(frame.filename):
            return f"{words} ({frame.filename}, line {frame.lineno}, in {frame.name})"
    return words


def _is_a_plugins(filename: str) -> bool:
    path = Path(filename)
    if filename.startswith(("<frozen", "<attrs")) or path.is_relative_to(_OURS):
        return False
    if {"site-packages", "dist-packages"}.isdisjoint(path.parts):
        return not path.is_relative_to(sysconfig.get_path("stdlib"))
    return _LIBRARIES.isdisjoint(path.parts)


class PluginErrorGuard:
    """As a context, turns a crash inside a plugin into an error that names it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, _: TracebackType | None) -> None:
        if isinstance(error, Exception) and not isinstance(error, _NO_CRASHES):
            raise PluginError(f"the plugin {self._name} failed: {crash_in_words(error)}") from error

    def fault(self, what: str) -> PluginError:
        """Return the error for a breach of the plugin contract."""
        return PluginError(f"the plugin {self._name} is at fault: {what}")
