"""The packer under rules, against every assignment of tasks to stations."""

import os
import random
from fractions import Fraction
from itertools import combinations

import pytest

from kernel.questions import passes_through_u
from stabrad import InputError, Instance
from stabrad._search.switches import switched
from stabrad.plugin import Budget, Packer, split_stations

ROUNDS = 8 * int(os.environ.get("STABRAD_EXAMPLES", "60"))

_TIMES = [
    lambda rng: 0,
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 20),
    lambda rng: rng.randint(1, 20),
    lambda rng: Fraction(rng.randint(0, 30), rng.choice([1, 2, 7])),
    lambda rng: rng.randint(0, 4) * 10**25 + rng.randint(0, 3),
]


def ruled_line(rng, most=7):
    tasks = rng.sample(range(1, 20), rng.randint(2, most))
    time, density = rng.choice(_TIMES), rng.choice([0, 0.1, 0.25, 0.5])

    def groups(count):
        sizes = rng.choices([2, 2, 2, 3], k=rng.randint(1, count))
        return [rng.sample(tasks, min(size, len(tasks))) for size in sizes]

    rules = {}
    if rng.random() < 0.35:
        rules["together"] = groups(2)
    if rng.random() < 0.5:
        rules["apart"] = groups(3)
    if rng.random() < 0.65:
        pinned = rng.sample(tasks, rng.choice([1, 1, 2, min(3, len(tasks))]))
        rules["stations"] = {task: rng.sample(range(1, 6), rng.randint(1, 3)) for task in pinned}
    if rng.random() < 0.5:
        rules["kinds"] = {task: rng.choice("abcd") for task in tasks if rng.random() < 0.7}
        rules["max_kinds"] = rng.choice([1, 2, 2, None])
    arcs = [arc for arc in combinations(tasks, 2) if rng.random() < density]
    return Instance({task: time(rng) for task in sorted(tasks)}, arcs, rules=rules)


class Question:
    """One call of `Packer.pack`, and its meaning spelt out."""

    def __init__(self, rng, line, arcs, idle, is_u=False):
        self.is_u = is_u
        self.line, self.idle, self.arcs = line, idle, line.precedence if arcs else ()
        times = list(line.times.values())
        tight = sum(rng.sample(times, rng.randint(1, min(4, len(times)))))
        tight = max(tight - Fraction(rng.randint(0, 1), line.times.scale), *times)
        self.capacity = rng.choice([None, tight, tight, tight])
        self.stations = rng.choice([None, 1, 2, 3, 3, 4, 4, 5, 6])
        self.exactly = rng.random() < 0.5
        shunned, largest = set(rng.sample(line.tasks, 2)), rng.randint(1, 4)
        self.accept = rng.choice(
            [None, None, lambda load: 0 < len(load) <= largest and not shunned <= set(load)]
        )

    def ask(self, packer):
        names = ("capacity", "stations", "accept", "exactly")
        return packer.pack(self.line.times, Budget(), **{n: getattr(self, n) for n in names})

    def allows_station(self, load, number):
        rules, load = self.line.rules, set(load)
        kinds = {rules.kinds[task] for task in load if task in rules.kinds}
        if not load:
            return self.idle
        return (
            (self.capacity is None or self.line.times.load(load) <= self.capacity)
            and (self.accept is None or self.accept(tuple(load)))
            and all(len(load.intersection(group)) in (0, len(group)) for group in rules.together)
            and all(len(load.intersection(group)) <= 1 for group in rules.apart)
            and all(number in rules.stations.get(task, [number]) for task in load)
            and len(kinds) <= (rules.max_kinds or len(kinds))
        )

    def has_answer(self):
        """Follow every set of tasks that some first stations can hold."""
        tasks = frozenset(self.line.tasks)
        last = self.stations or 5 + len(tasks)
        loads = [frozenset(c) for size in range(len(tasks) + 1) for c in combinations(tasks, size)]
        closed = {done for done in loads if all(a in done for a, b in self.arcs if b in done)}
        if self.is_u:
            closed = {start | (tasks - other) for start in closed for other in closed}
        reached = {frozenset()}
        for number in range(1, last + 1):
            allowed = [load for load in loads if self.allows_station(load, number)]
            reached = closed & {a | b for a in reached for b in allowed if a.isdisjoint(b)}
            if tasks in reached and (number == last or not (self.exactly and self.stations)):
                return True
        return False

    def check(self, packing):
        sequence = [task for load in packing for task in load]
        assert sorted(sequence) == sorted(self.line.tasks)
        if self.is_u:
            assert passes_through_u(packing, self.arcs)
        else:
            assert all(sequence.index(a) < sequence.index(b) for a, b in self.arcs)
        assert all(self.allows_station(load, k) for k, load in enumerate(packing, 1))
        if self.stations is not None:
            assert len(packing) == self.stations if self.exactly else len(packing) <= self.stations


def check_lines(seeds, most=7, is_u=False):
    found = 0
    for seed in seeds:
        rng = random.Random(seed)
        line, arcs, idle = ruled_line(rng, most), rng.random() < 0.7, rng.random() < 0.35
        # One packer for several questions, so that what it carries over is tried too.
        packer = Packer(line, arcs=arcs, rules=True, idle=idle, u_shaped=is_u)
        for _ in range(3):
            question = Question(rng, line, arcs, idle, is_u)
            packing = question.ask(packer)
            assert (packing is not None) == question.has_answer(), seed
            if packing is not None:
                question.check(packing)
                found += 1
    assert 0.2 < found / (3 * len(seeds)) < 0.8


def test_verdicts_match_enumeration(backend):
    check_lines(range(ROUNDS))


def test_verdicts_on_a_u_match_enumeration(backend):
    check_lines(range(ROUNDS // 2), is_u=True)


@pytest.mark.parametrize(
    ("together", "packing"), [([[1, 4], [2, 3]], ((1, 4), (2, 3))), ([[1, 3], [2, 4]], None)]
)
def test_groups_on_a_u_may_nest_but_not_cross(backend, together, packing):
    line = Instance([1] * 4, [(1, 2), (2, 3), (3, 4)], rules={"together": together})
    packer = Packer(line, rules=True, u_shaped=True)
    assert packer.pack(line.times, Budget(), stations=2, exactly=True) == packing


@pytest.mark.parametrize(
    ("line", "option"),
    [
        (Instance([1, 2], [(1, 2)], people=2, max_crew=2), "crews"),
        (Instance([{"A": 1, "B": 2}, {"A": 2}], [(1, 2)]), "products"),
    ],
)
def test_a_u_refuses_crews_and_products(line, option):
    with pytest.raises(InputError, match="U-shaped line only without crews and products"):
        Packer(line, u_shaped=True, **{option: True})


def test_verdicts_hold_on_the_path_of_hard_questions(kernel):
    with switched(forced=["deepening"]):
        check_lines(range(ROUNDS, 2 * ROUNDS))


def test_verdicts_hold_with_no_memory_to_spare(backend, monkeypatch):
    monkeypatch.setattr("stabrad._tuning.Packing.share_for_states", 0)
    check_lines(range(-ROUNDS // 2, 0))


def test_rules_are_ignored_unless_asked_for(backend):
    line = Instance([6, 6, 4, 4], rules={"together": [[1, 2]]})
    question = {"capacity": Fraction(10), "stations": 2}
    assert Packer(line).pack(line.times, Budget(), **question) is not None
    assert Packer(line, rules=True).pack(line.times, Budget(), **question) is None


def test_an_exact_count_without_rules_splits_or_pads(backend):
    line = Instance([1, 2, 3], [(3, 1)])
    loose = Packer(line).pack(line.times, Budget())

    def pack(stations, **options):
        return Packer(line, **options).pack(line.times, Budget(), stations=stations, exactly=True)

    assert pack(3) == split_stations(loose, 3)
    assert pack(4) is None
    assert pack(4, idle=True) == (*loose, (), (), ())
    assert pack(0) is None


def wide_line(rules):
    """Return 150 tasks between a first and a last, with far too many packings to try."""
    rng = random.Random(0)
    arcs = [arc for task in range(2, 150) for arc in [(1, task), (task, 150)]]
    return Instance([rng.randint(1, 50) for _ in range(150)], arcs, rules=rules)


@pytest.mark.parametrize("capacity", [None, Fraction(500)])
@pytest.mark.parametrize("stations", [None, 12])
@pytest.mark.parametrize(
    "rules",
    [
        {"together": [[1, 150]], "apart": [[7, 8]]},
        {"stations": {1: [3]}},
        {"stations": {7: [5], 150: [4]}},
        {"stations": {7: [5], 8: [5]}, "apart": [[7, 8]]},
        {"stations": {k: [5, 6] for k in (7, 8, 9)}, "apart": [[7, 8], [8, 9], [7, 9]]},
        {"stations": {7: [5], 8: [5]}, "kinds": {7: "a", 8: "b"}, "max_kinds": 1},
    ],
)
def test_conflicts_on_a_long_line_take_few_steps(backend, rules, stations, capacity):
    line = wide_line(rules)
    packer, budget = Packer(line, rules=True), Budget(steps=5_000_000)
    assert packer.pack(line.times, budget, capacity=capacity, stations=stations) is None


@pytest.mark.parametrize("exactly", [False, True])
def test_a_late_pin_has_the_stations_before_it_staffed(backend, exactly):
    line = wide_line({"stations": {7: [25]}})
    packer, budget = Packer(line, rules=True), Budget(steps=50_000_000)
    packing = packer.pack(line.times, budget, stations=30, exactly=exactly)
    assert 7 in packing[24]
    assert all(packing)
    assert len(packing) == 30 or not exactly


@pytest.mark.parametrize("arcs", [False, True])
def test_idle_machines_stand_before_a_far_pin(backend, arcs):
    line = Instance([5, 5, 5], [(1, 2), (2, 3)], rules={"stations": {2: [900]}})
    packer = Packer(line, arcs=arcs, rules=True, idle=True)
    packing = packer.pack(line.times, Budget(), capacity=Fraction(5))
    assert packing[899] == (2,)
    assert sorted(filter(None, packing)) == [(1,), (2,), (3,)]
