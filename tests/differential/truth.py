"""The oracle: it lists every balance, and looks at every rival in a box of times."""

import math
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

import oracle
from differential import definitions
from differential.simplex import maximum
from stabrad.plugin import Station


def number(given):
    return Fraction(str(given))


def at(function, times):
    return sum(factor * (1 if key is None else times[key]) for key, factor in function.items())


def _highest(function, box):
    return at(function, {key: box[key][function[key] > 0] for key in function if key is not None})


def _minus(one, other):
    return {key: factor for key in one | other if (factor := one.get(key, 0) - other.get(key, 0))}


class Box(dict):
    """The least and greatest value of each time. A budget is their centre, weights and total."""

    budget = None


class Truth:
    """One line under one problem."""

    def __init__(self, fields, problem, relative=False, admissible=None, gamma=None):
        self.gamma, self._given = gamma and number(gamma), (fields, problem, relative)
        self.assignment, _, objective = problem.partition("+")
        self.objective = objective or self.assignment
        self.line = line = SimpleNamespace(
            **{"tasks": list(fields["times"]), "max_crew": 1, "mix": None} | fields
        )
        if definitions.has_products(line):
            owned = definitions.product_times(line)
        elif self.objective in definitions.SEVERAL_TIMES:
            owned = definitions.SEVERAL_TIMES[self.objective](line)
        else:
            owned = {task: (task, number(time)) for task, time in line.times.items()}
        self.times = {key: time for key, (_, time) in owned.items()}
        weights = line.weights or {}
        self._owned = {
            key: (task, time if relative else number(weights.get(key, weights.get(task, 1))))
            for key, (task, time) in owned.items()
        }
        no_rules = {"together": [], "apart": [], "stations": {}, "kinds": {}, "max_kinds": None}
        rules = SimpleNamespace(**no_rules | (line.rules or {}))
        self.balances = [
            balance
            for balance in definitions.BALANCES[self.assignment](line)
            if oracle.obeys(rules, balance) and self.terms(balance)
        ]
        self.rivals = self.balances if admissible is None else admissible
        # Many balances differ only in the order of their stations.
        self._rivals = {
            frozenset(frozenset(each.items()) for each in terms + limits): (terms, limits)
            for terms, limits in ((self.terms(rival), self.limits(rival)) for rival in self.rivals)
        }.values()
        self.feasible = [rival for rival in self.rivals if not self.breaks(rival, self.box(0))]
        self.optimum = min(map(self.value, self.feasible), default=None)

    def without_pins(self):
        fields, *asked = self._given
        rules = fields["rules"] | {"stations": {}}
        return Truth(fields | {"rules": rules}, *asked, gamma=self.gamma)

    def written_out(self, balance):
        """Return a result's balance as `balances` has it."""
        key = self.line.tasks.index
        has_order = self.assignment in definitions.ORDER_MATTERS
        stations = [tuple(tasks if has_order else sorted(tasks, key=key)) for tasks in balance]
        if any(isinstance(station, Station) for station in balance):
            stations = map(Station, stations, map(definitions.crew, balance))
        is_short = self.assignment in definitions.MAY_BE_ABRIDGED
        return (
            *stations,
            *[()] * (self.line.stations - len(balance) if is_short else 0),
        )

    def identity(self, balance):
        """Return a key that is equal for two orders of interchangeable machines."""
        are_numbered = (self.line.rules or {}).get("stations") or self.line.uncertain_stations
        is_alike = self.assignment in definitions.INTERCHANGEABLE and not are_numbered
        if is_alike and self.objective not in definitions.TELL_STATIONS_APART:
            return frozenset(filter(None, balance))
        return balance

    def terms(self, balance):
        return definitions.TERMS[self.objective](self.line, balance)

    def limits(self, balance):
        if self.assignment not in definitions.WITHIN_TAKT:
            return []
        less_takt = {None: -number(self.line.cycle_time)}
        return [pace | less_takt for pace in definitions.paces(self.line, balance)]

    def value(self, balance, times=None):
        return max(at(term, times or self.times) for term in self.terms(balance))

    def weights(self, balance=()):
        """Return those of the times that drift while a balance is under study."""
        uncertain = getattr(self.line, "uncertain_stations", None) or ()
        own = [task for k, tasks in enumerate(balance, 1) if k in uncertain for task in tasks]
        manual = {*self.line.manual, *own}
        return {key: w for key, (task, w) in self._owned.items() if manual & {task, key}}

    def box(self, drift, balance=()):
        weights = self.weights(balance)
        reach = {key: drift * weights.get(key, 0) for key in self.times}
        box = Box({key: (max(0, t - reach[key]), t + reach[key]) for key, t in self.times.items()})
        if self.gamma and drift:
            box.budget = self.times, weights, self.gamma * drift
        return box

    def breaks(self, balance, box):
        near = (limit for limit in self.limits(balance) if _highest(limit, box) > 0)
        return any(_largest_minimum([limit], [], box) for limit in near)

    def margin(self, balance):
        def speed(limit):
            own = self.weights(balance)
            weights = sorted((own.get(key, 0) * limit[key] for key in limit), reverse=True)
            gamma = self.gamma or len(weights)
            return sum(weight * max(0, min(1, gamma - k)) for k, weight in enumerate(weights))

        speeds = [(limit, speed(limit)) for limit in self.limits(balance)]
        ends = [Fraction(-at(limit, self.times)) / speed for limit, speed in speeds if speed]
        return min(ends, default=math.inf) if speeds else None

    def holds(self, balance, box, tolerance):
        return not self.breaks(balance, box) and not any(self._leads(balance, box, tolerance))

    def regret(self, balance, box):
        return max(self._leads(balance, box, 0), default=0)

    def _leads(self, balance, box, beyond):
        """Yield ever larger leads of rivals, each feasible where it leads, above `beyond`."""
        for term in self.terms(balance):
            for its_terms, its_limits in self._rivals:
                gaps = [_minus(term, other) for other in its_terms]
                if any(_highest(gap, box) <= beyond for gap in gaps):
                    continue
                lead = _largest_minimum(gaps, its_limits, box)
                if lead is not None and lead > beyond:
                    yield (beyond := lead)


def _largest_minimum(gaps, limits, box):
    """Return the most that all gaps reach at one point within the limits, unless it is negative."""
    moving = [key for key, (low, high) in box.items() if low < high]
    lows = {key: low for key, (low, _) in box.items()}
    rows = [[*(-gap.get(key, 0) for key in moving), 1, at(gap, lows)] for gap in gaps]
    rows += [[*(limit.get(key, 0) for key in moving), 0, -at(limit, lows)] for limit in limits]
    rows += [[*(key == k for k in moving), 0, box[key][1] - box[key][0]] for key in moving]
    if getattr(box, "budget", None) is None:
        return maximum([0] * len(moving) + [1], rows)
    # One more variable for each time is at least its move, divided by its weight.
    centre, weights, total = box.budget
    rows = [[*[0] * len(moving), *row] for row in rows]
    for key, sign in product(moving, (1, -1)):
        own = [key == k for k in moving]
        spent, moved = [-weights[key] * x for x in own], [sign * x for x in own]
        rows.append([*spent, *moved, 0, sign * (centre[key] - lows[key])])
    rows.append([*[1] * len(moving), *[0] * len(moving), 0, total])
    return maximum([0] * 2 * len(moving) + [1], rows)
