"""Turns parts of the kernel off, or on from the first step, for the packers made in a context.

A plugin makes its own `Packer`, so a context is the only way to reach it. The kernel lists the
names of its parts as ``ADDITIONS`` and ``SAFEGUARDS``.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import attrs


@attrs.define
class Switches:
    """The parts of the kernel that are turned `off`, and those that are `forced` to run at once.

    Attributes
    ----------
    were_used
        Whether any packer has been asked a question under these switches.
    """

    off: tuple[str, ...] = ()
    forced: tuple[str, ...] = ()
    were_used: bool = False


_current: ContextVar[Switches | None] = ContextVar("switches", default=None)


def current_switches() -> Switches:
    """Return the switches in force."""
    return _current.get() or Switches()


@contextmanager
def switched(off: Iterable[str] = (), forced: Iterable[str] = ()) -> Iterator[Switches]:
    """Set the switches for every packer whose first search starts inside the context."""
    token = _current.set(switches := Switches(tuple(off), tuple(forced)))
    try:
        yield switches
    finally:
        _current.reset(token)
