import json
from itertools import islice
from types import SimpleNamespace

import pytest

from stabrad import InputError
from stabrad.plugin import Affine, Goal, LargestLoad
from stabrad.testing import assert_conforms, check_plugin
from toys import altered, plugin


def broken(**changes):
    """Return salbp2 with members replaced by functions of the sound assignment."""

    def assignment(instance):
        sound = altered("salbp2").stabrad_assignment(instance)
        return SimpleNamespace(**vars(sound) | {key: make(sound) for key, make in changes.items()})

    return plugin(assignment, LargestLoad)


def refuse(instance):
    raise InputError("needs speeds")


def nominal_search(instance):
    sound = altered("salbp2").stabrad_assignment(instance)

    def search(goal, budget):
        return sound.search(goal, budget) if goal.times == instance.times else None

    return SimpleNamespace(**vars(sound) | {"search": search})


def off_by_one(times, below):
    return Goal(times=times, below=below, max_load=below - 1)


WRONG = {
    "omits": (
        "enumeration",
        "omits",
        broken(balances=lambda s: lambda: islice(s.balances(), 1, None)),
    ),
    "lax": ("enumeration", "omits", broken(check=lambda s: lambda balance: None)),
    "invents": (
        "enumeration",
        "not valid",
        broken(balances=lambda s: lambda: (b[::-1] for b in s.balances())),
    ),
    "endless": (
        "enumeration",
        "does it end",
        broken(balances=lambda s: lambda: iter(lambda: next(s.balances()), 0)),
    ),
    "weighted": (
        "terms",
        "declares",
        altered("salbp2", {}, {"terms": lambda b: [Affine.load(b[0], 2)]}),
    ),
    "first": (
        "terms",
        "reordered",
        altered("salbp2", {"search": None}, {"terms": lambda b: [Affine.load(b[0][:1])]}),
    ),
    "coarse": ("search", "finds none", altered("salbp2", {}, {"goal": off_by_one})),
    "nominal": ("search", "finds none", plugin(nominal_search, LargestLoad)),
    "crashes": ("hooks", "ZeroDivisionError", plugin(lambda _: 1 / 0, LargestLoad)),
    "refuses": ("hooks", "needs speeds", plugin(refuse, LargestLoad)),
}


@pytest.mark.parametrize("name", WRONG)
def test_wrong_plugins_fail_on_a_tiny_instance(add_plugin, monkeypatch, name):
    monkeypatch.setattr("stabrad._analyses.conformance._MOST_BALANCES", 500)
    check, phrase, module = WRONG[name]
    outcome = check_plugin(add_plugin(name, module))
    assert (bool(outcome), outcome.check) == (False, check)
    assert phrase in outcome.message
    assert name == "refuses" or len(outcome.instance.tasks) <= 2
    with pytest.raises(AssertionError, match=phrase):
        assert_conforms(name)


def test_a_search_that_fails_only_far_out_is_caught_by_the_routes(add_plugin):
    def assignment(instance):
        sound = altered("pcmax").stabrad_assignment(instance)

        def search(goal, budget):
            tried = goal.times.scale // instance.times.scale
            return (
                sound.search(goal, budget)
                if tried in (2, 3) or goal.times == instance.times
                else None
            )

        return SimpleNamespace(**vars(sound) | {"search": search})

    assert check_plugin(add_plugin("partial", plugin(assignment, LargestLoad))).check == "routes"


def test_the_command_prints_the_instance(add_plugin, run):
    status, out, _ = run("plugins", "check", add_plugin("lax", WRONG["lax"][2]))
    assert status == 1
    assert len(json.loads(out.splitlines()[-1])["tasks"]) <= 2
    assert json.loads(run("plugins", "check", "lax", "--json")[1])["check"] == "enumeration"
