"""The exceptions of the library."""

from typing import Any


class StabradError(Exception):
    """Base of every error that stabrad raises."""


class InputError(StabradError, ValueError):
    """A file, instance, balance or option cannot be used; the message says where and why."""


class PluginError(StabradError):
    """A plugin failed, or broke its contract."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a computation.

    It is a ``KeyboardInterrupt``, so that it also ends a loop over many instances.

    Attributes
    ----------
    result
        What the call would have returned had its time run out at that moment.
    """

    def __init__(self, result: Any) -> None:
        super().__init__(result)
        self.result = result


def excerpt(value: object, length: int = 60) -> str:
    """Return a user's value as short text for a message."""
    try:
        text = repr(value) if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):
        text = f"an oversized {type(value).__name__}"
    return text if len(text) <= length else f"{text[: length - 3]}..."
