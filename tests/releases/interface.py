"""Describes what the installed stabrad offers, and finds what a later description breaks.

A description maps each name, such as ``stabrad.Instance.to_dict`` or ``stabrad radius --json``,
to the facts that a caller relies on.
"""

import ast
import inspect
import textwrap
from importlib import import_module

import click

from stabrad._cli.main import command
from stabrad._hooks.protocols import Hooks

MODULES = ["stabrad", "stabrad.paper", "stabrad.plot", "stabrad.plugin", "stabrad.testing"]
_OPERATORS = {
    f"__{name}__"
    for name in ("add", "bool", "call", "contains", "getitem", "iter", "len", "mul", "neg", "sub")
} | {"_repr_html_"}
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def describe():
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            found |= describe_object(f"{module.__name__}.{name}", getattr(module, name))
    for name, hook in vars(Hooks).items():
        if hasattr(hook, "stabrad_spec"):
            found[f"hook {name}"] = {
                "offers": list(inspect.signature(hook).parameters)[1:],
                "first_result": hook.stabrad_spec["firstresult"],
            }
    return found | describe_command("stabrad", command)


def describe_object(name, value):
    # A type alias such as tuple[...] is no class of ours.
    if inspect.isclass(value) and value.__module__.partition(".")[0] != "builtins":
        return _describe_class(name, value)
    return {name: {"parameters": _parameters(value)} if inspect.isroutine(value) else {}}


def _describe_class(name, cls):
    own = [base for base in cls.__mro__ if base.__module__ == cls.__module__ or _is_ours(base)]
    exported = {each for module in MODULES for each in import_module(module).__all__}
    facts = {
        "offers": [
            base.__name__
            for base in cls.__mro__[1:]
            if base.__name__ in exported or base.__module__ in ("builtins", "collections.abc")
        ],
        "demands": sorted(getattr(cls, "__abstractmethods__", ())),
    }
    # A protocol has a stand-in for a constructor, which differs between versions of Python.
    if inspect.isfunction(cls.__init__) and cls.__init__.__module__ != "typing":
        facts["parameters"] = _parameters(cls.__init__)[1:]
    found = {name: facts}
    for member in sorted({member for base in own for member in _members(base)}):
        if member.startswith("_") and member not in _OPERATORS:
            continue
        value = getattr(cls, member, None)
        if inspect.isroutine(value) and callable(value):
            found[f"{name}.{member}"] = {"parameters": _parameters(value)}
        else:
            is_constant = isinstance(value, str | int | tuple)
            found[f"{name}.{member}"] = {"value": repr(value)} if is_constant else {}
    return found


def _is_ours(cls):
    return cls.__module__.startswith("stabrad")


def _members(cls):
    yield from vars(cls)
    yield from inspect.get_annotations(cls)
    try:
        source = textwrap.dedent(inspect.getsource(vars(cls)["__init__"]))
    except (KeyError, OSError):
        return
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr


def _parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def describe_command(name, command):
    context = click.Context(command, **command.context_settings)
    found, position = {name: {"demands": []}}, 0
    for parameter in command.get_params(context):
        info = parameter.to_info_dict()
        spellings = [*parameter.opts, *parameter.secondary_opts]
        if isinstance(parameter, click.Argument):
            position += 1
            spellings = [f"argument {position}"]
        if parameter.required:
            found[name]["demands"].append(spellings[0])
        default = info["default"]
        for spelling in spellings:
            found[f"{name} {spelling}"] = {
                "values": 0 if info.get("is_flag") else parameter.nargs,
                "default": None if default is None or default is False else str(default),
                "offers": [*info["type"].get("choices", ()), *["repeats"] * parameter.multiple],
            }
    for sub in command.list_commands(context) if isinstance(command, click.Group) else ():
        found |= describe_command(f"{name} {sub}", command.get_command(context, sub))
    return found


def breaks(released, current):
    """Yield a line for each thing that worked with one description and does not with the next."""
    for name, facts in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        for fact, old in facts.items():
            new = current[name].get(fact)
            if fact not in current[name]:
                yield f"{name} has no {fact} any more"
            elif fact == "parameters":
                yield from (f"{name}: {line}" for line in _broken_calls(old, new))
            elif fact == "offers":
                yield from (f"{name} has lost {each}" for each in old if each not in new)
            elif fact == "demands":
                yield from (f"{name} now demands {each}" for each in new if each not in old)
            elif new != old:
                yield f"{name}: {fact} was {old}, and is {new}"


def _broken_calls(released, current):
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(current)}
    for place, (name, kind, default) in enumerate(released):
        if name not in now:
            yield f"{name} is gone"
            continue
        new_place, new_kind, new_default = now.pop(name)
        if new_kind != kind and (new_kind != "POSITIONAL_OR_KEYWORD" or kind.startswith("VAR")):
            yield f"{name} was {kind}, and is {new_kind}"
        elif kind in _POSITIONAL and new_place != place:
            yield f"{name} has moved"
        if default is not None and new_default != default:
            yield f"the default of {name} was {default}, and is {new_default}"
    for name, (_, kind, default) in now.items():
        if default is None and not kind.startswith("VAR"):
            yield f"the new {name} has no default"
