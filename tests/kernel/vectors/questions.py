"""Questions with crews and several products, answered by a program over subsets."""

import random
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, pairwise

import attrs

import stabrad
from kernel.checks import COMPLETE
from kernel.margins import obeys, some_rules
from stabrad._model.budget import Budget
from stabrad._model.lines.time_names import time_key
from stabrad._model.tasks import Station, crew_of
from stabrad._model.timing import Timing
from stabrad._search.kernel import Kernel, compile_vectors
from stabrad._search.packer import Packer
from stabrad._search.robust.margin_test import MarginTest
from stabrad._search.station_rules import StationRules
from stabrad._search.switches import switched
from stabrad._search.vectors.limits import Limits
from stabrad._search.vectors.question import VectorQuestion

_HAIR = Fraction(1, 10**30)
_FORCED = ("deepening", "pauses", "depth first", "no closure", "pair relaxation", "annealing")


@attrs.frozen(slots=False)
class VectorCase:
    """Tasks count from 1, in a topological order. Without a `drift` there is no margin test."""

    times: dict[int, dict[str, int]]
    mix: dict[str, int] | None
    arcs: list[tuple[int, int]]
    rules: dict
    people: int
    max_crew: int
    exactly: bool
    weights: dict[int, dict[str, int]]
    manual: list[int]
    uncertain: tuple[int, ...] = ()
    gamma: Fraction | None = None
    drift: Fraction = Fraction(0)
    refused: tuple[tuple[int, int], ...] = ()
    """Pairs of a task and a crew that a plugin's own test keeps apart."""
    off: tuple[str, ...] = ()
    forced: tuple[str, ...] = ()

    @cached_property
    def products(self):
        return sorted({product for own in self.times.values() for product in own})

    @cached_property
    def line(self):
        times = self.times if self.products != [""] else {t: x[""] for t, x in self.times.items()}
        return stabrad.Instance(
            times, self.arcs, rules=self.rules, max_crew=self.max_crew, mix=self.mix
        )

    @cached_property
    def keyed_times(self):
        return Timing.of(self.line, self.line.product_times).times

    def accept(self, pace):
        if self.refused:
            return lambda load: all((task, crew_of(load)) not in self.refused for task in load)
        if not self.drift:
            return None

        def weights(tasks):
            pairs = [(task, *pair) for task in tasks for pair in self.weights[task].items()]
            return {time_key(task, name) if name else task: w for task, name, w in pairs}

        return MarginTest(
            instance=self.line,
            times=self.keyed_times,
            capacity=pace,
            drift=self.drift,
            weights=weights(self.manual),
            uncertain_weights=weights(self.times),
            scale=1,
            gamma=self.gamma,
            uncertain_stations=self.uncertain,
        )

    def need(self, load, is_uncertain):
        """Return the largest load at the worst drift, which goes to the heaviest times first."""
        mixes = [self.mix] if self.mix else [{product: 1} for product in self.products]
        needs = []
        for mix in mixes:
            own = [(t, name) for t in load for name in mix if name in self.times[t]]
            total = sum(self.times[t][name] * mix[name] for t, name in own)
            moving = [(t, name) for t, name in own if is_uncertain or t in self.manual]
            left = self.gamma or len(own)
            for rise in sorted((self.weights[t][x] * mix[x] for t, x in moving), reverse=True):
                total += min(left, 1) * self.drift * rise
                left -= min(left, 1)
            needs.append(Fraction(total, sum(mix.values())))
        return max(needs)

    def allows(self, load, crew):
        return all((task, crew) not in self.refused for task in load)

    @cached_property
    def tightest(self):
        """Return the least pace of any balance, and that balance; or None."""
        closed, need = [frozenset()], cache(self.need)
        for task in self.times:
            before = {a for a, b in self.arcs if b == task}
            closed += [done | {task} for done in closed if before <= done]
        reached, ends, crews = {(frozenset(), 0): (0, ())}, [], range(1, self.max_crew + 1)
        for number in range(1, len(self.times) + 1):
            grown = {}
            for (done, heads), (worst, stations) in reached.items():
                for more in closed:
                    if not (done < more and obeys(self.rules, load := more - done, number)):
                        continue
                    for crew in crews[: self.people - heads]:
                        pace = max(worst, need(load, number in self.uncertain) / crew)
                        best = grown.get((more, heads + crew))
                        if (best is None or pace < best[0]) and self.allows(load, crew):
                            station = Station(sorted(load), crew)
                            grown[more, heads + crew] = pace, (*stations, station)
            reached = grown
            counts = [self.people] if self.exactly else range(self.people + 1)
            ends += filter(None, (reached.get((closed[-1], heads)) for heads in counts))
        return min(ends, key=lambda end: end[0], default=None)

    def check(self, balance, pace):
        home = {task: k for k, load in enumerate(balance) for task in load}
        assert sorted(task for load in balance for task in load) == list(self.times)
        assert all(home[before] <= home[after] for before, after in self.arcs)
        heads = sum(map(crew_of, balance))
        assert heads == self.people if self.exactly else heads <= self.people
        for number, load in enumerate(balance, 1):
            need = self.need(load, number in self.uncertain)
            crews = range(1, self.max_crew + 1)
            able = [crew for crew in crews if need <= crew * pace and self.allows(load, crew)]
            assert load
            assert isinstance(load, Station) is (self.max_crew > 1)
            assert obeys(self.rules, load, number)
            assert crew_of(load) in (able if self.exactly else able[:1])


def draw_vectors(rng: random.Random, most_tasks=9):
    count = rng.randint(3, most_tasks)
    tasks, max_crew = list(range(1, count + 1)), rng.choice([1, 1, 2, 2, 3, 4])
    products = rng.choice(["AB", "ABC", "AB", [""], [""], [""]][: 3 if max_crew == 1 else 6])
    scale, longest = rng.choice([1, 1, 1, 10**20]), rng.choice([3, 9, 40])
    needed = {t: [x for x in products if t == 1 or not x or rng.random() < 0.8] for t in tasks}

    def numbers(most):
        return {
            task: {name: rng.randint(0, most) * scale + rng.randint(0, 1) for name in needed[task]}
            for task in tasks
        }

    times, people = numbers(longest), rng.randint(2, min(7, count * max_crew))
    density = rng.choice([0, 0.1, 0.3]) if count < 7 else rng.choice([0.3, 0.45])
    has_mix = len(products) > 1 and rng.random() < 0.2
    case = VectorCase(
        times=times,
        mix={name: rng.randint(1, 4) for name in products} if has_mix else None,
        arcs=[arc for arc in combinations(tasks, 2) if rng.random() < density],
        rules=some_rules(rng, tasks, min(4, people)) if rng.random() < 0.4 else {},
        people=people,
        max_crew=max_crew,
        exactly=rng.random() < 0.4,
        weights=rng.choice([times, numbers(0), numbers(4)]),
        manual=rng.sample(tasks, rng.randint(0, count)),
        forced=tuple(part for part in _FORCED if rng.random() < 0.25),
    )
    if (kind := rng.random()) < 0.15:
        refused = {(rng.choice(tasks), rng.randint(1, max_crew + 1)) for _ in range(3)}
        return attrs.evolve(case, refused=tuple(sorted(refused)))
    if kind < 0.6:
        return case
    return attrs.evolve(
        case,
        uncertain=tuple(sorted(rng.sample(range(1, 5), rng.choice([0, 0, 1, 2])))),
        gamma=rng.choice([None, *map(Fraction, ["1", "1", "3/2", "2", "7/3"])]),
        drift=Fraction(rng.randint(1, 20), rng.choice([1, 3, 10])) + rng.choice([0, 0, _HAIR]),
    )


def check_vectors(case):
    """Ask at the least pace that suffices, a hair below it, and with room to spare."""
    try:
        line = case.line
    except stabrad.InputError:
        assert case.tightest is None
        return
    least, known = case.tightest or (Fraction(10**30), None)
    with switched(off=case.off, forced=case.forced):
        packer = Packer(line, rules=True, crews=True, products=True)
        for pace in (least * Fraction(5, 4), least, least - _HAIR / 1000):
            found = packer.pack(
                case.keyed_times,
                Budget(),
                capacity=pace,
                stations=case.people,
                accept=case.accept(pace),
                exactly=case.exactly,
            )
            assert (found is not None) is (known is not None and pace >= least)
            if found is not None:
                case.check(found, pace)
            if known and least > 0 and not case.refused and isinstance(packer._backend, Kernel):
                _check_each_search(case, packer, pace)


def _check_each_search(case, packer, pace):
    """Ask each search alone for what the known balance has. Then lead it along that balance."""
    (least, known), bundles, times = case.tightest, packer._bundles, case.keyed_times
    by_load = packer._products.totals(times) if packer._products else [times]
    limits = Limits.at(by_load, pace, bundles, case.max_crew, case.accept(pace))
    if limits.has_too_long_task:
        assert pace < least
        return
    count, crews = len(known), list(map(crew_of, known))
    rules = bundles.rules or StationRules((), ((),) * bundles.count, 0)
    pins = tuple((task, tuple(k for k in own if k <= count)) for task, own in rules.pins)
    variants = [rules._replace(pins=pins, staffed=count)]
    # With fewer stations, or with gaps, a line may have balances that the program does not allow.
    if not (pins or case.uncertain or case.exactly):
        variants += [bundles.rules, rules._replace(pins=((0, tuple(range(1, count + 1))),))]
    for asked in variants:
        question = VectorQuestion(limits, sum(crews), count, asked)
        instance = compile_vectors(packer._backend.graph, question)
        answers = {name: instance.run_alone(name) for name in _searches(instance)}
        if found := instance.anneal(2000):
            answers["annealing"] = found
        for name, found in answers.items():
            assert (found is not None) is (pace >= least), name
            home = {task: k for k, load in enumerate(found or ()) for task in load}
            assert not found or all(home[a] <= home[b] for a, b in bundles.arcs()), name
            needed = [limits.least_crew(load, k) for k, load in enumerate(found or (), 1) if load]
            assert sum(needed) <= sum(crews), name
            assert max(needed, default=1) <= case.max_crew, name
        if pace >= least:
            _follow(instance, bundles, known)


def _searches(instance):
    return [name for name in COMPLETE if "front" in name or instance.can_fill_from_back()]


def _follow(instance, bundles, known):
    """Lead each search along a balance, and then the portfolio with its relaxation."""
    from stabrad._search import _kernel

    homes = bundles.homes(known)
    loads = [[task for task, home in enumerate(homes) if home == k] for k in range(len(known))]
    instance.follow(loads, list(map(crew_of, known)))
    for name in _searches(instance):
        assert list(map(sorted, instance.run_alone(name))) == loads, name
    search = _kernel.VectorSearch(instance, 10**8, _kernel.NO_DIRECTION)
    search.deepen()
    assert search.run(10**10, 1)


@attrs.frozen
class PlantedCase:
    """A line too long for the program, and a balance of it with little or no idle time."""

    times: dict[int, dict[str, int]]
    arcs: list[tuple[int, int]]
    known: list[Station]
    pace: Fraction
    forced: tuple[str, ...]


def draw_planted(rng: random.Random, most_stations=25):
    max_crew, scale = rng.choice([1, 1, 2, 3, 5]), rng.choice([1, 1, 1, 10**20 + 1])
    products = "ABCD"[: rng.randint(1 + (max_crew == 1), 4)]
    pace, idle = Fraction(rng.randint(20, 900) * scale, max_crew), rng.choice([0, 0, 2])
    times, known, most_tasks = {}, [], rng.choice([2, 3, 8])
    for _ in range(rng.randint(2, most_stations)):
        tasks = range(len(times) + 1, len(times) + 1 + rng.randint(1, most_tasks))
        known.append(Station(tasks, crew := rng.randint(1, max_crew)))
        times |= {task: {} for task in tasks}
        for product in products:
            load = int(crew * pace) - rng.randint(0, idle)
            cuts = [0, *sorted(rng.randint(0, load) for _ in tasks[1:]), load]
            for task, (start, end) in zip(tasks, pairwise(cuts), strict=True):
                times[task][product] = end - start
    density, reach = rng.choice([0, 0.05, 0.3]), rng.choice([3, 12])
    arcs = [(a, b) for a, b in combinations(times, 2) if b - a <= reach and rng.random() < density]
    return PlantedCase(times, arcs, known, pace, tuple(x for x in _FORCED if rng.random() < 0.25))


def check_planted(case):
    """See that no bound or window excludes the known balance."""
    crews = list(map(crew_of, case.known))
    line = stabrad.Instance(case.times, case.arcs, max_crew=max(crews))
    with switched(forced=case.forced):
        packer = Packer(line, crews=True, products=True)
        by_load = packer._products.totals(Timing.of(line, line.product_times).times)
        limits = Limits.at(by_load, case.pace, packer._bundles, line.max_crew, None)
        question = VectorQuestion(limits, sum(crews), min(sum(crews), len(line.tasks)), None)
        _follow(compile_vectors(packer._backend.graph, question), packer._bundles, case.known)
