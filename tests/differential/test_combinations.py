"""Cases in which two features meet, and which the draws reach seldom or never."""

from fractions import Fraction

import pytest

import flowshop
import stabrad
from differential.cases import Case
from differential.claims import check_case
from stabrad import plugin
from stabrad._analyses.counting.by_listing import ByListing
from stabrad._analyses.counting.tally import Tally
from stabrad._analyses.margins import problem_of
from stabrad._engine.clock import Clock
from stabrad._engine.oracle import bind
from stabrad.plugin import Affine

pytestmark = pytest.mark.usefixtures("add_plugin")


def line_of(times, **fields):
    blank = dict.fromkeys(["weights", "rules", "stations", "cycle_time"])
    return blank | {"times": times, "precedence": [], "uncertain_stations": []} | fields


@pytest.mark.parametrize(
    "fields",
    [
        {"times": {1: 1, 2: 20, 3: 20}, "max_crew": 3, "stations": 6, "precedence": [(1, 3)]},
        {"times": {1: {"A": 1}, 2: {"B": 20}, 3: {"B": 20}}, "mix": {"A": 1, "B": 9}},
    ],
)
def test_inside_keeps_a_short_task_out_of_an_uncertain_station(fields, monkeypatch):
    monkeypatch.setattr("differential.claims._SECONDS", 5)
    sizes = {"manual": [2, 3], "stations": 2, "cycle_time": 30, "uncertain_stations": [1]}
    options = {"tolerance": 0, "inside": True, "gap": 0}
    check_case(Case("salbpf", line_of(**sizes | fields), "most_stable", options))


def test_equal_machines_count_once_under_a_longest_path(examples):
    line = stabrad.Instance([3, 2], [(1, 2)], stations=2)
    assert stabrad.optimal_balances(line, "sumc+jobshop").count == 2


def test_a_task_may_be_named_like_the_time_of_another():
    times = {"Sew": {"A": 4}, "Sew (A)": {"A": 2}}
    line = stabrad.Instance(times, manual=["Sew (A)"], stations=1, cycle_time=10)
    assert stabrad.radius(line, "salbpf").radius == 4
    line = stabrad.Instance(times, weights={"Sew": 1, "Sew (A)": 3}, stations=1, cycle_time=10)
    assert stabrad.radius(line, "salbpf").radius == 1


class Machines:
    def __init__(self, instance):
        self.line = instance

    def check(self, balance):
        pass

    def balances(self):
        return plugin.allocations(self.line, 2)


class FastAndSlow(Machines):
    def terms(self, balance):
        return [Affine.load(balance[0], Fraction(1, 2)), Affine.load(balance[1])]

    def model_at(self, model, goal):
        slow = {task: model.new_bool_var("") for task in goal.times}
        if goal.most is not None:
            load = sum(goal.times[task] * slow[task] for task in slow)
            model.add(load <= goal.most)
            model.add(sum(goal.times.values()) - load <= 2 * goal.most)
        return lambda value: tuple(tuple(t for t in slow if value(slow[t]) == k) for k in (0, 1))


def test_a_model_at_given_times_is_refused_if_a_coefficient_is_not_whole():
    # The optimum is 7/2. No balance reaches 3, which would prove 4 optimal if all were whole.
    stabrad.register("halves", assignment=FastAndSlow, objective=FastAndSlow)
    line = stabrad.Instance([3, 3, 4], balance=[[1, 2], [3]])
    with pytest.raises(stabrad.PluginError, match="coefficient 1/2"):
        stabrad.radius(line, "halves")


def test_a_search_for_the_largest_load_serves_the_objective_of_salbp2():
    class Searching(Machines):
        def search(self, goal, budget):
            fitting = (
                balance
                for balance in self.balances()
                if goal.max_load is None or max(map(goal.times.load, balance)) <= goal.max_load
            )
            return next(fitting, None)

    stabrad.register("searching", assignment=Searching, objective=plugin.LargestLoad)
    result = stabrad.radius(stabrad.Instance([3, 2, 4], stations=2), "searching+salbp2")
    assert (result.route, result.notes) == ("ray", ())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("station_options", [2, 3]),
        ("station_options", 3),
        ("start_times", {1: 0}),
        ("start_times", lambda self, balance: {}),
        ("model_at", lambda self, takt: None),
    ],
)
def test_a_helper_may_bear_the_name_of_a_later_member(name, value):
    older = type("Older", (Machines, plugin.LargestLoad), {name: value})
    stabrad.register("older", assignment=older, objective=older)
    line = stabrad.Instance([3, 2, 4])
    result = stabrad.radius(line, "older")
    assert result.radius == Fraction(1, 2)
    assert any(f"{name} is not used" in note for note in result.notes)
    assert bind(line, "older", None, None, Clock(None)).problem.declared.start_times is None


def test_counting_does_not_list_countless_critical_paths():
    stabrad.register("flowshop", flowshop)
    # With equal times, all of its 10^10 paths are critical.
    line = stabrad.Instance([1] * 20, extras={"flow_times": dict.fromkeys(range(1, 21), [1] * 20)})
    oracle, clock = bind(line, "flowshop", None, None, Clock(None)), Clock(None)
    first, second = (line.tasks,), (line.tasks[::-1],)
    key = ByListing(oracle, clock, Tally(clock))._key
    assert key(first) != key(second)


def test_the_models_of_all_head_counts_are_not_listed_without_end():
    # No one model is too large, but together they have nine million slots.
    line = stabrad.Instance([5] * 100, cycle_time=1, max_crew=30)
    oracle = bind(line, "salbp1", None, None, Clock(None))
    assert not oracle.has_model
    assert "more than 300,000" in oracle.unused[0]


def test_the_limits_of_all_models_are_not_written_before_a_question():
    line = stabrad.Instance([{"A": 1, "B": 2}] * 3, cycle_time=4)
    oracle = bind(line, "salbp1", None, None, Clock(None))
    asked = []
    oracle.problem.declared.slot_limits = asked.append
    assert oracle.has_model
    assert not asked


def test_a_result_brings_its_mix_to_a_line_that_has_none():
    times = [{"A": 8, "B": 2}, {"A": 1, "B": 1}]
    mixed = stabrad.Instance(times, cycle_time=6, mix={"A": 1, "B": 1})
    problem = problem_of(stabrad.Instance(times), stabrad.radius(mixed, "salbp1"))
    assert problem.instance.times == {1: 5, 2: 1}
