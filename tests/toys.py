"""Plugins made for tests."""

import sys
from importlib.metadata import EntryPoint
from types import SimpleNamespace

from stabrad._hooks import registry
from stabrad.plugin import Affine, hookimpl


def plugin(assignment, objective):
    @hookimpl
    def stabrad_assignment(instance):
        return assignment(instance)

    @hookimpl
    def stabrad_objective(instance):
        return objective(instance)

    return SimpleNamespace(
        stabrad_assignment=stabrad_assignment, stabrad_objective=stabrad_objective
    )


def install(monkeypatch, name, module):
    points = (*registry._entry_points(), EntryPoint(name, f"toy_{name}", "stabrad"))
    monkeypatch.setattr(registry, "_entry_points", lambda: points)
    if module is not None:
        monkeypatch.setitem(sys.modules, f"toy_{name}", module)
    return name


def _copy(original, names, changes):
    members = {name: getattr(original, name) for name in names if hasattr(original, name)}
    return SimpleNamespace(**{k: v for k, v in (members | changes).items() if v is not None})


def altered(problem, assignment=None, objective=None):
    """Return a shipped plugin with some members replaced, or removed where given as None."""
    hooks = registry.find_hooks(problem)
    return plugin(
        lambda instance: _copy(
            hooks.stabrad_assignment(instance=instance),
            ["check", "balances", "limits", "limit_shape", "notes", "ordered", "search"],
            assignment or {},
        ),
        lambda instance: _copy(
            hooks.stabrad_objective(instance=instance),
            ["terms", "term_shape", "ball", "goal"],
            objective or {},
        ),
    )


def weighted(problem, factors, search=False):
    """Return a problem whose k-th station is slowed by the k-th factor."""

    def terms(balance):
        return [
            Affine.load(station, factor) for station, factor in zip(balance, factors, strict=False)
        ]

    def assignment(instance):
        found = without_search(problem).stabrad_assignment(instance)

        def exhaust(goal, budget):
            for balance in found.balances():
                if goal.below is None or max(t.at(goal.times) for t in terms(balance)) < goal.below:
                    return balance
            return None

        return SimpleNamespace(**vars(found), **({"search": exhaust} if search else {}))

    return plugin(assignment, lambda _: SimpleNamespace(terms=terms))


def without_search(problem):
    return altered(problem, {"search": None})
