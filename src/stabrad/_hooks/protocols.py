"""The whole plugin contract: the hooks, and a protocol for each thing that a plugin can offer.

Every plugin returns an `Assignment` and an `Objective`. The ``Supports`` protocols take it to real
sizes, and the ``Hints`` let the engine skip work. A plugin need not subclass any of them, but one
that does has its members checked by mypy. stabrad reads no member that is not declared here.
"""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from random import Random
from typing import Any, Literal, Protocol, TypeAlias

import attrs
import pluggy

from stabrad._hooks.slots import LinearSum, SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.ball import Ball
from stabrad._model.budget import Budget
from stabrad._model.instance import Instance
from stabrad._model.numbers import Number
from stabrad._model.tasks import Balance, Option, Task
from stabrad._model.times import Times

PROJECT = "stabrad"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

TermShape: TypeAlias = Literal["loads", "paces", "scaled", "constant", "affine"]
LimitShape: TypeAlias = Literal["none", "capacity", "affine"]
TermMeaning: TypeAlias = Literal["station loads", "station paces", "station count"]
SolutionReader: TypeAlias = Callable[[Callable[[Any], int]], Balance]
"""Reads a balance off a solution. Its argument gives the value of any variable of the model."""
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
        and the most stations that are not empty. Those need not be the first ones. On a line with
        crews they are the largest pace and the most people.
    factor
        With scaled terms: only balances whose loads have this factor are wanted. Heeding it
        is optional.
    """

    times: Times
    below: Fraction | None = None
    max_load: Fraction | None = None
    max_stations: int | None = None
    factor: Fraction | None = None


@attrs.frozen(kw_only=True)
class WholeGoal:
    """A `Goal` in whole numbers that are short enough for CP-SAT.

    Attributes
    ----------
    times
        The times, in a unit of stabrad's choice.
    most
        The greatest objective that will do, in that unit. None asks for any feasible balance.
    scaled
        Converts a constant, such as a release date, to that unit. Pass it with the sign with which
        it adds to the objective: a due date ``d`` enters as ``end + scaled(-d)``.
    """

    times: Mapping[Task, int]
    most: int | None
    scaled: Callable[[Number], int]


class Assignment(Protocol):
    """Which balances exist. Subclass it to inherit the optional members.

    Attributes
    ----------
    limit_shape
        ``"none"``: no balance has limits. ``"capacity"``: each limit is a plain sum of times
        (or, with crews or a mix, a pace) less one capacity, the same in all balances.
        ``"affine"``: anything else.
    ordered
        False if the stations are interchangeable, and `balances` lists just one of their orders.
    notes
        Sentences that every result should carry.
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

    Its search serves its own plugin's objective. `SearchHints` let it serve others too.
    """

    @abstractmethod
    def search(self, goal: Goal, budget: Budget) -> Balance | None:
        """Return a balance that meets the goal, or None if it is proved that none does."""


class Objective(Protocol):
    """What a balance costs. Subclass it to inherit the optional members.

    Attributes
    ----------
    term_shape
        ``"loads"``: each term is a plain sum of times, perhaps plus a constant; under a mix,
        each time counts with its product's share. ``"paces"``: each is such a sum, with no
        constant, divided by a crew. ``"scaled"``:
        each is a plain sum times a factor, the same within a balance. ``"constant"``: no term
        depends on the times. ``"affine"``: anything else.
    ball
        Whether the problem's definition takes the ball ``"closed"`` or ``"open"``.
    """

    term_shape: TermShape = "affine"
    ball: Ball = "closed"

    @abstractmethod
    def terms(self, balance: Balance) -> Sequence[Affine]:
        """Return the functions whose maximum is the objective. See `ObjectiveHints.never_below`."""

    def goal(self, times: Times, below: Fraction) -> Goal:
        """Put "an objective less than `below` at `times`" to the assignment's search."""
        return Goal(times=times, below=below)


class SupportsOrder(Protocol):
    """An assignment or an objective that says whether the order within a station counts.

    Attributes
    ----------
    order_matters
        True on an assignment makes the order of the tasks in a station part of a balance, and
        `Assignment.balances` must then list every order. True on an objective says that it needs
        such an assignment. False on both spares the check that reordering changes no cost.
    """

    order_matters: bool | None = None


class SupportsSeveralTimes(Protocol):
    """An objective, or an assignment with limits, for which a task has more than one time."""

    @abstractmethod
    def several_times(self) -> Mapping[Task, Mapping[str, Number]] | None:
        """Return each task's times by label. Terms and limits name them by `time_key`.

        None leaves each task its one time. A line with several products is refused unless this
        returns ``instance.product_times``.
        """


class SupportsStationOptions(Protocol):
    """An assignment whose stations each take an option, or an objective that heeds their crews.

    Attributes
    ----------
    station_options
        On an assignment, what a station can take: words, such as types of robot, or else the
        crews from 1 to ``instance.max_crew``. Its balances are then made of `Station` objects. A
        line with crews is refused unless the assignment and the objective both list them all.
    """

    station_options: Collection[Option] = ()


class SupportsStationSearch(Protocol):
    """A searching assignment that can be told which stations to avoid."""

    @abstractmethod
    def search_stations(self, goal: Goal, accept: StationTest, budget: Budget) -> Balance | None:
        """Do as ``search`` does, for a balance in which `accept` passes every station.

        Hand `accept` on to `Packer.pack` as it is. The packer knows stabrad's own tests, runs them
        in the kernel, and heeds the uncertain stations that a plain call cannot see.
        """


class SupportsModelAtTimes(Protocol):
    """An assignment whose search is a model for CP-SAT at fixed times.

    It serves its own plugin's objective. Neither that nor any limit may fall as a time rises, and
    their coefficients must be whole numbers.
    """

    @abstractmethod
    def model_at(self, model: Any, goal: WholeGoal) -> SolutionReader | None:
        """Fill an empty ``CpModel``, so that its solutions are the balances that meet the goal.

        Return None instead if a bound of your own proves that there are none.
        """


class SupportsLazyTerms(Protocol):
    """An objective of the shape ``"loads"`` whose terms are too many to list.

    Its `Objective.terms` are then asked for only to check these methods on small instances.
    """

    @abstractmethod
    def longest_term(self, balance: Balance, times: Times) -> Affine:
        """Return a term whose value at these times is the objective."""

    @abstractmethod
    def terms_above(self, balance: Balance, times: Times, value: Fraction) -> Iterator[Affine]:
        """Yield, lazily and in any order, every term that exceeds a value at these times."""


class SupportsStartTimes(Protocol):
    """An objective whose balances are schedules, which are then drawn as Gantt charts."""

    @abstractmethod
    def start_times(self, balance: Balance, times: Times) -> Sequence[Mapping[Any, Number]]:
        """Return, for each machine, when each of its tasks starts.

        With several times for a task, each key is a `time_key`.
        """


class SupportsSlotModels(Protocol):
    """An assignment that can state its balances as models for CP-SAT."""

    @abstractmethod
    def slot_models(self) -> Iterable[SlotModel]:
        """Return a model for each number of stations. Every balance must solve one of them."""


class SupportsSlotLimits(Protocol):
    """An assignment with slot models whose balances have limits."""

    @abstractmethod
    def slot_limits(self, model: SlotModel) -> Sequence[SlotSum | LinearSum]:
        """Return the limits, as sums over the model's slots or over its other variables."""


class SupportsSlotTerms(Protocol):
    """An objective that can be used with slot models."""

    @abstractmethod
    def slot_terms(self, model: SlotModel) -> Sequence[SlotSum | LinearSum] | None:
        """Return the terms, as sums over the model's variables; None if they are no such sums."""


class AssignmentHints(Protocol):
    """Facts about an assignment's balances that spare the engine work.

    Attributes
    ----------
    straight_line
        True promises that no station is empty, that no arc points to an earlier station, and that
        limits of the shape ``"capacity"`` are the stations' loads, or their `paces`.
    station_counts
        The numbers of stations that a balance can have, idle ones included. Without it,
        rebalancing finds them out by trying `Assignment.check` on a few balances.
    all_partitions
        True adds to `straight_line` that every partition of the tasks that keeps its promises, on
        any of the `station_counts`, is a balance. They can then be counted without a list.
    head_counts
        On a straight line with crews, the numbers of people that a balance can have. Without it,
        rebalancing tries all crews.
    """

    straight_line: bool = False
    all_partitions: bool = False
    station_counts: Collection[int] | None = None
    head_counts: Collection[int] | None = None


class SearchHints(Protocol):
    """Facts about an assignment's search that let it answer more questions.

    Attributes
    ----------
    goal_fields
        The fields of `Goal` that the search obeys: ``"max_load"``, ``"max_stations"`` or both.
        It then also serves any other plugin's objective that sets no others.
    load_factors
        For terms of the shape ``"scaled"``, all the factors that balances have.
    """

    goal_fields: Collection[str] = ()
    load_factors: Iterable[Number] = ()


class ObjectiveHints(Protocol):
    """Facts about an objective that name it, or spare the engine work.

    Attributes
    ----------
    objective_name
        What reports call it, such as ``"cycle time"``.
    feasibility_only
        True says that every balance has the objective 0. The radius is then the takt margin, and
        reports speak of that.
    ordered
        False if the order of the stations does not matter to it, as on an assignment.
    symmetric
        True says the same. A class that is also the assignment must say it this way, since its
        `ordered` speaks for the assignment.
    has_constants
        For terms of the shape ``"loads"``, whether any term of any balance has a constant.
    terms_are
        ``"station loads"`` if the terms are just the loads of the stations,
        ``"station paces"`` if they are what `paces` gives on a line with crews or products, and
        ``"station count"`` if the one term is the number of stations that are not empty.
    never_below
        No balance's objective is less than this, whatever the times. It is 0 by default, so an
        objective that can be negative must set it: to a number, or to an `Affine` of the times.
    """

    objective_name: str | None = None
    feasibility_only: bool = False
    ordered: bool = True
    symmetric: bool | None = None
    has_constants: bool | None = None
    terms_are: TermMeaning | None = None
    never_below: Affine | Number = 0


_OF_EITHER = (SupportsOrder, SupportsSeveralTimes, SupportsStationOptions)
ASSIGNMENT_PROTOCOLS: tuple[type, ...] = (
    Assignment,
    SearchingAssignment,
    SupportsStationSearch,
    SupportsModelAtTimes,
    SupportsSlotModels,
    SupportsSlotLimits,
    AssignmentHints,
    SearchHints,
    *_OF_EITHER,
)
OBJECTIVE_PROTOCOLS: tuple[type, ...] = (
    Objective,
    SupportsLazyTerms,
    SupportsSlotTerms,
    SupportsStartTimes,
    ObjectiveHints,
    *_OF_EITHER,
)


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
