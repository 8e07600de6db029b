"""The comparisons with a release pass additions, and fail removals and changes."""

from abc import ABC, abstractmethod

import click
import pytest

from releases.answers import differences
from releases.interface import breaks, describe_command, describe_object


def is_broken(released, current, describe=describe_object):
    return bool(list(breaks(describe("x", released), describe("x", current))))


@pytest.mark.parametrize(
    ("current", "expected"),
    [
        (lambda a, b=1, *, c=2: 0, False),
        (lambda a, b=1, new=0, *, newer=0, c=2: 0, False),
        (lambda a=0, b=1, c=2: 0, False),
        (lambda a, *, c=2: 0, True),
        (lambda z, b=1, *, c=2: 0, True),
        (lambda a, new=0, b=1, *, c=2: 0, True),
        (lambda a, *, b=1, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, b=True, *, c=2: 0, True),
        (lambda a, b, *, c=2: 0, True),
        (lambda a, b=1, *, c=2, new: 0, True),
        (7, True),
    ],
)
def test_functions(current, expected):
    assert is_broken(lambda a, b=1, *, c=2: 0, current) == expected


def made(base=ValueError, **changes):
    def start(self, size):
        self.size = size

    members = {"__init__": start, "shape": "none", "at": lambda self, times: 0} | changes
    return type(ABC)("X", (base,), {name: value for name, value in members.items() if value})


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"new": lambda self: 0}, False),
        ({"base": UnicodeError}, False),
        ({"base": Exception}, True),
        ({"shape": "affine"}, True),
        ({"at": None}, True),
        ({"at": lambda self: 0}, True),
        ({"new": abstractmethod(lambda self: 0)}, True),
    ],
)
def test_classes(changes, expected):
    assert is_broken(made(), made(**changes)) == expected


def test_an_attribute_that_the_constructor_sets():
    def forgetful(self, size):
        pass

    assert is_broken(made(), made(__init__=forgetful))


def command(flag="--limit", *more, **changes):
    option = click.Option([flag], **{"default": "60", "multiple": False} | changes)
    return click.Group(commands=[click.Command("run", params=[option, *more])])


@pytest.mark.parametrize(
    ("current", "expected"),
    [
        (command("--limit", click.Option(["--new"])), False),
        (command("--limit", click.Argument(["new"])), True),
        (command("--time"), True),
        (command(default="30"), True),
        (command(required=True), True),
        (click.Group(), True),
    ],
)
def test_commands(current, expected):
    assert is_broken(command(), current, describe_command) == expected


RESULT = {
    "radius": "1",
    "balance": [[1], [2]],
    "notes": [],
    "gap": None,
    "witness": {"cause": "rival", "times": {"1": "2"}, "rival": [[1, 2]]},
}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"new": 1, "notes": ["More."]}, False),
        ({"witness": RESULT["witness"] | {"times": {"1": "3"}}}, False),
        ({"witness": RESULT["witness"] | {"cause": "overload"}}, True),
        ({"witness": None}, True),
        ({"radius": "2"}, True),
        ({"radius": 1}, True),
        ({"gap": "0"}, True),
        ({"balance": [[2], [1]]}, True),
        ({"balance": [[1], [2], []]}, True),
    ],
)
def test_results(changes, expected):
    assert bool(list(differences(RESULT, RESULT | changes))) == expected


def test_a_chosen_balance_may_differ_but_no_key_may_go():
    assert not list(differences(RESULT, RESULT | {"balance": [[2], [1]]}, is_chosen=True))
    assert len(list(differences(RESULT, {}, is_chosen=True))) == len(RESULT)
