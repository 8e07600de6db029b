"""Finds plugins. Each is loaded on its own, so that a broken one harms no other."""

from functools import cache
from importlib.metadata import EntryPoint, entry_points

import attrs
import pluggy

from stabrad._hooks.protocols import PROJECT, Hooks
from stabrad._model.errors import InputError, PluginError, excerpt

HOOKS = ("stabrad_assignment", "stabrad_objective")


@attrs.frozen
class Plugin:
    """One problem's plugin: its hooks, or the reason why it has none."""

    name: str
    distribution: str | None
    version: str | None
    summary: str = ""
    hooks: pluggy.HookRelay | None = None
    error: str | None = None


@cache
def _entry_points() -> tuple[EntryPoint, ...]:
    # Of two plugins with one name the first is used, so ours sort first.
    def precedence(point: EntryPoint) -> tuple[str, bool, str]:
        distribution = point.dist.name if point.dist else ""
        return point.name, distribution != PROJECT, distribution

    return tuple(sorted(entry_points(group=PROJECT), key=precedence))


def _hooks_of(module: object, name: str) -> pluggy.HookRelay:
    # A hook call reaches all of a manager's plugins, so each problem has a manager to itself.
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    manager.register(module, name)
    manager.check_pending()
    for hook in HOOKS:
        if not getattr(manager.hook, hook).get_hookimpls():
            raise PluginError(f"it has no {hook} marked with @stabrad.plugin.hookimpl")
    return manager.hook


def _origin(point: EntryPoint) -> Plugin:
    if point.dist is None:
        return Plugin(point.name, None, None)
    return Plugin(point.name, point.dist.name, point.dist.version)


@cache
def _load(point: EntryPoint) -> Plugin:
    try:
        module = point.load()
        hooks = _hooks_of(module, point.name)
    except (Exception, SystemExit) as error:
        return attrs.evolve(_origin(point), error=f"{type(error).__name__}: {error}")
    summary = (module.__doc__ or "").strip().partition("\n")[0]
    return attrs.evolve(_origin(point), summary=summary, hooks=hooks)


def all_plugins() -> list[Plugin]:
    """Return every installed plugin, the broken ones too, in the order of their names."""
    plugins: list[Plugin] = []
    for point in _entry_points():
        if owner := next((plugin for plugin in plugins if plugin.name == point.name), None):
            taken = f"the name is taken by {owner.distribution}"
            plugins.append(attrs.evolve(_origin(point), error=taken))
        else:
            plugins.append(_load(point))
    return plugins


def find_hooks(name: str) -> pluggy.HookRelay:
    """Return the hooks of one problem, importing no other plugin."""
    point = next((point for point in _entry_points() if point.name == name), None)
    if point is None:
        installed = ", ".join(dict.fromkeys(point.name for point in _entry_points()))
        raise InputError(f"unknown problem {excerpt(name)}; installed: {installed or 'none'}")
    plugin = _load(point)
    if plugin.hooks is None:
        raise PluginError(f"the plugin {name} cannot be loaded: {plugin.error}")
    return plugin.hooks
