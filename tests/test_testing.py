import json
import re
from itertools import islice, pairwise
from types import SimpleNamespace

import pytest
from attrs import evolve

from lines import SAMPLE
from stabrad import InputError, Instance
from stabrad._hooks.registry import find_hooks
from stabrad.plugin import Affine, Goal, LargestLoad, hookimpl
from stabrad.testing import assert_conforms, check_plugin
from toys import altered, plugin, without_search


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
    monkeypatch.setattr("stabrad._tuning.Checks.most_balances", 500)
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


def slowed(read_factor, sample):
    """Return a plugin with data for each task, which crashes on three tasks or more."""

    def objective(instance):
        factors = {task: read_factor(instance, task) for task in instance.tasks}

        def terms(balance):
            if len(factors) > 2:
                raise KeyError("the real fault")
            return [Affine({task: factors[task] for task in station}) for station in balance]

        return SimpleNamespace(terms=terms)

    made = plugin(without_search("pcmax").stabrad_assignment, objective)
    made.stabrad_sample_extras = hookimpl(lambda instance, rng: sample(instance))
    return made


def by_place(instance, task):
    return dict(zip(instance.tasks, instance.extras["factors"], strict=True))[task]


def test_shrinking_cuts_the_data_of_a_task_with_it(add_plugin):
    add_plugin("slowed", slowed(by_place, lambda instance: {"factors": [1] * len(instance.tasks)}))
    line = Instance([4, 5, 6, 7, 8], stations=2, extras={"factors": [2, 3, 4, 5, 6]})
    outcome = check_plugin("slowed", instance=line)
    assert "the real fault" in outcome.message
    assert outcome.instance.extras == {"factors": [4, 5, 6]}


def test_shrinking_does_not_slide_to_another_crash(add_plugin):
    def terms(balance):
        if sum(map(len, balance)) > 2:
            raise KeyError("the real fault")
        raise KeyError("another")

    add_plugin("twofold", altered("pcmax", {"search": None}, {"terms": terms}))
    outcome = check_plugin("twofold", instance=Instance([4, 5, 6, 7], stations=2))
    assert re.search(r"the real fault.*test_testing\.py, line \d+, in terms", outcome.message)
    assert len(outcome.instance.tasks) == 3


def test_a_fault_past_five_tasks_is_found(add_plugin):
    def balances(sound):
        return lambda: (b for b in sound.balances() if sum(map(len, b)) < 6 or len(b[0]) > 1)

    outcome = check_plugin(add_plugin("late", broken(balances=balances)), instances=20)
    assert (outcome.check, len(outcome.instance.tasks)) == ("enumeration", 6)


def test_a_search_that_overdoes_a_rule_is_found(add_plugin):
    def assignment(instance):
        sound = altered("salbp2").stabrad_assignment(instance)
        blind = {"search": lambda goal, budget: None} if instance.rules.apart else {}
        return SimpleNamespace(**vars(sound) | blind)

    outcome = check_plugin(add_plugin("strict", plugin(assignment, LargestLoad)))
    assert outcome.check == "search"
    assert outcome.instance.rules.apart


def test_the_command_takes_a_file_and_a_composed_name(run, monkeypatch):
    monkeypatch.setattr("stabrad.testing.trials", lambda *_: ())
    status, out, _ = run("plugins", "check", "salbp2+pcmax", SAMPLE, "--stations", 3)
    assert (status, "1 instance of up to 30 tasks" in out) == (0, True)
    assert run("plugins", "check", "salbp2", SAMPLE, "--stations", 31)[0] == 2
    assert run("plugins", "check", "salbp2", "--stations", 3)[0] == 2


def test_a_model_that_omits_balances_is_found(add_plugin):
    pytest.importorskip("ortools")

    def assignment(instance):
        sound = find_hooks("salbp2").stabrad_assignment(instance=instance)
        arcs = list(pairwise(instance.order))
        chain = find_hooks("salbp2").stabrad_assignment(instance=evolve(instance, precedence=arcs))
        return SimpleNamespace(
            check=sound.check, balances=sound.balances, slot_models=chain.slot_models
        )

    outcome = check_plugin(add_plugin("chained", plugin(assignment, LargestLoad)))
    assert outcome.check == "model"
    assert len(outcome.instance.tasks) <= 3
