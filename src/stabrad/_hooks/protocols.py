"""The hooks, and the protocols of what they return. The manual has a guide."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, Literal, Protocol, TypeAlias

import attrs
import pluggy

from stabrad._model.affine import Affine
from stabrad._model.ball import Ball
from stabrad._model.budget import Budget
from stabrad._model.instance import Instance
from stabrad._model.tasks import Balance, Task
from stabrad._model.times import Times

PROJECT = "stabrad"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

TermShape: TypeAlias = Literal["loads", "scaled", "constant", "affine"]
LimitShape: TypeAlias = Literal["none", "capacity", "affine"]
StationTest: TypeAlias = Callable[[tuple[Task, ...]], bool]


@attrs.frozen(kw_only=True)
class Goal:
    """What a search must find: a balance that is feasible at `times` and beats `below`.

    Attributes
    ----------
    times
        The times to use. They need not be the instance's.
    below
        The objective must be strictly less than this. None asks for any feasible balance.
    max_load, max_stations
        The same demand in a packer's words, where the objective can put it so: the largest load,
        and the most stations that are not empty. Those need not be the first ones.
    factor
        With scaled terms: only balances whose loads have this factor are wanted. Heeding it
        is optional.
    """

    times: Times
    below: Fraction | None = None
    max_load: Fraction | None = None
    max_stations: int | None = None
    factor: Fraction | None = None


class Assignment(Protocol):
    """Which balances exist. Subclass it to inherit the optional members.

    Attributes
    ----------
    limit_shape
        ``"none"``: no balance has limits. ``"capacity"``: each limit is a plain sum of times
        less one capacity, the same in all balances. ``"affine"``: anything else.
    ordered
        False if the stations are interchangeable, and `balances` lists just one of their orders.
    notes
        Sentences that every result should carry.

    Notes
    -----
    An assignment sets ``order_matters = True`` if the order of the tasks within a station is part
    of a balance. It is then kept everywhere, and `balances` lists every order. For real sizes it
    adds ``search`` (see `SearchingAssignment`) or ``slot_models()`` (see `SlotModel`), and with
    the latter ``slot_limits(model)`` if its balances have limits. ``several_times()`` gives each
    task its times by label, where it has more than one (see `time_key`). ``straight_line = True``
    says that no station is empty and no arc points back, which speeds up moves of tasks.
    """

    limit_shape: LimitShape = "none"
    ordered: bool = True
    notes: Sequence[str] = ()

    @abstractmethod
    def check(self, balance: Balance) -> None:
        """Raise `InputError` unless these stations, which hold each task once, are a balance."""

    @abstractmethod
    def balances(self) -> Iterator[Balance]:
        """Yield every balance lazily, also those that break a limit at the instance's times."""

    def limits(self, balance: Balance) -> Sequence[Affine]:
        """Return the functions that must all be at most 0 for the balance to be feasible."""
        return ()


class SearchingAssignment(Assignment, Protocol):
    """An assignment that can find a good balance faster than by enumeration.

    Its search serves its own plugin's objective. To serve others too, it sets ``goal_fields`` to
    the names of the fields of `Goal` that it obeys: ``"max_load"``, ``"max_stations"`` or both.
    """

    @abstractmethod
    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        """Return a balance that meets the goal, or None if it is proved that none does."""


class Objective(Protocol):
    """What a balance costs. Subclass it to inherit the optional members.

    Attributes
    ----------
    term_shape
        ``"loads"``: each term is a plain sum of times, perhaps plus a constant. ``"scaled"``:
        each is a plain sum times a factor, the same within a balance. ``"constant"``: no term
        depends on the times. ``"affine"``: anything else.
    ball
        Whether the problem's definition takes the ball ``"closed"`` or ``"open"``.

    Notes
    -----
    An objective may add ``slot_terms(model)``, which says what a task in a slot of a `SlotModel`
    adds to each term, and ``several_times()``, as an assignment may. It sets ``symmetric = True``
    if it does not depend on the order of the stations, and ``order_matters = True`` if it depends
    on the order of the tasks within one. With loads, ``has_constants`` says whether any term of
    any balance has a constant; False lets the engine skip questions.
    """

    term_shape: TermShape = "affine"
    ball: Ball = "closed"

    @abstractmethod
    def terms(self, balance: Balance) -> Sequence[Affine]:
        """Return the functions whose maximum is the objective. That is never negative."""

    def goal(self, times: Times, below: Fraction) -> Goal:
        """Put "an objective less than `below` at `times`" to the assignment's search."""
        return Goal(times=times, below=below)


class Hooks(Protocol):
    """The hook specifications."""

    @hookspec(firstresult=True)
    def stabrad_assignment(self, instance: Instance) -> Assignment:
        """Return the balances of the instance, or raise `InputError` if it does not suit."""

    @hookspec(firstresult=True)
    def stabrad_objective(self, instance: Instance) -> Objective:
        """Return the objective to be minimised."""

    @hookspec(firstresult=True)
    def stabrad_sample_extras(self, instance: Instance, rng: Random) -> Mapping[str, Any]:
        """Return extras that suit a generated instance. Optional; `stabrad.testing` asks it."""

    @hookspec(firstresult=True)
    def stabrad_read(self, text: str) -> Instance | None:
        """Return the instance in a file's text, or None if that is not in the plugin's format.

        Optional. Raise `InputError`, naming the line, if the format is right but the file faulty.
        """
