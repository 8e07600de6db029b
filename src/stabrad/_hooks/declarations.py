"""Everything that a plugin declares for one instance, read once into typed fields.

The assignment and the objective may come from different plugins, so nothing that one assumes of
the other is taken on trust. The rest of stabrad reads these fields, and never the two objects.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from importlib import import_module
from typing import Any, get_args

from stabrad._hooks.error_guard import PluginErrorGuard
from stabrad._hooks.members import Members
from stabrad._hooks.protocols import (
    Goal,
    LimitShape,
    SolutionReader,
    StationTest,
    TermMeaning,
    TermShape,
    WholeGoal,
)
from stabrad._hooks.registry import find_hooks, halves_of
from stabrad._hooks.slots import LinearSum, SlotModel, SlotSum
from stabrad._model.affine import Affine
from stabrad._model.ball import Ball
from stabrad._model.budget import Budget
from stabrad._model.errors import InputError, StabradError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.lines.paces import has_paces
from stabrad._model.numbers import Number, exact
from stabrad._model.tasks import Balance, Option, Task, name_some
from stabrad._model.times import Times
from stabrad._model.timing import Timing, WrongTimeName

SlotSums = Callable[[SlotModel], Sequence[SlotSum | LinearSum] | None]


class Declarations:
    """The members of both objects, under the names that their protocols give them.

    A method that the plugin lacks is None, and so is a member that may not be relied on.

    Attributes
    ----------
    lists_one_order
        Whether the assignment takes its stations to be interchangeable.
    may_hide_order
        Whether either object has left it open that it depends on the order within a station.
    objective_ignores_order
        Whether the objective says that it does not depend on that order.
    goal_is_exact
        Whether `goal` was written for these terms, so that its limits follow from them.
    limits_are_paces, limits_are_loads
        Whether the limits are the paces of the stations of a straight line, less one capacity;
        and whether those paces are plain loads, as there are no crews and no products.
    station_options
        What a station can take. It is empty where stations have no options.
    unused
        A sentence on each member that is not used.
    notes
        The plugin's own sentences, followed by those.
    """

    def __init__(self, instance: Instance, name: str, guard: PluginErrorGuard) -> None:
        self._instance, self._name, self._guard = instance, name, guard
        hooks = find_hooks(name)
        self._assignment = hooks.stabrad_assignment(instance=instance)
        assignment = Members(self._assignment, "assignment")
        self._objective = provided = hooks.stabrad_objective(instance=instance)
        objective = Members(provided, "objective")
        self._read_assignment(assignment)
        self._read_objective(objective, is_both=bool(Members(provided, "assignment").get("check")))
        self.order_matters = bool(assignment.get("order_matters"))
        said = [
            half.describing("order_matters", method, is_needed=False)
            for half, method in [(objective, "terms"), (assignment, "check")]
        ]
        if said[0] and not self.order_matters:
            raise InputError(
                f"{name} cannot work: its objective depends on the order within a station, and "
                "its assignment gives none (it would have to declare order_matters = True)"
            )
        self.objective_ignores_order = said[0] is False
        self.may_hide_order = not self.order_matters and None in said
        self.station_options = self._station_options(assignment, objective)
        of_terms, of_limits = (
            source and source()
            for source in (objective.get("several_times"), assignment.get("several_times"))
        )
        self.timing = self._timing(of_terms, of_limits)
        self.assignment_has_several_times = of_limits is not None
        own = assignment.get("notes")
        unused = [*assignment.notes(objective), *objective.notes(assignment), *self._incomplete()]
        self.unused = tuple(dict.fromkeys(unused))
        self.notes = tuple(map(str, [*([own] if isinstance(own, str) else own), *self.unused]))

    def _read_assignment(self, members: Members) -> None:
        self.check: Callable[[Balance], object] = self._method(members, "assignment", "check")
        self.balances: Callable[[], Iterable[Balance]] = self._method(
            members, "assignment", "balances"
        )
        self.limits: Callable[[Balance], Iterable[Affine]] | None = members.get("limits")
        self.limit_shape: LimitShape = self._choice(members, "limit_shape", LimitShape)
        self.lists_one_order = not members.get("ordered")
        self.search: Callable[[Goal, Budget], object] | None = members.get("search")
        self.search_stations: Callable[[Goal, StationTest, Budget], object] | None = members.get(
            "search_stations"
        )
        self.model_at: Callable[[Any, WholeGoal], SolutionReader | None] | None = (
            members.describing("model_at", "check", "balances", "limits")
        )
        self.goal_fields: Collection[str] = members.describing("goal_fields", "search") or ()
        self.load_factors: Iterable[Number] = members.describing("load_factors", "search") or ()
        self.slot_models: Callable[[], Iterable[object]] | None = members.describing(
            "slot_models", "check", "balances"
        )
        self.slot_limits: SlotSums | None = lambda _: ()
        if self.limit_shape != "none":
            self.slot_limits = members.describing("slot_limits", "limits")
        self.straight_line = bool(members.describing("straight_line", "check"))
        self.all_partitions = bool(members.describing("all_partitions", "check", "balances"))
        self.limits_are_paces = (
            self.straight_line
            and self.limit_shape == "capacity"
            and bool(members.describing("straight_line", "limits"))
        )
        self.limits_are_loads = self.limits_are_paces and not has_paces(self._instance)
        self.station_counts: Collection[int] | None = members.describing(
            "station_counts", "check", "balances"
        )
        self.head_counts: Collection[int] | None = members.describing(
            "head_counts", "check", "balances"
        )

    def _read_objective(self, members: Members, is_both: bool) -> None:
        self.terms: Callable[[Balance], Iterable[Affine]] = self._method(
            members, "objective", "terms"
        )
        self.term_shape: TermShape = self._choice(members, "term_shape", TermShape)
        self.ball: Ball = self._choice(members, "ball", Ball)
        self.longest_term: Callable[[Balance, Times], Affine] | None = members.describing(
            "longest_term", "terms"
        )
        self.terms_above: Callable[[Balance, Times, Fraction], Iterable[Affine]] | None = (
            members.describing("terms_above", "terms")
        )
        self.has_lazy_terms = self.term_shape == "loads" and None not in (
            self.longest_term,
            self.terms_above,
        )
        self.start_times: Callable[[Balance, Times], Iterable[Mapping[Task, Number]]] | None = (
            members.get("start_times")
        )
        self.goal: Callable[[Times, Fraction], Goal] | None = members.get("goal")
        self.goal_is_exact = bool(members.describing("goal", "terms", is_needed=False))
        self.slot_terms: SlotSums | None = members.describing("slot_terms", "terms")
        self.symmetric: bool | None = members.describing("symmetric", "terms")
        if not is_both and members.describing("ordered", "terms") is False:
            self.symmetric = True
        self.has_constants: bool | None = members.get("has_constants") or members.describing(
            "has_constants", "terms"
        )
        self.feasibility_only = bool(members.describing("feasibility_only", "terms"))
        self.terms_are: TermMeaning | None = members.describing(
            "terms_are", "terms", is_needed=False
        )
        if self.terms_are is not None:
            self._choice(members, "terms_are", TermMeaning)
        self.never_below = self._function_of(members.describing("never_below", "terms") or 0)
        plain = "largest load" if self.term_shape == "loads" else "objective"
        self.objective_name = str(members.describing("objective_name", "terms") or plain)

    def _incomplete(self) -> Iterator[str]:
        """Yield a sentence on each member that is of no use without another."""
        for member, is_given, partner, has_partner in [
            ("slot_models", self.slot_models, "the objective has no slot_terms", self.slot_terms),
            ("slot_models", self.slot_models, "its limits have no slot_limits", self.slot_limits),
            ("search_stations", self.search_stations, "it has no search", self.search),
            ("goal_fields", self.goal_fields, "it has no search", self.search),
            ("load_factors", self.load_factors, "it has no search", self.search),
        ]:
            if is_given and has_partner is None:
                yield f"The assignment's {member} is not used, as {partner}."
        if self.model_at and self.search:
            yield "The assignment's model_at is not used, as it has a search."
        if (self.longest_term or self.terms_above) and not self.has_lazy_terms:
            yield (
                "The objective's terms are listed in full. To avoid that, it needs longest_term, "
                "terms_above and term_shape = 'loads'."
            )

    @cached_property
    def ordered(self) -> bool:
        """Whether the assignment, a rule or the objective may tell the stations apart."""
        if not self.lists_one_order or self._instance.rules.stations:
            return True
        if self.symmetric is None:
            return not self.was_written_for_objective(self.balances)
        return not self.symmetric

    def was_written_for_objective(self, method: object) -> bool:
        """Return False if a method of the assignment comes from a plugin with another objective.

        That plugin is the package that defines the method, or else the first half of a pair.
        """
        hook = _objective_hook_beside(method)
        in_use = find_hooks(self._name).stabrad_objective.get_hookimpls()
        if hook is not None and any(hook is impl.function for impl in in_use):
            return True
        if hook is None and (halves := halves_of(self._name)):
            hook = find_hooks(halves[0]).stabrad_objective
        try:
            with self._guard:
                own = hook(instance=self._instance) if hook else self._assignment
        except StabradError:
            return False
        terms = Members(own, "objective").get("terms")
        if terms is not None and self.has_lazy_terms and type(own) is not type(self._objective):
            return False  # Two kinds of longest path share their `terms`, but not their graphs.
        return terms is None or _function(terms) is _function(self.terms)

    def _station_options(self, assignment: Members, objective: Members) -> tuple[Option, ...]:
        """Return the assignment's options, unless either half would overlook the line's crews."""
        options = tuple(assignment.describing("station_options", "check", "balances") or ())
        crews = tuple(range(1, self._instance.max_crew + 1))
        heeded = objective.describing("station_options", "terms", is_needed=False) or ()
        if len(crews) == 1 and not any(isinstance(each, str) for each in options):
            return ()  # Numbers are crews, and this line has none.
        if len(crews) > 1 and not set(crews) <= set(options) & set(heeded):
            raise InputError(
                f"{self._name} knows no crews, but the line allows up to {crews[-1]} people at "
                "a station; choose another problem, or give --max-crew 1"
            )
        if set(options) <= set(crews):
            return crews
        if len(crews) > 1 or not all(isinstance(option, str) and option for option in options):
            raise self._guard.fault(
                f"its station_options are {excerpt(options)}, but must be words, or else the "
                "crews from 1 to the line's max_crew"
            )
        return options

    def _timing(self, of_terms: Any, of_limits: Any) -> Timing:
        """Return the uncertain times, which either half may make several for each task."""
        uses = [of_terms] * (self.term_shape != "constant")
        uses += [of_limits] * (self.limit_shape != "none")
        products = self._instance.product_times
        if products is not None and any(times != products for times in uses):
            raise InputError(
                f"{self._name} knows one product, but the line has times for "
                f"{name_some(self._instance.products)}; choose another problem, or one product"
            )
        if len(uses) == 2 and of_terms != of_limits:
            raise InputError(
                f"{self._name} cannot work: its objective and its limits are about different "
                "times of the tasks (their several_times differ)"
            )
        try:
            return Timing.of(self._instance, uses[0] if uses else products)
        except WrongTimeName:
            raise
        except InputError as error:
            raise self._guard.fault(f"its several_times are wrong: {error}") from None

    def _method(self, members: Members, role: str, name: str) -> Any:
        if not callable(method := members.get(name)):
            raise self._guard.fault(f"what its stabrad_{role} returned has no method {name}")
        return method

    def _function_of(self, least: Affine | Number) -> Affine:
        try:
            return least if isinstance(least, Affine) else Affine({}, exact(least, "never_below"))
        except InputError as error:
            raise self._guard.fault(f"its {error}") from None

    def _choice(self, members: Members, name: str, choices: Any) -> Any:
        if (value := members.get(name)) not in get_args(choices):
            raise self._guard.fault(
                f"its {name} is {excerpt(value)}, not one of {get_args(choices)}"
            )
        return value


def _function(method: object) -> object:
    return getattr(method, "__func__", method)


def _objective_hook_beside(method: object) -> Any:
    """Return the ``stabrad_objective`` of the nearest module or package around a method."""
    names = getattr(_function(method), "__globals__", {})
    package = names.get("__package__") or ""
    while package and "stabrad_objective" not in names:
        names, package = vars(import_module(package)), package.rpartition(".")[0]
    return names.get("stabrad_objective")
