"""The checks on an author's own instance, which may be far past the reach of enumeration."""

from contextlib import suppress

from stabrad._analyses.conformance.checks import Failure, first_failure
from stabrad._analyses.conformance.lines import is_cheap
from stabrad._analyses.verification import verify
from stabrad._engine.radius import radius
from stabrad._engine.solve import solve
from stabrad._hooks.problem import Problem
from stabrad._model.errors import PluginError
from stabrad._model.instance import Instance, with_checked
from stabrad._tuning import Checks


def failure_on_own(instance: Instance, name: str) -> Failure | None:
    """Run every check if the balances can be listed, and else have two routes check each other."""
    with suppress(PluginError):
        problem = Problem(instance, name)  # A refusal is bad input, and no fault of the plugin.
        if instance.balance is not None:
            problem.check(instance.balance)
    if is_cheap(instance, name, Checks.own_balances):
        return first_failure(instance, name)
    try:
        best = solve(with_checked(instance, balance=None), name, Checks.own_seconds)
        balance = instance.balance or best.balance
        stable = radius(instance, name, balance, "2%", time_limit=Checks.own_seconds)
        for what, result in ("optimum", best), ("radius", stable):
            if not (verdict := verify(instance, result, lower=True, time_limit=Checks.own_seconds)):
                return Failure("routes", f"verify rejects the {what}: {verdict.message}", (), False)
    except PluginError as error:
        return Failure.of("routes", error)._replace(can_shrink=False)
    return None
