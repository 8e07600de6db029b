"""The line, or the jobs, under study."""

import copy
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar, Self

import attrs

from stabrad._model.digraph import checked_arcs, is_digraph, topological_order
from stabrad._model.errors import InputError
from stabrad._model.extras import Extras, plain_extras
from stabrad._model.instance_format import (
    INSTANCE_FORMAT,
    LABELS,
    PLAIN_FIELDS,
    instance_fields,
    manual_in,
    weights_in,
)
from stabrad._model.limits import MAX_CREW, MAX_ID_LENGTH, MAX_STATIONS
from stabrad._model.lines.crews import crews_of, options_beside, with_options, within_max_crew
from stabrad._model.lines.fields import (
    checked_deviations,
    checked_manual,
    checked_names,
    checked_station_names,
    checked_stations,
    checked_table,
    checked_text,
    checked_times,
    checked_weights,
    task_pairs,
)
from stabrad._model.lines.products import (
    ByProduct,
    ProductTimes,
    checked_mix,
    products_in,
    summed_up,
)
from stabrad._model.lines.time_names import by_task
from stabrad._model.numbers import Number, count, non_negative, text
from stabrad._model.options import switch
from stabrad._model.rules import NO_RULES, Rules
from stabrad._model.tasks import Arc, Balance, BalanceLike, Roster, Task, crew_of
from stabrad._model.times import Times

if TYPE_CHECKING:
    import networkx as nx

_MAX_UNIT_LENGTH = 40


@attrs.frozen(init=False)
class Instance:
    """Tasks with their times, arcs and sizes. It is frozen: ``attrs.evolve`` makes variants.

    Parameters
    ----------
    times
        A sequence or numpy array, whose tasks get the ids 1 to n, or a mapping from id to time.
        An id is an int or a str. A float is read as the decimal that it prints as. On a line with
        several products, a task has a mapping from each product that needs it to its time.
    precedence
        Pairs ``(before, after)`` of ids.
    manual
        The tasks whose times drift. By default, all. Where a task has several times, one of them
        can be named instead, as results name it: ``"7 (set-up)"``.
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
        as `times` are, for the manual tasks at least. By default all are 1. A mapping may also
        name one of a task's several times, whose weight then replaces the task's.
    rules
        What no balance may do, whatever the problem: a mapping with any of ``together`` and
        ``apart`` (lists of groups of tasks), ``stations`` (for a task, the stations that it may
        use), and ``kinds`` (for a task, a word) with ``max_kinds``.
    names
        For some tasks, by id, what people call them.
    unit
        The unit of the times, such as ``"s"``. It is shown, and changes no number.
    clock
        Whether times are shown as on a clock, such as 1:30.
    station_names
        What people call the stations, in line order, such as ``["OP10", "OP20"]``. Text for people
        uses these. Balances, rules and results count stations from 1 all the same.
    weight_name
        What people call the weights, such as the header of their column.
    uncertain_stations
        The stations, counted from 1, at which every task drifts, an automated one too. They are
        those of the balance under study.
    people
        The head count of a line with crews. It takes the place of `stations`.
    max_crew
        The most people at one station. By default the largest of `crews`, or else 1.
    crews
        The number of people at each station of `balance`.
    mix
        For each product, its amount. A station's load is then the average over this mix. Without
        one, every product must make the pace.
    deviations
        The standard deviations of the times, by id, or by the name of one product's time, such as
        ``"7 (A)"``. Reports forecast from them how often stations overrun. They change no radius.

    Attributes
    ----------
    times
        With several products, each task's average time under the mix, or else its longest.
    product_times, products
        Each task's time for each product that needs it, or None; and the products' names.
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
    rules: Rules
    uncertain_stations: tuple[int, ...]
    max_crew: int
    mix: Mapping[str, Fraction] | None = attrs.field(hash=False)
    product_times: ByProduct | None = attrs.field(init=False, hash=False, repr=False)
    products: tuple[str, ...] = attrs.field(init=False, eq=False)
    # How a line is shown does not make it another line.
    names: Mapping[Task, str] = attrs.field(eq=False, repr=False)
    unit: str | None = attrs.field(eq=False)
    clock: bool = attrs.field(eq=False, repr=False)
    station_names: tuple[str, ...] = attrs.field(eq=False, repr=False)
    weight_name: str | None = attrs.field(eq=False, repr=False)
    deviations: Times | None = attrs.field(eq=False, repr=False)
    order: tuple[Task, ...] = attrs.field(init=False, eq=False, repr=False)

    # This is a reader, so the package's root supplies it.
    from_dataframe: ClassVar[Callable[..., "Instance"]]

    def __init__(
        self,
        times: Iterable[Number | Mapping[str, Any]] | Mapping[Any, Number | Mapping[str, Any]],
        precedence: Iterable[Iterable[Task]] | None = (),
        manual: Iterable[Task] | None = None,
        stations: Number | None = None,
        cycle_time: Number | None = None,
        balance: BalanceLike | None = None,
        extras: Mapping[str, Any] | None = None,
        weights: Iterable[Number] | Mapping[Any, Number] | None = None,
        rules: Mapping[str, Any] | Rules | None = None,
        names: Mapping[Any, str | None] | None = None,
        unit: str | None = None,
        clock: bool = False,
        station_names: Iterable[str | int] | None = None,
        weight_name: str | None = None,
        uncertain_stations: Iterable[Number] | None = None,
        people: Number | None = None,
        max_crew: Number | None = None,
        crews: Iterable[Number] | None = None,
        mix: Mapping[str, Number] | None = None,
        deviations: Mapping[Any, Number] | None = None,
    ) -> None:
        pairs = task_pairs(times.by_product if isinstance(times, ProductTimes) else times)
        table = checked_table(pairs) if any(hasattr(own, "items") for _, own in pairs) else None
        products = products_in(table or {})
        shares = None if mix is None else checked_mix(mix, products)
        times = checked_times(pairs, "time") if table is None else summed_up(table, shares)
        roster = Roster(times)
        if people is not None:
            stations = count(people, "the number of people", MAX_STATIONS)
        stated = None if balance is None else roster.partition(balance)
        if crews is not None:
            stated = with_options(stated, crews)
        if max_crew is None:
            max_crew = max(map(crew_of, stated or [()]))
        max_crew = count(max_crew, "the largest crew", MAX_CREW)
        arcs = checked_arcs(() if precedence is None else precedence, roster)
        manual = tuple(times) if manual is None else checked_manual(manual, roster)
        self.__attrs_init__(
            times,
            arcs,
            manual,
            None if stations is None else count(stations, "the number of stations", MAX_STATIONS),
            None if cycle_time is None else non_negative(cycle_time, "the cycle time"),
            stated and within_max_crew(stated, max_crew),
            Extras(extras),
            None if weights is None else checked_weights(weights, roster, manual),
            NO_RULES if rules is None else Rules.read(rules, roster),
            () if uncertain_stations is None else checked_stations(uncertain_stations),
            max_crew,
            shares,
            {} if names is None else checked_names(names, roster),
            None if unit is None else checked_text(unit, "the unit", _MAX_UNIT_LENGTH),
            switch(clock, "clock"),
            () if station_names is None else checked_station_names(station_names),
            None
            if weight_name is None
            else checked_text(weight_name, "'weight_name'", MAX_ID_LENGTH),
            None if deviations is None else checked_deviations(deviations, roster, table),
        )
        object.__setattr__(self, "product_times", table)
        object.__setattr__(self, "products", products)
        object.__setattr__(self, "order", topological_order(self.tasks, arcs))

    @property
    def tasks(self) -> tuple[Task, ...]:
        """The ids, in the order given."""
        return tuple(self.times)

    @property
    def people(self) -> int | None:
        """The head count. `stations` is the same number: with crews, the most there can be."""
        return self.stations

    @property
    def crews(self) -> tuple[int, ...] | None:
        """The number of people at each station of `balance`, on a line with crews."""
        return crews_of(self.balance)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Self:
        """Return the instance whose `to_dict` gave these fields."""
        return cls(**instance_fields(fields))

    @classmethod
    def from_networkx(cls, graph: "nx.DiGraph[Any]", **fields: Any) -> Self:
        """Return the instance of a digraph whose nodes have a ``time``.

        A node is manual unless its ``manual`` attribute is false, and may have a ``weight`` and
        a ``task_name``. The sizes, balance, extras, rules and unit come from the graph's
        attributes. Keyword arguments, as the constructor's, override all these.
        """
        if not is_digraph(graph):
            raise InputError("the graph must be directed: a networkx.DiGraph")
        if "times" not in fields:
            for task, attributes in graph.nodes.items():
                if "time" not in attributes:
                    raise InputError(f"node {task} of the graph has no 'time' attribute")
        if "manual" not in fields:
            flags = graph.nodes(data="manual", default=True)
            fields["manual"] = [name for task, flag in flags for name in manual_in(task, flag)]
        if weights := weights_in(
            (task, data["weight"]) for task, data in graph.nodes.items() if "weight" in data
        ):
            fields.setdefault("weights", weights)
        found = {key: graph.graph[key] for key in PLAIN_FIELDS if key in graph.graph}
        found.update(times=dict(graph.nodes(data="time")), precedence=graph.edges())
        if "times" not in fields:
            found["names"] = dict(graph.nodes(data="task_name"))
        return cls(**(found | fields))

    def to_networkx(self) -> "nx.DiGraph[Task]":
        """Return a new digraph, from which `from_networkx` rebuilds this instance."""
        import networkx as nx

        graph: nx.DiGraph[Task] = nx.DiGraph(
            stations=self.stations,
            cycle_time=self.cycle_time,
            balance=self.balance,
            extras=plain_extras(self.extras),
            **self._optional(),
        )
        manual, weights = self._drift_by_task(lambda weight: weight)
        for task, time in (self.product_times or self.times).items():
            graph.add_node(task, time=time, manual=manual.get(task, False))
        for task, weight in weights.items():
            graph.nodes[task]["weight"] = weight
        for task, name in self.names.items():
            graph.nodes[task]["task_name"] = name
        graph.add_edges_from(self.precedence)
        return graph

    def to_dict(self) -> dict[str, Any]:
        """Return the instance in the JSON format of docs/reference/formats.md."""
        manual, weights = self._drift_by_task(text)
        return {
            "format": INSTANCE_FORMAT,
            "tasks": [
                {"id": task, "time": _as_text(time), "manual": manual.get(task, False)}
                | ({"weight": weights[task]} if task in weights else {})
                | ({"name": self.names[task]} if task in self.names else {})
                for task, time in (self.product_times or self.times).items()
            ],
            "precedence": [list(arc) for arc in self.precedence],
            **size_fields(self.stations, self.max_crew),
            "cycle_time": text(self.cycle_time),
            "balance": as_lists(self.balance),
            **options_beside(self.balance),
            "extras": plain_extras(self.extras),
            **self._optional(),
        }

    def _drift_by_task(
        self, written: Callable[[Fraction], object]
    ) -> tuple[dict[Task, object], dict[Task, object]]:
        """Return the tasks' ``manual`` and ``weight``, which name single times if any are meant."""
        weights: Mapping[Task, Fraction] = self.weights or {}
        manual = by_task(self.manual, self.times)
        return {task: names == [task] or names for task, names in manual.items()}, {
            task: written(weights[task])
            if names == [task]
            else {str(name): written(weights[name]) for name in names}
            for task, names in by_task(weights, self.times).items()
        }

    def _optional(self) -> dict[str, Any]:
        every = {"rules": self.rules.to_dict(), **{key: getattr(self, key) for key in LABELS}}
        every |= {key: list(getattr(self, key)) for key in ("station_names", "uncertain_stations")}
        every |= {"max_crew": self.max_crew > 1 and self.max_crew, "mix": _as_text(self.mix or {})}
        every["deviations"] = {str(key): text(x) for key, x in (self.deviations or {}).items()}
        return {key: value for key, value in every.items() if value}


def size_fields(stations: int | None, max_crew: int) -> dict[str, int | None]:
    """Return the number of stations as JSON has it, where a line with crews counts people."""
    return {"stations": None, "people": stations} if max_crew > 1 else {"stations": stations}


def _as_text(given: Fraction | Mapping[str, Fraction]) -> Any:
    return text(given) if isinstance(given, Fraction) else {k: text(v) for k, v in given.items()}


def with_balance(
    instance: Instance, balance: BalanceLike | None, crews: Iterable[Number] | None = None
) -> Instance:
    """Return the instance with another balance or other crews, without checking its arcs again."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected a stabrad.Instance, not {type(instance).__name__}; stabrad.read loads a file"
        )
    stated = instance.balance if balance is None else Roster(instance.times).partition(balance)
    if crews is not None:
        stated = with_options(stated, crews)
    if stated is None or stated is instance.balance:
        return instance
    return with_checked(instance, balance=within_max_crew(stated, instance.max_crew))


def with_checked(instance: Instance, **fields: Any) -> Instance:
    """Return the instance with other values, which must be in their final form, for some fields."""
    changed = copy.copy(instance)
    for name, value in fields.items():
        object.__setattr__(changed, name, value)
    if changed.product_times is not None and changed.mix != instance.mix:
        object.__setattr__(changed, "times", summed_up(changed.product_times, changed.mix))
    return changed


def manual_tasks(instance: Instance) -> Collection[Task]:
    """Return the tasks of which any time drifts."""
    return by_task(instance.manual, instance.times).keys()


def without_pins(instance: Instance) -> Instance:
    """Return the instance in which every task may use every station."""
    return with_checked(instance, rules=attrs.evolve(instance.rules, stations={}))


def as_lists(balance: Balance | None) -> list[list[Task]] | None:
    """Return a balance as JSON holds it."""
    return None if balance is None else [list(station) for station in balance]
