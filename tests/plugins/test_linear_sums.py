"""Terms and limits that are linear in a model's own variables, held against enumeration."""

import random
from fractions import Fraction
from functools import partial
from itertools import product

import attrs
import pytest

import lateness
import setups
import stabrad
from routes import enumeration, using
from stabrad import Instance, PluginError, plugin
from stabrad._engine.models.linear import Form, Variable
from stabrad._engine.models.linear_cuts import PositivePart, positive_part, split_at
from stabrad.plugin import Affine, LinearSum, SlotModel, SlotSum
from stabrad.testing import assert_conforms

pytest.importorskip("ortools")
pytestmark = pytest.mark.usefixtures("examples")


class Ranked(lateness.Queues):
    """One machine, modelled by each job's place from the end. The first job has a deadline."""

    limit_shape = "affine"

    def limits(self, balance):
        [jobs], first = balance, self.instance.tasks[0]
        return [Affine.load(jobs[: jobs.index(first) + 1], constant=-self.instance.cycle_time)]

    def slot_models(self):
        return [SlotModel(1, self._constrain, read=self._read)]

    def slot_limits(self, model):
        return [LinearSum(self._deadline)]

    def _constrain(self, model, x):
        x.own.update({job: model.new_int_var(1, len(x.tasks), "") for job in x.tasks})
        model.add_all_different(x.own.values())

    def _read(self, x, value):
        return [sorted(x.tasks, key=lambda job: value(-x.own[job]))]

    def _deadline(self, model, x):
        first, *others = x.tasks
        yield 1, Affine({first: 1}, -self.instance.cycle_time)
        for job in others:
            is_late = model.new_bool_var("")
            model.add(x.own[job] < x.own[first]).only_enforce_if(is_late)
            model.add(x.own[job] > x.own[first]).only_enforce_if(~is_late)
            yield ~is_late, Affine({job: 1})


class Balanced:
    """The sum of completion times less twice the total time, and a second term that falls."""

    order_matters = True

    def __init__(self, instance):
        self.never_below = -Affine.load(instance.tasks)

    def terms(self, balance):
        [jobs] = balance
        flow = Affine({job: len(jobs) - k - 2 for k, job in enumerate(jobs)})
        return [flow, Affine.load(jobs, "-2/3", -9)]

    def slot_terms(self, model):
        return [LinearSum(self._flow), SlotSum.load(0, "-2/3", -9)]

    def _flow(self, model, x):
        return [(2 * x.own[job] - 4, Affine({job: "1/2"})) for job in x.tasks]


def answers(line, problem, **options):
    found = stabrad.radius(line, problem, **options)
    assert stabrad.verify(line, found)
    regret = stabrad.regret(line, problem, drift=2, gamma=options["gamma"])
    return found.status, found.radius, regret.regret


@pytest.mark.parametrize("seed", range(7))
def test_own_variables_and_own_reading_agree_with_enumeration(seed):
    stabrad.register("ranked", assignment=Ranked, objective=Balanced)
    rng = random.Random(seed)
    times = [rng.randint(0, 9) for _ in range(rng.randint(2, 4))]
    line = Instance(times, stations=1, cycle_time=times[0] + rng.randint(0, 12))
    best = stabrad.solve(line, "ranked")
    options = {"tolerance": rng.choice([0, 2, "30%"]), "gamma": rng.choice([None, 1, "3/2"])}
    line = attrs.evolve(line, balance=best.balance)
    with enumeration():
        assert stabrad.solve(line, "ranked").objective == best.objective
        listed = answers(line, "ranked", **options)
    assert answers(line, "ranked", **options) == listed
    assert stabrad.radius(line, "ranked").route == "model"


@pytest.mark.parametrize("module", [lateness, setups])
def test_the_test_plugins_conform(module):
    stabrad.register("mine", module)
    assert_conforms("mine", instances=8, max_tasks=3)


@pytest.mark.parametrize("problem", ["wsumc", "wsumc+setups", "sumc+setups"])
def test_long_orders_and_both_parts_together(problem, monkeypatch):
    class Both(lateness.Queues):
        def slot_models(self):
            return [SlotModel(self.machines, plugin.machine_order)]

    monkeypatch.setattr("stabrad._tuning.Models.most_tasks_for_triangles", 0)
    stabrad.register("setups", setups)
    if problem == "wsumc+setups":
        stabrad.register(problem := "both", assignment=Both, objective=setups.Makespan)
    table = [[3, 9, 1, 4], [0, 5, 7, 2], [8, 1, 6, 6], [2, 7, 0, 9]]
    line = Instance([4, 7, 2, 5], stations=2, extras={"setups": table, "priorities": [1, 5, 2, 3]})
    found = stabrad.radius(line, problem, tolerance=3)
    with enumeration():
        listed = stabrad.radius(line, problem, found.balance, tolerance=3)
    assert (found.route, found.radius) == ("model", listed.radius)


@pytest.mark.parametrize("model", [True, False])
def test_smiths_rule_and_tied_ratios_give_a_radius_of_exactly_zero(model):
    rng = random.Random(1)
    times, priorities = rng.sample(range(10, 99), 28), rng.choices(range(1, 10), k=28)
    line = Instance([*times, 14, 21], stations=1, extras={"priorities": [*priorities, 2, 3]})
    with using(search=True, model=model):
        result = stabrad.radius(line, "wsumc", time_limit=60)
    assert (result.status, result.radius, result.solver) == ("exact", 0, None)
    assert stabrad.verify(line, result)


@pytest.mark.parametrize("seed", range(20))
def test_what_stands_for_a_positive_part_is_never_less(seed):
    rng = random.Random(seed)
    variables = [Variable(k, 0, rng.choice([1, 1, 3])) for k in range(rng.randint(1, 3))]
    size = rng.choice([5, 10**12])
    constant, *factors = (Fraction(rng.randint(-size, size), 3) for _ in range(4))
    form = Form(dict(zip(variables, factors, strict=False)), constant)
    corner = {each for each in variables if rng.random() < 0.5}
    part, split = positive_part(form, corner), split_at(form, corner)

    def value(each, values):
        if not isinstance(each, PositivePart):
            return each.value(values)
        assert max(0, each.form.value(values)) <= min(each.most, each.cap.value(values))
        return max(0, each.form.value(values))

    for values in product(*(range(each.most + 1) for each in variables)):
        true = max(0, form.value(values))
        rounded = part.constant + sum(f * value(each, values) for each, f in part.factors.items())
        assert true <= rounded <= true + size // 10**4
        assert split.value(values) >= true
    there = [each.most * (each in corner) for each in variables]
    assert split.value(there) == max(0, form.value(there))


def wrong_sum(expression):
    class Wrong(Balanced):
        slot_terms = Balanced.slot_terms

        def _flow(self, model, x):
            return [(expression(model, x.own[job]), Affine({job: 1})) for job in x.tasks]

    return Ranked, Wrong


def wrong_reading(read):
    return type("Wrong", (Ranked,), {"_read": staticmethod(read)}), Balanced


def one_order_only():
    class Wrong(lateness.Queues):
        def slot_models(self):
            return [SlotModel(1, lambda m, x: m.add(plugin.machine_order(m, x)[1, 2] == 0))]

    return Wrong, lateness.Lateness


@pytest.mark.parametrize(
    ("halves", "words"),
    [
        (partial(wrong_sum, lambda model, rank: 0.5 * rank), "small whole numbers"),
        (partial(wrong_sum, lambda model, rank: "rank"), "small whole numbers"),
        (partial(wrong_sum, lambda model, rank: model.new_int_var(0, 2**40, "")), "tighter bounds"),
        (partial(wrong_sum, lambda model, rank: rank - 9), "slot_terms and its terms differ"),
        (partial(wrong_reading, lambda x, value: [[1]]), "read gave no balance"),
        (partial(wrong_reading, lambda x, value: [[1], [2, 3]]), "other stations"),
        (one_order_only, "leave out the balance"),
    ],
)
def test_a_faulty_model_is_named(halves, words):
    assignment, objective = halves()
    stabrad.register("mine", assignment=assignment, objective=objective)
    line = Instance([3, 5, 9], stations=1, cycle_time=20, extras={"due_dates": [1, 9, 30]})
    with pytest.raises(PluginError, match=words):
        stabrad.regret(line, "mine", [[1, 2, 3]], drift=9)


def test_an_objective_that_counts_places_does_not_use_a_model_without_them():
    result = stabrad.radius(Instance([9, 2, 5], stations=1), "wsumc+sumc")
    assert (result.route, result.radius) == ("general", Fraction(3, 2))
