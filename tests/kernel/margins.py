"""Questions with gamma and uncertain stations, answered by a program over subsets."""

import random
from fractions import Fraction
from functools import cached_property
from itertools import combinations

import attrs

import stabrad
from kernel.checks import COMPLETE
from kernel.questions import passes_through_u
from stabrad._model.budget import Budget
from stabrad._search.bundles import Bundles
from stabrad._search.fallback.search import Fallback
from stabrad._search.kernel import compile_knapsack
from stabrad._search.packer import Packer
from stabrad._search.robust.knapsack import knapsacks_of
from stabrad._search.robust.margin_test import MarginTest
from stabrad._search.station_rules import StationRules
from stabrad._search.switches import switched


@attrs.frozen(slots=False)
class MarginQuestion:
    """Tasks count from 1, in a topological order."""

    times: dict[int, int]
    weights: dict[int, int]
    manual: list[int]
    arcs: list[tuple[int, int]]
    rules: dict
    stations: int
    uncertain: tuple[int, ...]
    gamma: Fraction | None
    capacity: Fraction
    drift: Fraction
    exactly: bool = False
    off: tuple[str, ...] = ()
    forced: tuple[str, ...] = ()
    is_u: bool = False

    @cached_property
    def line(self):
        return stabrad.Instance(self.times, precedence=self.arcs, rules=self.rules)

    def test(self):
        return MarginTest(
            instance=self.line,
            times=self.line.times,
            capacity=self.capacity,
            drift=self.drift,
            weights={task: self.weights[task] for task in self.manual},
            uncertain_weights=self.weights,
            scale=1,
            gamma=self.gamma,
            uncertain_stations=self.uncertain,
        )

    def need(self, load, is_uncertain):
        """Spend the budget on the heaviest tasks, one at a time."""
        total, left = sum(self.times[task] for task in load), self.gamma or len(load)
        for task in sorted(load, key=self.weights.get, reverse=True):
            if is_uncertain or task in self.manual:
                total += min(left, 1) * self.drift * self.weights[task]
                left -= min(left, 1)
        return total

    @cached_property
    def tightest(self):
        """Return the least capacity that any balance needs, and that balance; or None."""
        closed, needs = [frozenset()], {}
        for task in self.times:
            before = {a for a, b in self.arcs if b == task}
            closed += [done | {task} for done in closed if before <= done]
        if self.is_u:
            both = {start | (closed[-1] - other) for start in closed for other in closed}
            closed = sorted(both, key=len)
        reached, ends = {frozenset(): (0, ())}, []
        for number in range(1, self.stations + 1):
            grown = {}
            for done, (worst, loads) in reached.items():
                for more in closed:
                    if done < more and obeys(self.rules, load := more - done, number):
                        if (key := (load, number in self.uncertain)) not in needs:
                            needs[key] = self.need(*key)
                        need = max(worst, needs[key])
                        if more not in grown or need < grown[more][0]:
                            grown[more] = need, (*loads, tuple(sorted(load)))
            reached = grown
            if closed[-1] in reached and (number == self.stations or not self.exactly):
                ends.append(reached[closed[-1]])
        return min(ends, default=None)

    def check(self, balance, *, allows_gaps=False):
        home = {task: k for k, load in enumerate(balance) for task in load}
        assert sorted(task for load in balance for task in load) == list(self.times)
        if self.is_u:
            assert passes_through_u(balance, self.arcs)
        else:
            assert all(home[before] <= home[after] for before, after in self.arcs)
        assert len(balance) == self.stations if self.exactly else len(balance) <= self.stations
        for number, load in enumerate(balance, 1):
            assert load or allows_gaps
            assert obeys(self.rules, load, number)
            assert self.need(load, number in self.uncertain) <= self.capacity


def obeys(rules, load, number):
    tasks = set(load)
    kinds = {kind for task, kind in rules.get("kinds", {}).items() if task in tasks}
    return (
        all(len(tasks & set(group)) <= 1 for group in rules.get("apart", ()))
        and all(len(tasks & set(two)) != 1 for two in rules.get("together", ()))
        and all(number in own for t, own in rules.get("stations", {}).items() if t in tasks)
        and len(kinds) <= rules.get("max_kinds", 0)
    )


def some_rules(rng, tasks, stations):
    pairs = rng.sample(list(combinations(tasks, 2)), 3)
    rules = {
        "together": pairs[:1],
        "apart": pairs[1 : rng.randint(2, 3)],
        "stations": {rng.choice(tasks): sorted({rng.randint(1, stations) for _ in range(2)})},
        "kinds": {task: rng.choice("abc") for task in rng.sample(tasks, 3)},
    }
    rules = {name: rule for name, rule in rules.items() if rng.random() < 0.45}
    return rules | ({"max_kinds": rng.randint(1, 2)} if "kinds" in rules else {})


def draw_margins(rng: random.Random, most_tasks=12):
    """Return a question whose capacity is yet to be set."""
    count = rng.randint(3, most_tasks)
    tasks, stations = list(range(1, count + 1)), rng.randint(2, min(6, count))
    scale, longest = rng.choice([1, 1, 1, 10**20]), rng.choice([3, 9, 40])
    times = {task: rng.randint(0, longest) * scale + rng.randint(0, 1) for task in tasks}
    drawn = {task: rng.randint(0, 4) * scale + rng.randint(0, 1) for task in tasks}
    weights = rng.choice([dict.fromkeys(tasks, scale), times, drawn])
    density = rng.choice([0, 0.1, 0.3]) if count < 8 else rng.choice([0.3, 0.45])
    uncertain = rng.sample(range(1, stations + 1), rng.choice([0, 1, rng.randint(1, stations)]))
    gammas = [None, None, *map(Fraction, ["1", "1", "1", "3/2", "2", "7/3", "3"])]
    off = tuple(part for part in ("task by task", "station types") if rng.random() < 0.2)
    return MarginQuestion(
        times=times,
        weights=weights,
        manual=rng.sample(tasks, rng.randint(0, count)),
        arcs=[arc for arc in combinations(tasks, 2) if rng.random() < density],
        rules=some_rules(rng, tasks, stations) if rng.random() < 0.4 else {},
        stations=stations,
        uncertain=tuple(sorted(uncertain)),
        gamma=rng.choice(gammas),
        capacity=Fraction(0),
        drift=Fraction(rng.randint(1, 20), rng.choice([1, 3, 10, 10])) + rng.choice([0, 0, _HAIR]),
        exactly=rng.random() < 0.15,
        off=off,
        forced=tuple(part for part in _FORCED if part not in off and rng.random() < 0.25),
    )


_HAIR = Fraction(1, 10**30)
_FORCED = ("deepening", "pauses", "depth first", "no closure", "pair relaxation", "task by task")


def check_margins(question):
    """Ask at the least capacity that suffices, a hair below it, and with room to spare."""
    try:
        line = question.line
    except stabrad.InputError:
        assert question.tightest is None
        return
    least, known = question.tightest or (Fraction(10**30), None)
    with switched(off=question.off, forced=question.forced):
        packer = Packer(line, rules=True, u_shaped=question.is_u)
        for capacity in (least * Fraction(5, 4), least, least - _HAIR / 1000):
            asked = attrs.evolve(question, capacity=Fraction(capacity))
            vars(asked)["line"] = line
            test = asked.test()
            found = packer.pack(
                line.times,
                Budget(),
                capacity=capacity,
                stations=asked.stations,
                accept=test,
                exactly=asked.exactly,
            )
            assert (found is not None) is (known is not None and capacity >= least)
            if found is not None:
                asked.check(found)
            is_in_kernel = not (question.is_u or isinstance(packer._backend, Fallback))
            if known is not None and least > 0 and is_in_kernel:
                _check_each_search(asked, known, capacity >= least)


def _check_each_search(question, known, is_feasible):
    """Ask each search alone for as many stations as the known balance has. Lead it along that."""
    from stabrad._search import _kernel

    line, count = question.line, len(known)
    bundles = Bundles(line.order, line.precedence, line.rules)
    [robust], _ = knapsacks_of(question.test(), bundles)
    sizes, room = robust.sizes(robust.ordinary), robust.size_capacity
    if max(sizes) > room:
        assert not is_feasible
        return
    rules = bundles.rules or StationRules((), ((),) * bundles.count, 0)
    pins = tuple((task, tuple(k for k in own if k <= count)) for task, own in rules.pins)
    graph = _kernel.Graph(
        bundles.count, bundles.arcs(), _kernel.Switches(question.off, question.forced)
    )
    homes = bundles.homes(known)
    loads = [[task for task, home in enumerate(homes) if home == k] for k in range(count)]
    knapsack = compile_knapsack(robust, robust.sizes(robust.uncertain))
    for staffed in (count, 0):
        everywhere = ((0, tuple(range(1, count + 1))),)
        asked = rules._replace(pins=pins or everywhere, staffed=staffed)
        compiled = _kernel.Rules(bundles.count, *asked)
        probe = _kernel.Probe(graph, sizes, room, count, b"", compiled, knapsack)
        probe.deepen(1, 0, [])
        names = COMPLETE + ["tasks front", "tasks back"] * probe.suits_task_by_task()
        answers = {name: probe.run(name, [], 10**10) for name in names}
        # An empty station may save a line that has no balance.
        may_gain = not staffed and (pins or question.uncertain)
        expected = is_feasible or bool(may_gain and answers["best front"][0])
        for name, (verdict, packing) in answers.items():
            assert verdict is expected, name
            if verdict:
                question.check(tuple(map(bundles.named, packing)), allows_gaps=not staffed)
        if is_feasible:
            probe.follow(loads)
            for name in names:
                assert list(map(sorted, probe.run(name, [], 10**10)[1])) == loads, name
