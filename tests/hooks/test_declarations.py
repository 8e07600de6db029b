"""What a plugin declares is used, or else the result and the check say why it is not."""

from fractions import Fraction

import pytest

import stabrad
from stabrad import Instance
from stabrad.plugin import (
    Affine,
    Assignment,
    LargestLoad,
    Objective,
    SlotModel,
    allocations,
)
from stabrad.testing import check_plugin

pytestmark = pytest.mark.usefixtures("add_plugin")
JOBS = Instance([3, 4, 5], stations=2)


class Machines(Assignment):
    def __init__(self, instance):
        self.instance = instance
        # None of these is a misspelt member, though their names are close.
        self.order, self.limit, self.station_count = instance.order, 7, instance.stations

    def check(self, balance):
        if len(balance) != self.instance.stations:
            raise stabrad.InputError("every machine must be listed")

    def balances(self):
        return allocations(self.instance, self.instance.stations)


class Modelled(Machines):
    def slot_models(self):
        return [SlotModel(self.instance.stations, lambda model, x: None)]


def notes_of(assignment, objective=LargestLoad):
    stabrad.register("mine", assignment=assignment, objective=objective)
    return stabrad.radius(JOBS, "mine").notes


def test_a_plugin_that_is_used_whole_gets_no_note():
    pytest.importorskip("ortools")
    assert notes_of(Machines) == notes_of(Modelled) == ()
    assert "notes" not in check_plugin("mine", instances=8).to_dict()


def test_a_model_that_a_subclass_loses_is_named_and_can_be_kept():
    pytest.importorskip("ortools")

    class Stricter(Modelled):
        def check(self, balance):
            super().check(balance)

    [note] = notes_of(Stricter)
    assert note.startswith(
        "Stricter replaces check, so what it inherits about that is not used: slot_models."
    )
    Stricter.slot_models = Modelled.slot_models
    assert (notes_of(Stricter), stabrad.radius(JOBS, "mine").route) == ((), "model")


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("slot_model", Modelled.slot_models, "Is slot_models meant?"),
        ("slotModels", Modelled.slot_models, "Is slot_models meant?"),
        ("straightline", True, "Is straight_line meant?"),
        ("slot_terms", lambda *_: [], ""),
        ("feasibility_only", False, "looks for it on the objective"),
        ("goal_fields", ["max_load"], "it has no search"),
    ],
)
def test_a_member_that_is_not_used_is_named(run, name, value, words):
    notes = notes_of(type("Mine", (Machines,), {name: value}))
    # The objective has slot_terms of its own, so nothing is lost by those.
    assert len(notes) == bool(words)
    status, out, _ = run("plugins", "check", "mine")
    assert status == 0
    for told in [*notes, out] * bool(words):
        assert f"{name} is not used" in told
        assert words in told


def test_half_a_model_is_named():
    class Total(Objective):
        def terms(self, balance):
            return [Affine.load(balance[0])]

    assert notes_of(Modelled, lambda _: Total()) == (
        "The assignment's slot_models is not used, as the objective has no slot_terms.",
    )


def test_a_search_for_another_objective_is_named(examples):
    line = Instance([3, 4, 5], stations=2, extras={"speeds": [1, 2]})
    assert "written for another objective" in stabrad.radius(line, "salbp2+qcmax").notes[0]


@pytest.mark.parametrize("said", [{"ordered": False}, {"symmetric": True}])
def test_both_spellings_say_that_an_objective_ignores_the_order_of_stations(said):
    from stabrad._hooks.problem import Problem
    from stabrad_pcmax import stabrad_assignment

    def is_ordered(members):
        objective = type("Mine", (), {"terms": lambda self, b: LargestLoad().terms(b), **members})
        stabrad.register("mine", assignment=stabrad_assignment, objective=lambda _: objective())
        return Problem(JOBS, "mine").ordered

    assert (is_ordered(said), is_ordered({})) == (False, True)


@pytest.mark.parametrize("extras", [{"pace": 2}, lambda line, rng: {"pace": rng.randint(1, 3)}])
def test_a_registered_problem_is_checked_with_its_sample_extras(extras):
    class Paced(Objective):
        def __init__(self, instance):
            if "pace" not in instance.extras:
                raise stabrad.InputError("it needs a pace")
            self.pace = Fraction(instance.extras["pace"])

        def terms(self, balance):
            return [Affine.load(station, self.pace) for station in balance]

    stabrad.register("mine", assignment=Machines, objective=Paced)
    assert "refused every instance" in check_plugin("mine", instances=8).message
    stabrad.register("mine", assignment=Machines, objective=Paced, sample_extras=extras)
    assert check_plugin("mine", instances=8)


def test_false_declarations_are_faults():
    with pytest.raises(stabrad.PluginError, match="station_counts leave out"):
        notes_of(type("Mine", (Machines,), {"station_counts": [1]}))
    with pytest.raises(stabrad.PluginError, match="declares feasibility_only = True"):
        notes_of(Machines, type("Mine", (LargestLoad,), {"feasibility_only": True}))


def test_a_pin_does_not_rename_the_objective(run, tmp_path):
    (path := tmp_path / "jobs.txt").write_text("2 3\n3 4 5\n")
    for flags in [], ["--pin", "1=2"]:
        assert run("solve", path, *flags)[1].startswith("Optimal largest load: 7")
