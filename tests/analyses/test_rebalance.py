import math
import random
from fractions import Fraction
from itertools import permutations, product
from types import SimpleNamespace

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import oracle
import stabrad
from lines import SAMPLE, hard_line, paper_line, random_line
from stabrad import InputError, Instance
from stabrad._analyses.rebalancing.moves import Start
from stabrad._analyses.rebalancing.unrestricted import UnrestrictedOptimum
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Roster
from stabrad.plugin import Affine
from toys import plugin, weighted, without_search

seeds = st.integers(0, 2**32)
CHAIR = stabrad.read(SAMPLE.with_suffix(".csv"))


def random_start(rng, tasks):
    count = rng.randint(1, 4)
    homes = {task: rng.randrange(count) for task in tasks if task == 1 or rng.random() < 0.9}
    return [[task for task in homes if homes[task] == k] for k in range(count)]


def with_random_rules(rng, line):
    def some():
        return rng.sample(line.tasks, min(len(line.tasks), rng.randint(2, 3)))

    rules = [
        {"together": [some()]},
        {"apart": [some()]},
        {"stations": {rng.choice(line.tasks): rng.sample([1, 2, 3], rng.randint(1, 2))}},
        {"kinds": {task: rng.choice("abc") for task in line.tasks[1:]}, "max_kinds": 2},
    ]
    kept = {key: rule[key] for rule in rules if rng.random() < 0.25 for key in rule}
    return attrs.evolve(line, rules=kept)


def assert_is_right(line, name, start, most, relative, ranked):
    """Hold a result against (objective, margin) for every feasible balance."""
    expected, best = [], (math.inf, 0)
    costs = [
        (oracle.moves(start, b), value, -(margin or 0), margin) for b, (value, margin) in ranked
    ]
    for moves, value, negated, margin in sorted(costs, key=lambda cost: cost[:3]):
        if (value, negated) < best:
            best = value, negated
            expected.append((moves, value, margin))
    result = stabrad.rebalance(line, name, start, most, relative)
    if most is None and expected:
        assert result.max_moves == expected[0][0] + 3
    within = [step for step in expected if step[0] <= result.max_moves]
    assert [(step.moves, step.objective, step.margin) for step in result.steps] == within
    assert result.status == ("exact" if within else "infeasible")
    if result.best_is_proved and expected:
        assert (result.best.objective, result.best.margin) == expected[-1][1:]
    for step in result.steps:
        assert dict(ranked)[step.balance] == (step.objective, step.margin)
        assert len(step.moved) == step.moves == oracle.moves(start, step.balance)
        stations = [set(start[k - 1]) if k else set() for k in step.origins]
        stations = [tasks - {move.task for move in step.moved} for tasks in stations]
        for move in (*step.moved, *step.placed):
            stations[move.to_station - 1].add(move.task)
        assert stations == list(map(set, step.balance))


def check_shipped(seed, problem, name=None, objective=None):
    rng = random.Random(seed)
    line = with_random_rules(rng, random_line(rng, problem, 2, 4 + (problem != "salbp1")))
    relative, has_limits = rng.random() < 0.5, problem in ("salbp1", "salbpf")
    ranked = [
        (
            balance,
            (
                objective(line, balance) if objective else cost,
                oracle.takt_margin(line, balance, relative) if has_limits else None,
            ),
        )
        for balance in oracle.all_balances(line, problem)
        if oracle.obeys(line.rules, balance)
        and (cost := oracle.cost(line, problem, balance, line.times)) is not None
    ]
    most = rng.choice([None, 0, 1, 2, 3, 9])
    assert_is_right(line, name or problem, random_start(rng, line.tasks), most, relative, ranked)


@pytest.fixture(params=["helped", "alone", "with guesses"])
def means(request, monkeypatch):
    """On small lines the best balance of all would hide a gap in the proof, and none guesses."""
    if request.param == "alone":
        monkeypatch.setattr(UnrestrictedOptimum, "improve", lambda *_: None)
    if request.param == "with guesses":
        monkeypatch.setattr("stabrad._tuning.Moves.turn", 40)
        monkeypatch.setattr("stabrad._tuning.Moves.turns_by_default", 10**9)


@pytest.mark.parametrize("problem", ["salbp2", "salbp1", "pcmax", "salbpf"])
@given(seed=seeds)
def test_the_steps_are_those_of_enumeration(means, problem, seed):
    check_shipped(seed, problem)


@pytest.mark.parametrize("problem", ["salbp2", "salbp1", "pcmax", "salbpf"])
def test_a_plugin_that_declares_nothing(add_plugin, problem):
    name = add_plugin("bare", without_search(problem))
    for seed in range(25):
        check_shipped(seed, problem, name)


@given(seed=seeds)
def test_the_least_cycle_time_comes_before_the_margin(seed):
    check_shipped(seed, "salbpf", "salbpf+salbp2", lambda line, b: oracle.peak(b, line.times))


def test_stations_of_unlike_speeds(add_plugin):
    def slowest(line, balance):
        return max(k * line.times.load(station) for k, station in enumerate(balance, 1))

    name = add_plugin("slowed", weighted("salbp2", range(1, 9)))
    for seed in range(25):
        check_shipped(seed, "salbp2", name, slowest)


def test_an_order_within_stations_and_several_times_for_a_task(add_plugin):
    rng = random.Random(0)
    tasks = 1, 2, 3, 4
    times = {task: {label: rng.randint(1, 9) for label in "ab"} for task in tasks}
    every = [(order[:cut], order[cut:]) for order in permutations(tasks) for cut in range(5)]

    def counted(balance):
        for label, jobs in zip("ab", balance, strict=True):
            yield from ((job, label, len(jobs) - place) for place, job in enumerate(jobs))

    def check(balance):
        if len(balance) != 2:
            raise InputError("there are two machines")

    assignment = SimpleNamespace(check=check, balances=lambda: iter(every), order_matters=True)
    objective = SimpleNamespace(
        terms=lambda b: [Affine({time_key(job, label): n for job, label, n in counted(b)})],
        several_times=lambda: times,
    )
    name = add_plugin("waits", plugin(lambda _: assignment, lambda _: objective))
    ranked = [(b, (sum(times[job][m] * n for job, m, n in counted(b)), None)) for b in every]
    for most in (0, 1, 2, 3, None):
        assert_is_right(Instance([1] * 4), name, random_start(rng, tasks), most, False, ranked)


@given(seed=seeds)
def test_stations_are_matched_in_the_way_of_fewest_moves(seed):
    rng = random.Random(seed)
    old, new = ([[] for _ in range(rng.randint(1, 8))] for _ in range(2))
    for task, balance in product(range(14), [old, new]):
        rng.choice(balance).append(task)
    start = Start(old, Roster(range(14)))
    moves, matching = start.match(new)
    assert moves == oracle.moves(old, new) == len(start.changes(new, matching))
    assert matching in start.matchings(len(new), moves, [0] * len(old))


@pytest.mark.parametrize(("problem", "takt"), [("salbp2", None), ("salbpf", 130)])
def test_one_person_is_absent(problem, takt):
    result = stabrad.rebalance(attrs.evolve(CHAIR, stations=6, cycle_time=takt), problem)
    assert (result.status, len(result.steps[0].balance)) == ("exact", 6)
    assert result.max_moves == result.steps[0].moves + 3
    assert f"up to {result.max_moves} are tried" in result.notes[0]
    assert "7 stations, but the line has 6" in result.start_fault


def test_a_time_limit_leaves_the_start_and_claims_nothing():
    line = hard_line()
    start = [line.tasks[k::7] for k in range(7)]
    result = stabrad.rebalance(line, "pcmax", start, 30, time_limit=0)
    assert (result.status, result.proved_moves, result.best_is_proved) == ("bounded", None, False)
    assert result.steps[0].objective == oracle.peak(start, line.times)


def test_ctrl_c_keeps_what_is_proved():
    def interrupt(progress):
        if "within 2 moves" in progress.stage:
            raise KeyboardInterrupt

    line = attrs.evolve(CHAIR, cycle_time=125)
    with pytest.raises(stabrad.Interrupted) as caught:
        stabrad.rebalance(line, "salbpf", max_moves=9, progress=interrupt)
    result = caught.value.result
    assert (result.status, result.proved_moves) == ("bounded", 1)
    proved = tuple(filter(result.is_proved, result.steps))
    assert proved == stabrad.rebalance(line, "salbpf", max_moves=1).steps


def test_rules_in_conflict_are_named():
    line = attrs.evolve(paper_line(), rules={"together": [[1, 2]], "apart": [[1, 2]]})
    result = stabrad.rebalance(line, "salbp2", [[3, 4], [1, 6], [2, 5]])
    assert (result.status, result.steps, result.best) == ("infeasible", (), None)
    assert "go together; tasks 1, 2 stay apart" in result.notes[0]


def test_records_and_repr():
    line = Instance([4, 3, 2], stations=2, cycle_time=8)
    result = stabrad.rebalance(line, "salbpf", [[1, 2], [3]], 1)
    assert [step.margin for step in result.steps] == [Fraction(1, 2), Fraction(3, 2)]
    assert result.records()[1].items() >= {"margin": 1.5, "moved": "2: 1 -> 2"}.items()
    assert repr(result).endswith("{0: 0 (margin 1/2), 1: 0 (margin 3/2)}>")
    moved = [{"task": 2, "from_station": 1, "to_station": 2}]
    assert result.to_dict()["steps"][1]["moved"] == moved


@pytest.mark.parametrize(
    ("balance", "most", "message"),
    [
        (None, 1, "the balance in use"),
        ([[1], [9]], 1, "station 2 of the balance names unknown task 9"),
        ([[1], [1]], 1, "task 1 twice"),
        ([[], []], 1, "has no tasks"),
        ([[1]], -1, "number of moves"),
        ([[1]], 1.5, "must be whole"),
    ],
)
def test_bad_input(balance, most, message):
    with pytest.raises(InputError, match=message):
        stabrad.rebalance(paper_line(), "salbp2", balance, most)
