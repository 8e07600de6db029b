"""The two halves of a slot model: the places that a task may take, and what it adds in each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any, Self

import attrs

from stabrad._model.affine import Affine
from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Option, Task

MOST_CHOICES = 300_000
"""A model with more pairs of a task and a slot would take too long to write down."""


@attrs.frozen
class Slot:
    """A place that a task may take: a station, one leg of a U, a rank in a queue.

    Attributes
    ----------
    station
        Its index in the balance, counted from 0.
    place
        Tells the slots of one station apart. Where order matters, it counts the tasks that
        run after this one.
    option
        The option that the station takes if any task is here. stabrad sees to it that all the
        tasks of a station agree on it.
    """

    station: int
    place: int = 0
    option: Option | None = None


@attrs.frozen(eq=False)
class Choices:
    """The 0-1 variables of a model: ``x[task, slot]`` is 1 where the task takes the slot.

    Attributes
    ----------
    tasks, slots, stations
        The instance's tasks, and the slots and number of stations of the `SlotModel`.
    interchangeable
        Whether nothing tells the stations apart: neither the objective nor a rule.
    own
        An empty dict, in which ``constrain`` can leave further variables for a `LinearSum` and
        for ``read``.
    """

    tasks: tuple[Task, ...]
    slots: tuple[Slot, ...]
    stations: int
    interchangeable: bool
    _variables: Mapping[tuple[Task, Slot], Any] = attrs.field(repr=False)
    _by_station: Mapping[int, Sequence[Slot]] = attrs.field(repr=False)
    _options: Mapping[tuple[int, Option], Any] = attrs.field(repr=False, factory=dict)
    own: dict[Any, Any] = attrs.field(init=False, repr=False, factory=dict)
    # What `machine_order` and, station by station, `successors` have posted.
    _before: dict[tuple[Task, Task], Any] = attrs.field(init=False, repr=False, factory=dict)
    _next: dict[int, dict[tuple[Task | None, Task], Any]] = attrs.field(
        init=False, repr=False, factory=dict
    )

    def __getitem__(self, choice: tuple[Task, Slot]) -> Any:
        return self._variables[choice]

    def at(self, task: Task, station: int) -> Any:
        """Return the expression that is 1 where a task is in a station, in whichever slot."""
        choices = [self._variables[task, slot] for slot in self._by_station.get(station, ())]
        return choices[0] if len(choices) == 1 else sum(choices)

    def takes(self, station: int, option: Option) -> Any:
        """Return the expression that is 1 where a station has tasks, and takes an option."""
        return self._options.get((station, option), 0)


def _slots(given: Iterable[Slot]) -> tuple[Slot, ...]:
    return tuple(islice(given, MOST_CHOICES + 1))


@attrs.frozen(eq=False)
class SlotModel:
    """The balances of one number of stations, as a choice of one slot for each task.

    Attributes
    ----------
    stations
        How many stations its balances list.
    constrain
        Called as ``constrain(model, x)`` with an OR-Tools ``CpModel`` and its `Choices`. It adds
        the constraints, with any further variables. Every balance must remain a solution.
    slots
        By default one for each station. stabrad sees to it that each task takes exactly one.
    staffed
        True leaves no station empty. An objective that counts stations may rely on it.
    people
        With crews, what they add up to. `stations` is then only the most, and stations at the end
        that stay empty are left out of the balance.
    read
        Called as ``read(x, value)``, where ``value(expression)`` is a number in a solution. It
        returns the tasks of each station in order. By default the order is that of
        `machine_order` or `successors` if the model has them, and else that of the slots.
    """

    stations: int
    constrain: Callable[[Any, Choices], object]
    slots: tuple[Slot, ...] = attrs.field(converter=_slots)
    staffed: bool = False
    people: int | None = None
    read: Callable[[Choices, Callable[[Any], int]], Iterable[Iterable[Task]]] | None = None

    @slots.default
    def _one_for_each_station(self) -> Iterable[Slot]:
        return map(Slot, range(self.stations))


def _constant(value: Number) -> Fraction:
    return exact(value, "a constant")


@attrs.frozen(eq=False)
class LinearSum:
    """A term or a limit, as a sum of a model's variables, each times a function of the times.

    Attributes
    ----------
    parts
        Called as ``parts(model, x)``, after the model's ``constrain``. It yields pairs of an
        expression and an `Affine`. An expression is a whole number, a literal, or anything linear
        in the model's integer variables. It may add variables, but must exclude no balance.
    """

    parts: Callable[[Any, Choices], Iterable[tuple[Any, Affine]]]


@attrs.frozen(eq=False)
class SlotSum:
    """A term or a limit, as what each task adds to it from the slot that it takes.

    It is short for the `LinearSum` of the pairs ``(x[task, slot], adds(task, slot))``. stabrad can
    read it without a solver, and so hand its questions to the packing search.

    Attributes
    ----------
    adds
        Called as ``adds(task, slot)``. It returns an `Affine` of that task's own times, or
        None if the task cannot take the slot.
    station
        Only tasks in this station add anything. None counts every station.
    constant
        What is there before any task is.
    """

    adds: Callable[[Task, Slot], Affine | None]
    station: int | None = None
    constant: Fraction = attrs.field(default=Fraction(0), converter=_constant)

    @classmethod
    def load(cls, station: int, factor: Number = 1, constant: Number = 0) -> Self:
        """Return what ``Affine.load(balance[station], factor, constant)`` is for a balance."""
        return cls(lambda task, _: Affine.load([task], factor), station, constant)

    @classmethod
    def fixed(cls, constant: Number) -> Self:
        """Return a number that no task changes."""
        return cls(lambda _task, _slot: Affine(), None, constant)
