"""Rebalancing on long lines: the bounds on the moves, against enumeration and planted repairs."""

import random
from itertools import combinations, islice, product, repeat

import pytest

import oracle
import stabrad
from stabrad import Instance
from stabrad._analyses.rebalancing import branching
from stabrad._analyses.rebalancing.branch_and_bound import BranchAndBound
from stabrad._analyses.rebalancing.branching import Branching, WarmStart
from stabrad._analyses.rebalancing.improvements import Improvement, KnapsackConstraint
from stabrad._analyses.rebalancing.knapsack import item, most_profit
from stabrad._analyses.rebalancing.moves import Start
from stabrad._analyses.rebalancing.relaxation import ONE_MOVE
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._analyses.rebalancing.unrestricted import UnrestrictedOptimum
from stabrad._engine.clock import Clock
from stabrad._engine.oracle import bind
from stabrad._model.tasks import Roster
from stabrad._tuning import Moves

TAKT = 100


def split(rng, loads, size):
    """Return times and stations of `size` tasks each, which have these loads."""
    times = []
    for load in loads:
        cuts = sorted(rng.sample(range(1, load), size - 1))
        times += [b - a for a, b in zip([0, *cuts], [*cuts, load], strict=True)]
    return times, [list(range(k * size + 1, (k + 1) * size + 1)) for k in range(len(loads))]


def planted(rng, count, size, moves, idle):
    """Return a line with rules, a feasible balance, and a start at most `moves` away from it."""
    times, known = split(rng, [TAKT - rng.randint(0, idle) for _ in range(count)], size)
    tasks, pinned = range(1, len(times) + 1), rng.randrange(count)
    arcs = [(a, rng.randint(a + 1, min(a + 9, len(times)))) for a in tasks[:-1]]
    every = {
        "together": [rng.choice(known)[:2]],
        "apart": [[rng.choice(each) for each in rng.sample(known, 2)] for _ in range(3)],
        "stations": {known[pinned][0]: {pinned + 1, rng.randint(1, count)}},
    }
    rules = {name: rule for name, rule in every.items() if rng.random() < 0.4}
    arcs = rng.sample(arcs, rng.choice([0, len(arcs) // 3, len(arcs) // 2]))
    line = Instance(times, precedence=arcs, stations=count, cycle_time=TAKT, rules=rules)
    start = [list(station) for station in known]
    for task in rng.sample(tasks, moves):
        start[(task - 1) // size].remove(task)
        if rng.random() < 0.95:
            start[min(max((task - 1) // size + rng.randint(-4, 4), 0), count - 1)].append(task)
    return line, known, start


def overloaded(seed, count=45, size=3, over=8):
    """Return a line on which some stations are a little over takt, and its balance."""
    rng = random.Random(seed)
    loads = [TAKT + rng.randint(2, 18) for _ in range(over)]
    loads += [TAKT - rng.randint(8, 45) for _ in range(count - over)]
    times, start = split(rng, rng.sample(loads, count), size)
    tasks = range(1, len(times))
    arcs = [(a, min(len(times), a + rng.randint(1, 30))) for a in tasks if rng.random() < 0.3]
    times = [min(time, TAKT - 5) for time in times]
    return Instance(times, precedence=arcs, stations=count, cycle_time=TAKT), start


def leaves(line, start, moves, warm_start=None):
    """Return what the branching lists, each balance as a list of sorted stations."""
    weights = tuple(int(line.times[task]) for task in line.order)
    fits = Improvement((KnapsackConstraint(weights, int(line.cycle_time)),))
    start, matching = Start(start, Roster(line.times)), tuple(range(len(start)))
    constraints = SideConstraints(bind(line, "salbpf", None, None, Clock(None)).problem, start, int)
    search = Branching(constraints, start, matching, fits, warm_start or WarmStart())
    found = (leaf for leaf in search.leaves(moves) if leaf is not None)
    return (list(map(sorted, constraints.balance(leaf))) for leaf in found)


@pytest.fixture
def relaxations(monkeypatch):
    """Make every search use the relaxation from its first node on, and list those it gets."""
    seen, ascent = [], branching.ascent

    def spy(relaxation):
        for each in islice(ascent(relaxation), 40):
            seen.append(each)
            yield each

    monkeypatch.setattr(branching, "ascent", spy)
    monkeypatch.setattr("stabrad._tuning.Moves.nodes_before_restart", 0.5)
    monkeypatch.setattr("stabrad._tuning.Moves.ascent_share", 10**6)
    return seen


@pytest.mark.parametrize("branches", [0, 3, 10**6])
def test_the_knapsack_bound_is_never_below_the_optimum(monkeypatch, branches):
    monkeypatch.setattr("stabrad._tuning.Moves.knapsack_branches", branches)
    for rng in map(random.Random, range(300)):
        unit = rng.choice([1, 10**18])
        room = rng.randint(0, 20) * unit
        pairs = [
            (rng.randint(1, 9), rng.randint(0, 9) * unit + rng.randint(0, 1)) for _ in "1234567"
        ]
        sets = (some for size in range(8) for some in combinations(pairs, size))
        best = max(sum(p for p, _ in some) for some in sets if sum(w for _, w in some) <= room)
        bound, _ = most_profit(sorted(item(j, *pair, room) for j, pair in enumerate(pairs)), room)
        assert bound == best if branches > 3 else bound >= best


def test_the_branching_lists_every_repair_at_any_multipliers(relaxations):
    for rng in map(random.Random, range(60)):
        count, size = rng.choice([(3, 2), (2, 4)])
        line, _, start = planted(rng, count, size, 3, rng.choice([10, 50]))
        moves, expected = rng.randint(1, 4), []
        for homes in product(range(count), repeat=count * size):
            balance = [[j for j, at in enumerate(homes, 1) if at == k] for k in range(count)]
            if (
                all(balance)
                and oracle.peak(balance, line.times) <= TAKT
                and all(homes[a - 1] <= homes[b - 1] for a, b in line.precedence)
                and oracle.obeys(line.rules, balance)
                and oracle.moves(start, balance) <= moves
            ):
                expected.append(balance)
        pairs = product(range(count * size), repeat=2)
        drawn = {pair: rng.randint(1, ONE_MOVE // 2) for pair in pairs if rng.random() < 0.3}
        found = leaves(line, start, moves, WarmStart(multipliers=drawn))
        assert sorted(found) == sorted(expected)
    assert any(j != p for each in relaxations for j, p in each.multipliers)


def test_no_bound_excludes_a_planted_repair(relaxations):
    tight = 0
    for rng in map(random.Random, range(40)):
        line, known, start = planted(rng, rng.randint(12, 30), rng.randint(2, 3), 5, 3)
        relaxations.clear()
        moves = oracle.moves(start, known)
        assert known in leaves(line, start, moves)
        tight += relaxations[-1].root_bound() > (moves - 1) * ONE_MOVE
    assert tight >= 10


def test_one_move_may_both_keep_an_arc_and_relieve_a_station():
    # Task 1 leaves for the last station and takes its follower along, whose station is over too.
    line = Instance([10, 95, 10, 92, 20], precedence=[(1, 3)], stations=3, cycle_time=TAKT)
    assert list(leaves(line, [[1, 2], [3, 4], [5]], 2)) == [[[2], [4], [1, 3, 5]]]


@pytest.mark.parametrize("problem", ["salbpf", "salbp1", "salbp2"])
def test_a_planted_repair_is_matched_or_beaten(problem):
    for rng in map(random.Random, range(6)):
        line, known, start = planted(rng, rng.randint(20, 30), 3, 4, 6)
        result = stabrad.rebalance(line, problem, start, oracle.moves(start, known))
        assert result.status == "exact"
        assert result.steps[-1].objective <= oracle.cost(line, problem, known, line.times)


def fewest_moves_by_cp_sat(line, start):
    cp_model = pytest.importorskip("ortools.sat.python.cp_model")
    model, stations = cp_model.CpModel(), range(len(start))
    at = {(j, k): model.new_bool_var("") for j in line.tasks for k in stations}
    for j in line.tasks:
        model.add_exactly_one(at[j, k] for k in stations)
    for k in stations:
        model.add(sum(int(line.times[j]) * at[j, k] for j in line.tasks) <= TAKT)
    for a, b in line.precedence:
        model.add(sum(k * (at[b, k] - at[a, k]) for k in stations) >= 0)
    model.minimize(sum(1 - at[j, k] for k in stations for j in start[k]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)


# Eight stations are overloaded, so more moves than that mean a chain or a swap.
FEWEST = {1: 9, 2: 8, 7: 9}


@pytest.mark.parametrize("seed", FEWEST)
def test_the_fewest_moves_on_45_stations_are_proved(seed):
    line, start = overloaded(seed)
    result = stabrad.rebalance(line, "salbpf", start, FEWEST[seed])
    assert (result.status, [step.moves for step in result.steps]) == ("exact", [FEWEST[seed]])


@pytest.mark.parametrize("seed", FEWEST)
def test_those_are_the_fewest_moves_of_a_model(seed):
    assert fewest_moves_by_cp_sat(*overloaded(seed)) == FEWEST[seed]


@pytest.mark.parametrize("seed", FEWEST)
def test_the_fewest_moves_come_in_the_first_turns(monkeypatch, seed):
    monkeypatch.setattr("stabrad._tuning.Moves.turns_by_default", 2)
    monkeypatch.setattr(UnrestrictedOptimum, "improve", lambda *_: None)
    line, start = overloaded(seed)
    assert stabrad.rebalance(line, "salbpf", start).steps[0].moves == FEWEST[seed]


def test_the_heuristics_outlast_many_rounds_in_which_no_repair_exists(monkeypatch):
    monkeypatch.setattr(UnrestrictedOptimum, "improve", lambda *_: None)
    monkeypatch.setattr(BranchAndBound, "level", lambda *_: repeat(Moves.turn, 3))
    line = Instance([6, 6, 6], stations=2, cycle_time=10)
    assert stabrad.rebalance(line, "salbpf", [[1, 2], [3]], 1).status == "infeasible"


def test_an_overloaded_station_closes_for_no_more_moves_than_it_has_tasks(monkeypatch):
    monkeypatch.setattr(UnrestrictedOptimum, "improve", lambda *_: None)
    line = Instance([4, 6, 6, 4], stations=2, cycle_time=10)
    result = stabrad.rebalance(line, "salbpf", [[1], [2, 3], [4]], 2)
    assert (result.status, result.steps[0].moves) == ("exact", 2)


def test_the_matchings_are_those_whose_closings_and_needs_fit_the_moves():
    for rng in map(random.Random, range(100)):
        sizes, count, moves = [rng.randint(1, 4) for _ in range(6)], rng.randint(1, 6), 9
        needs, tasks = [rng.randint(0, size // 2) for size in sizes], iter(range(24))
        start = Start([list(islice(tasks, size)) for size in sizes], Roster(range(24)))
        expected = [
            kept
            for kept in combinations(range(6), count)
            if sum(needs[k] if k in kept else sizes[k] for k in range(6)) <= moves
        ]
        assert sorted(start.matchings(count, moves, needs)) == expected
