"""Finds and loads the plugins, each on its own, so that a broken one harms no other."""

import os
import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from random import Random
from types import SimpleNamespace
from typing import Any, TypeAlias

import attrs
import pluggy

from stabrad._hooks.error_guard import crash_in_words
from stabrad._hooks.protocols import PROJECT, Assignment, Hooks, Objective, hookimpl
from stabrad._model.errors import InputError, PluginError, excerpt
from stabrad._model.instance import Instance

_Extras: TypeAlias = Mapping[str, Any]

_REQUIRED = ("stabrad_assignment", "stabrad_objective")
_SWITCH = "STABRAD_DISABLE"


@attrs.frozen
class Plugin:
    """One problem's plugin: its hooks, or the reason why it has none."""

    name: str
    distribution: str | None = None
    version: str | None = None
    summary: str = ""
    hooks: pluggy.HookRelay | None = None
    error: str | None = None
    disabled: bool = False


_registered: dict[str, Plugin] = {}


def register(
    name: str,
    plugin: object = None,
    *,
    assignment: Callable[[Instance], Assignment] | None = None,
    objective: Callable[[Instance], Objective] | None = None,
    sample_extras: Callable[[Instance, Random], _Extras] | _Extras | None = None,
) -> None:
    """Add a problem for the rest of this process, with no packaging.

    Registering a name again replaces it, so a notebook's cell can be rerun. The name of an
    installed plugin is refused.

    Parameters
    ----------
    name
        The problem's name.
    plugin
        A module or object with the hooks.
    assignment, objective
        Instead of `plugin`: two functions, or classes, that take the instance.
    sample_extras
        With those two: the extras that a generated instance needs, so that the problem can be
        checked. It is a mapping, or a function of the instance and a ``random.Random``.
    """
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"{excerpt(name)} cannot name a problem: use letters, digits, _, . and -")
    if point := _point_named(name):
        raise InputError(f"the name {name} is taken by {_origin(point).distribution}")
    if plugin is None and assignment is not None and objective is not None:
        draw = sample_extras if callable(sample_extras) else lambda *_: sample_extras
        plugin = SimpleNamespace(
            stabrad_assignment=hookimpl(lambda instance: assignment(instance)),
            stabrad_objective=hookimpl(lambda instance: objective(instance)),
        )
        if sample_extras is not None:
            plugin.stabrad_sample_extras = hookimpl(lambda instance, rng: draw(instance, rng))
    elif plugin is None or assignment is not None or objective is not None:
        raise InputError("register takes either a plugin, or both assignment= and objective=")
    elif sample_extras is not None:
        raise InputError("a plugin gives its sample extras by its hook stabrad_sample_extras")
    loaded = _with_hooks(Plugin(name), lambda: plugin)
    if loaded.error is not None:
        raise PluginError(f"the plugin {name} cannot be loaded: {loaded.error}")
    _registered[name] = loaded


def all_plugins() -> list[Plugin]:
    """Return every plugin, the broken and the disabled too, in the order of their names."""
    owners = {name: _plugin_named(name) for name in _names()}
    shadowed = [
        attrs.evolve(
            _origin(point), error=f"the name is taken by {owners[point.name].distribution}"
        )
        for point in _entry_points()
        if point is not _point_named(point.name)
    ]
    return sorted([*owners.values(), *shadowed], key=lambda plugin: plugin.name)


def problem_names() -> list[str]:
    """Return the names of the problems that are not turned off."""
    return [name for name in _names() if not _is_disabled(name)]


def halves_of(name: str) -> tuple[str, str] | None:
    """Return the two names in ``"A+B"``, the assignment of A under the objective of B."""
    if not isinstance(name, str) or name.count("+") != 1 or name in _names():
        return None
    assignment, objective = name.split("+")
    return assignment, objective


def require_known(name: str) -> None:
    """Raise `InputError` unless some plugin, working or not, has this name."""
    if halves := halves_of(name):
        for half in halves:
            require_known(half)
    elif name not in _names():
        installed = ", ".join(problem_names()) or "none"
        raise InputError(f"unknown problem {excerpt(name)}; installed: {installed}")


def find_hooks(name: str) -> pluggy.HookRelay:
    """Return the hooks of one problem, importing no other plugin."""
    require_known(name)
    if halves := halves_of(name):
        return _composed(*map(find_hooks, halves))
    plugin = _plugin_named(name)
    if plugin.disabled:
        raise InputError(f"the plugin {name} is turned off by {_SWITCH}")
    if plugin.hooks is None:
        raise PluginError(f"the plugin {name} cannot be loaded: {plugin.error}")
    return plugin.hooks


def reading_plugins() -> dict[str, pluggy.HookRelay]:
    """Return the hooks of each working plugin that reads files of its own."""
    every = {name: _plugin_named(name).hooks for name in _names()}
    return {
        name: hooks for name, hooks in every.items() if hooks and hooks.stabrad_read.get_hookimpls()
    }


def registered_hooks(name: str) -> dict[str, Callable[..., object]] | None:
    """Return the functions behind a problem that `register` added, or None for any other.

    As the attributes of an object, they are a plugin that another process can register.
    """
    if name not in _registered:
        return None
    return {
        (impl.function.__name__ if impl.opts.get("specname") else hook): impl.function
        for hook, caller in vars(find_hooks(name)).items()
        for impl in caller.get_hookimpls()
    }


def release_of(name: str) -> str | None:
    """Return the distribution and version of an installed plugin that is not one of ours."""
    point = _point_named(name)
    if point is None or point.dist is None or point.dist.name == PROJECT:
        return None
    return f"{point.dist.name} {point.dist.version}"


def _composed(one: pluggy.HookRelay, other: pluggy.HookRelay) -> pluggy.HookRelay:
    @hookimpl
    def stabrad_sample_extras(instance: Instance, rng: object) -> dict[str, object]:
        extras: dict[str, object] = {}
        for half in other, one:
            extras |= half.stabrad_sample_extras(instance=instance, rng=rng) or {}
        return extras

    plugin = SimpleNamespace(
        stabrad_assignment=hookimpl(lambda instance: one.stabrad_assignment(instance=instance)),
        stabrad_objective=hookimpl(lambda instance: other.stabrad_objective(instance=instance)),
        stabrad_sample_extras=stabrad_sample_extras,
    )
    return _hooks_of(plugin, "composed")


@cache
def _entry_points() -> tuple[EntryPoint, ...]:
    # Of two plugins with one name the first is used, so ours sort first.
    def precedence(point: EntryPoint) -> tuple[str, bool, str]:
        distribution = _origin(point).distribution or ""
        return point.name, distribution != PROJECT, distribution

    return tuple(sorted(entry_points(group=PROJECT), key=precedence))


def _names() -> list[str]:
    return sorted({point.name for point in _entry_points()} | _registered.keys())


def _point_named(name: str) -> EntryPoint | None:
    return next((point for point in _entry_points() if point.name == name), None)


def _is_disabled(name: str) -> bool:
    return name in os.environ.get(_SWITCH, "").replace(",", " ").split()


def _plugin_named(name: str) -> Plugin:
    point = _point_named(name)
    if _is_disabled(name):
        return attrs.evolve(_origin(point) if point else Plugin(name), disabled=True)
    return _load(point) if point else _registered[name]


def _origin(point: EntryPoint) -> Plugin:
    if point.dist is None:
        return Plugin(point.name)
    return Plugin(point.name, point.dist.name, point.dist.version)


@cache
def _load(point: EntryPoint) -> Plugin:
    return _with_hooks(_origin(point), point.load)


def _with_hooks(plugin: Plugin, load: Callable[[], object]) -> Plugin:
    try:
        module = load()
        hooks = _hooks_of(module, plugin.name)
    except PluginError as error:
        return attrs.evolve(plugin, error=str(error))
    except (Exception, SystemExit) as error:
        return attrs.evolve(plugin, error=crash_in_words(error))
    doc = "" if isinstance(module, SimpleNamespace) else module.__doc__ or ""
    return attrs.evolve(plugin, summary=doc.strip().partition("\n")[0], hooks=hooks)


def _hooks_of(module: object, name: str) -> pluggy.HookRelay:
    # A hook call reaches all of a manager's plugins, so each problem has a manager to itself.
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    known = list(vars(manager.hook))
    manager.register(module, name)
    for hook in sorted(vars(manager.hook).keys() - known):
        # pluggy's mark for a hook that only a later release of the host knows.
        if not all(impl.optionalhook for impl in getattr(manager.hook, hook).get_hookimpls()):
            likely = "".join(f"; is {close} meant?" for close in get_close_matches(hook, known, 1))
            raise PluginError(f"it has the unknown hook {hook!r}{likely}")
    for hook in _REQUIRED:
        if not getattr(manager.hook, hook).get_hookimpls():
            raise PluginError(f"it has no {hook} marked with @stabrad.plugin.hookimpl")
    return manager.hook
