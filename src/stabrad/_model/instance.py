"""The line, or the jobs, under study."""

import copy
import math
from collections.abc import Callable, Iterable, Mapping, Set
from fractions import Fraction
from typing import Any, Self

import attrs
import networkx as nx

from stabrad._model.digraph import checked_arcs, topological_order
from stabrad._model.errors import InputError
from stabrad._model.extras import Extras
from stabrad._model.limits import MAX_SCALE_DIGITS, MAX_STATIONS, MAX_TASKS
from stabrad._model.numbers import Number, count, non_negative, text
from stabrad._model.tasks import Arc, Balance, BalanceLike, Roster, Task, listed, task_id
from stabrad._model.times import Times

INSTANCE_FORMAT = 1

# The readers build on the model, so they hand it the one that `from_dataframe` needs.
_read_frame: Callable[[Any, Any], dict[str, Any]]


@attrs.frozen(init=False)
class Instance:
    """Tasks with their times, arcs and sizes. It is frozen: ``attrs.evolve`` makes variants.

    Parameters
    ----------
    times
        A sequence or numpy array, whose tasks get the ids 1 to n, or a mapping from id to time.
        An id is an int or a str. A float is read as the decimal that it prints as.
    precedence
        Pairs ``(before, after)`` of ids.
    manual
        The tasks whose times drift. By default, all.
    stations
        The number of stations or machines.
    cycle_time
        The largest load that a station may have.
    balance
        The tasks of each station, in line order.
    extras
        A plugin's own data, as JSON values.
    weights
        How far each task moves per unit of drift, such as its standard deviation. They are given
        as `times` are, for the manual tasks at least. By default all are 1.

    Attributes
    ----------
    order
        The tasks in a topological order.
    """

    times: Times
    precedence: tuple[Arc, ...] = attrs.field(eq=frozenset)
    manual: tuple[Task, ...]
    stations: int | None
    cycle_time: Fraction | None
    balance: Balance | None
    extras: Mapping[str, Any]
    weights: Times | None
    order: tuple[Task, ...] = attrs.field(init=False, eq=False, repr=False)

    def __init__(
        self,
        times: Iterable[Number] | Mapping[Any, Number],
        precedence: Iterable[Iterable[Task]] | None = (),
        manual: Iterable[Task] | None = None,
        stations: Number | None = None,
        cycle_time: Number | None = None,
        balance: BalanceLike | None = None,
        extras: Mapping[str, Any] | None = None,
        weights: Iterable[Number] | Mapping[Any, Number] | None = None,
    ) -> None:
        times = checked_times(_by_task(times), "time")
        roster = Roster(times)
        arcs = checked_arcs(() if precedence is None else precedence, roster)
        manual = (
            tuple(times) if manual is None else roster.subset(manual, "the list of manual tasks")
        )
        self.__attrs_init__(
            times,
            arcs,
            manual,
            None if stations is None else count(stations, "the number of stations", MAX_STATIONS),
            None if cycle_time is None else non_negative(cycle_time, "the cycle time"),
            None if balance is None else roster.partition(balance),
            Extras(extras),
            None if weights is None else _checked_weights(weights, roster, manual),
        )
        object.__setattr__(self, "order", topological_order(self.tasks, arcs))

    @property
    def tasks(self) -> tuple[Task, ...]:
        """The ids, in the order given."""
        return tuple(self.times)

    @classmethod
    def from_networkx(cls, graph: "nx.DiGraph[Any]", **fields: Any) -> Self:
        """Return the instance of a digraph whose nodes have a ``time``.

        A node is manual unless its ``manual`` attribute is false, and may have a ``weight``. The
        sizes, balance and extras come from the graph's attributes. Keyword arguments, as the
        constructor's, override all these.
        """
        if not isinstance(graph, nx.DiGraph):
            raise InputError("the graph must be directed: a networkx.DiGraph")
        if "times" not in fields:
            for task, attributes in graph.nodes.items():
                if "time" not in attributes:
                    raise InputError(f"node {task} of the graph has no 'time' attribute")
        if "manual" not in fields:
            flags = graph.nodes(data="manual", default=True)
            fields["manual"] = [task for task, flag in flags if is_manual(task, flag)]
        if weights := {
            task: data["weight"] for task, data in graph.nodes.items() if "weight" in data
        }:
            fields.setdefault("weights", weights)
        sizes = ("stations", "cycle_time", "balance", "extras")
        found = {name: graph.graph[name] for name in sizes if name in graph.graph}
        found.update(times=dict(graph.nodes(data="time")), precedence=graph.edges())
        return cls(**(found | fields))

    @classmethod
    def from_dataframe(
        cls, frame: Any, columns: Mapping[str, str | int | None] | None = None, **fields: Any
    ) -> Self:
        """Return the instance of a pandas data frame that has a task in each row.

        It is read as a table is, and `columns` is as for `read`. The index counts as a column,
        unless it is the default one. Keyword arguments, as the constructor's, override the frame.
        """
        return cls(**(_read_frame(frame, columns) | fields))

    def to_networkx(self) -> "nx.DiGraph[Task]":
        """Return a new digraph, from which `from_networkx` rebuilds this instance."""
        graph: nx.DiGraph[Task] = nx.DiGraph(
            stations=self.stations,
            cycle_time=self.cycle_time,
            balance=self.balance,
            extras=dict(self.extras),
        )
        manual = set(self.manual)
        for task, time in self.times.items():
            graph.add_node(task, time=time, manual=task in manual)
        for task, weight in (self.weights or {}).items():
            graph.nodes[task]["weight"] = weight
        graph.add_edges_from(self.precedence)
        return graph

    def to_dict(self) -> dict[str, Any]:
        """Return the instance in the JSON format of docs/formats.md."""
        manual = set(self.manual)
        weights: Mapping[Task, Fraction] = self.weights or {}
        return {
            "format": INSTANCE_FORMAT,
            "tasks": [
                {"id": task, "time": text(time), "manual": task in manual}
                | ({"weight": text(weights[task])} if task in weights else {})
                for task, time in self.times.items()
            ],
            "precedence": [list(arc) for arc in self.precedence],
            "stations": self.stations,
            "cycle_time": text(self.cycle_time),
            "balance": as_lists(self.balance),
            "extras": dict(self.extras),
        }


def provide_frame_reader(reader: Callable[[Any, Any], dict[str, Any]]) -> None:
    """Set the function that turns a data frame and its named columns into an instance's fields."""
    global _read_frame
    _read_frame = reader


def with_balance(instance: Instance, balance: BalanceLike | None) -> Instance:
    """Return the instance with another balance, without checking its arcs all over again."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected a stabrad.Instance, not {type(instance).__name__}; stabrad.read loads a file"
        )
    if balance is None:
        return instance
    return with_checked(instance, balance=Roster(instance.times).partition(balance))


def with_checked(instance: Instance, **fields: Any) -> Instance:
    """Return the instance with other values, which must be in their final form, for some fields."""
    changed = copy.copy(instance)
    for name, value in fields.items():
        object.__setattr__(changed, name, value)
    return changed


def as_lists(balance: Balance | None) -> list[list[Task]] | None:
    """Return a balance as JSON holds it."""
    return None if balance is None else [list(station) for station in balance]


def is_manual(task: object, flag: object) -> bool:
    """Read a task's ``manual`` flag. Text is refused, since "false" would count as true."""
    if flag not in (True, False):
        raise InputError(f"'manual' of task {task} must be true or false")
    return bool(flag)


def checked_times(pairs: Iterable[tuple[Any, Number]], what: str) -> Times:
    """Return the times, or the like, of distinct tasks."""
    given = [(task_id(task), value) for task, value in pairs]
    if not given:
        raise InputError("there are no tasks")
    Roster(task for task, _ in given)
    times = {task: non_negative(value, f"the {what} of task {task}") for task, value in given}
    scale, too_large = 1, 10**MAX_SCALE_DIGITS
    for time in times.values():
        scale = math.lcm(scale, time.denominator)
        if scale > too_large:
            raise InputError(
                f"the common denominator of the {what}s is past the limit of "
                f"{MAX_SCALE_DIGITS} digits; round them"
            )
    return Times.of(times)


def _checked_weights(given: Any, roster: Roster, manual: tuple[Task, ...]) -> Times | None:
    if hasattr(given, "items"):
        pairs = [(roster.find(task, "'weights'"), weight) for task, weight in _by_task(given)]
    else:
        values = listed(given, "the weights", MAX_TASKS)
        if len(values) != len(roster.position):
            raise InputError(f"there are {len(values)} weights for {len(roster.position)} tasks")
        pairs = list(zip(roster.position, values, strict=True))
    if missing := set(manual).difference(task for task, _ in pairs):
        raise InputError(
            f"task {next(task for task in manual if task in missing)} is manual, but has no weight"
        )
    pairs.sort(key=lambda pair: roster.position[pair[0]])
    return checked_times(pairs, "weight") if pairs else None


def _by_task(times: Any) -> Iterable[tuple[Any, Number]]:
    # A pandas Series has items() too, and its index holds the ids.
    if hasattr(times, "items"):
        return listed(times.items(), "the list of tasks", MAX_TASKS)
    if isinstance(times, Set):
        raise InputError("the times must be a list or a mapping; a set has no order")
    return enumerate(listed(times, "the list of tasks", MAX_TASKS), 1)
