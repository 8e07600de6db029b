"""An assignment and an objective side by side: what each declares, and what holds of the two.

They may come from different plugins, so nothing that one assumes of the other is taken on trust.
"""

import sys
from collections.abc import Callable
from typing import Any, get_args

from stabrad._hooks.blame import Blame
from stabrad._hooks.protocols import Assignment, LimitShape, Objective, TermShape
from stabrad._hooks.registry import find_hooks, halves_of
from stabrad._model.ball import Ball
from stabrad._model.errors import InputError, StabradError, excerpt
from stabrad._model.instance import Instance
from stabrad._model.timing import Timing


def declared(provided: object, member: str, about: str) -> Any:
    """Return an optional member that describes the method `about`, or None.

    A subclass that replaces the method inherits the description, which may no longer be true.
    """
    own = getattr(provided, "__dict__", {})
    for members in (own, *map(vars, type(provided).__mro__)):
        if member in members:
            return getattr(provided, member, None)
        if about in members:
            return None
    return getattr(provided, member, None)


def _function(method: object) -> object:
    return getattr(method, "__func__", method)


class Pairing:
    """What the two hooks of a problem returned for one instance."""

    def __init__(self, instance: Instance, name: str, blame: Blame) -> None:
        self._instance, self._name, self._blame = instance, name, blame
        hooks = find_hooks(name)
        self.assignment: Assignment = hooks.stabrad_assignment(instance=instance)
        self.objective: Objective = hooks.stabrad_objective(instance=instance)
        self._require(self.assignment, "stabrad_assignment", "check", "balances")
        self._require(self.objective, "stabrad_objective", "terms")
        self.limit_shape: LimitShape = self._choice(
            self.assignment, Assignment, "limit_shape", LimitShape
        )
        self.term_shape: TermShape = self._choice(
            self.objective, Objective, "term_shape", TermShape
        )
        self.ball: Ball = self._choice(self.objective, Objective, "ball", Ball)
        notes = getattr(self.assignment, "notes", ())
        self.notes = (notes,) if isinstance(notes, str) else tuple(map(str, notes))
        self.order_matters = bool(getattr(self.assignment, "order_matters", False))
        self._ordered = bool(getattr(self.assignment, "ordered", True))
        by_objective = declared(self.objective, "order_matters", "terms")
        if by_objective and not self.order_matters:
            raise InputError(
                f"{name} cannot work: its objective depends on the order within a station, and "
                "its assignment gives none (it would have to declare order_matters = True)"
            )
        by_assignment = declared(self.assignment, "order_matters", "check")
        self.may_hide_order = not self.order_matters and None in (by_objective, by_assignment)

    @property
    def lists_one_order(self) -> bool:
        """Whether the assignment takes its stations to be interchangeable."""
        return not self._ordered

    def tells_stations_apart(self) -> bool:
        """Tell whether a rule, or an objective that the assignment does not know, may do so."""
        if self._instance.rules.stations:
            return True
        symmetric = declared(self.objective, "symmetric", "terms")
        return not (self.was_written_for_objective("balances") if symmetric is None else symmetric)

    def was_written_for_objective(self, member: str) -> bool:
        """Return False if a method of the assignment comes from a plugin with another objective."""
        hook = self._objective_hook_beside(getattr(self.assignment, member))
        in_use = find_hooks(self._name).stabrad_objective.get_hookimpls()
        if hook is not None and any(hook is impl.function for impl in in_use):
            return True
        if hook is None and (halves := halves_of(self._name)):
            hook = find_hooks(halves[0]).stabrad_objective
        try:
            with self._blame:
                own = self.assignment if hook is None else hook(instance=self._instance)
        except StabradError:
            return False
        terms = getattr(own, "terms", None)
        return terms is None or _function(terms) is _function(self.objective.terms)

    def timing(self) -> Timing:
        """Return the uncertain times, which either half may make several for each task."""
        sources = [
            getattr(half, "several_times", lambda: None)()
            for half in (self.objective, self.assignment)
        ]
        of_terms, of_limits = sources
        uses = [
            times
            for times, is_used in [
                (of_terms, self.term_shape != "constant"),
                (of_limits, self.limit_shape != "none"),
            ]
            if is_used
        ]
        if len(uses) == 2 and of_terms != of_limits:
            raise InputError(
                f"{self._name} cannot work: its objective and its limits are about different "
                "times of the tasks (their several_times differ)"
            )
        try:
            return Timing.of(self._instance, uses[0] if uses else None)
        except InputError as error:
            raise self._blame.fault(f"its several_times are wrong: {error}") from None

    def _objective_hook_beside(self, method: object) -> Callable[..., object] | None:
        name = getattr(_function(method), "__module__", None) or ""
        while name:
            hook = getattr(sys.modules.get(name), "stabrad_objective", None)
            if callable(hook):
                return hook  # type: ignore[no-any-return]
            name = name.rpartition(".")[0]
        return None

    def _require(self, provided: object, hook: str, *methods: str) -> None:
        for method in methods:
            if not callable(getattr(provided, method, None)):
                raise self._blame.fault(f"what its {hook} returned has no method {method}")

    def _choice(self, provided: object, protocol: type, name: str, choices: Any) -> Any:
        value = getattr(provided, name, getattr(protocol, name))
        if value not in get_args(choices):
            raise self._blame.fault(
                f"its {name} is {excerpt(value)}, not one of {get_args(choices)}"
            )
        return value
