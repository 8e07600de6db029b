"""`rebalance`: runs the exact search and the heuristics in turns, and states the steps found."""

from collections.abc import Iterable, Iterator
from functools import partial

import attrs

from stabrad._analyses.rebalancing.branch_and_bound import BranchAndBound
from stabrad._analyses.rebalancing.heuristics import Heuristics
from stabrad._analyses.rebalancing.improvements import Improvements
from stabrad._analyses.rebalancing.moves import Start
from stabrad._analyses.rebalancing.pareto_front import ParetoFront
from stabrad._analyses.rebalancing.side_constraints import SideConstraints
from stabrad._analyses.rebalancing.station_counts import StationCounts, first_balance, in_full
from stabrad._analyses.rebalancing.unrestricted import UnrestrictedOptimum
from stabrad._engine.clock import Clock, Listener, conclude
from stabrad._engine.oracle import DecisionOracle, bind
from stabrad._engine.rule_conflicts import rules_in_conflict
from stabrad._model.errors import InputError, excerpt
from stabrad._model.instance import Instance, with_balance, with_checked, without_pins
from stabrad._model.lines.crews import head_count, with_options, within_max_crew
from stabrad._model.numbers import Number, non_negative
from stabrad._model.options import switch
from stabrad._model.tasks import Balance, BalanceLike, Roster, name_some, station_name, the_stations
from stabrad._results.rebalance import RebalanceResult
from stabrad._results.results import Status
from stabrad._tuning import Moves, Rounds, TimeShares

FEW_MOVES = 3


def rebalance(
    instance: Instance,
    problem: str,
    balance: BalanceLike | None = None,
    max_moves: Number | None = None,
    relative: bool = False,
    time_limit: Number | None = None,
    *,
    gamma: Number | None = None,
    crews: Iterable[Number] | None = None,
    threads: Number = 1,
    progress: Listener | None = None,
) -> RebalanceResult:
    """Find the best balances within a few moves of the one in use.

    Balances rank by their objective, then by the larger takt margin if the problem has limits.
    Only tasks count as moves. On a line with crews, the people are dealt out anew at every step.

    Parameters
    ----------
    instance
        The line as it is now.
    problem
        The name of an installed plugin; ``stabrad plugins`` lists them.
    balance
        The balance in use; by default the instance's. It may be infeasible, break a rule or an
        arc, lack new tasks, or have another number of stations. If the instance has
        `station_names`, a pin stays with its station when others close or open.
    max_moves
        The most tasks that may change their station. By default three more than the fewest that
        give a feasible balance, and the search then ends after a fixed amount of work.
    relative
        Measure the takt margin as a share of each task's time.
    time_limit
        Seconds after which the best steps so far are returned, as ``"bounded"``.
    gamma
        For the takt margin, the most tasks of a station that run over in full at once.
    crews
        The number of people at each station of the balance in use.
    threads
        How many the search for the best balance of all may run.
    progress
        Called with a `Progress` whenever a number of moves is begun, or its objective falls.

    Raises
    ------
    InputError
        If there is no balance in use, or it names a task twice or one that the line lacks.
    Interrupted
        On Ctrl-C, with the result so far.
    """
    clock = Clock(time_limit, progress, threads=threads)
    instance = with_balance(instance, None)
    if balance is None and instance.balance is None:
        raise InputError("rebalancing starts from the balance in use: give --balance, or balance=")
    roster = Roster(instance.times)
    start = Start(instance.balance if balance is None else balance, roster)
    staffed = start.balance if crews is None else with_options(start.balance, crews)
    start = Start(within_max_crew(staffed, instance.max_crew), roster)
    bare = with_checked(instance, balance=None)
    oracle = _bind(bare, problem, head_count(start.balance), clock, gamma)
    if _do_pins_follow(line := oracle.problem.instance, len(start.balance)):
        start = Start(start.balance, roster, line.rules.stations)
        oracle = bind(without_pins(line), problem, None, None, clock, gamma)
    job = _Rebalancing(oracle, start, _most(max_moves), switch(relative, "relative"), clock)
    return conclude(job.work, job.answer)


def first_step(
    line: Instance,
    problem: str,
    start: Balance,
    known: Iterable[Balance],
    work: int,
    clock: Clock,
    relative: bool,
    gamma: Number | None,
) -> RebalanceResult:
    """Seek the fewest moves that give any feasible balance, within a bounded `work`.

    The `known` balances are feasible. The result's one step need not be the best for its moves.
    Pins count places in the line.
    """
    oracle = bind(line, problem, None, None, clock, gamma)
    job = _Rebalancing(oracle, Start(start, oracle.problem.roster), None, relative, clock)
    return conclude(partial(job.seek_first_step, known, work), job.first_step)


def _do_pins_follow(line: Instance, in_use: int) -> bool:
    """Tell whether pins name stations that are in use, and whose places may change."""
    pinned = [number for numbers in line.rules.stations.values() for number in numbers]
    is_named = len(line.station_names) == in_use and 0 < max(pinned, default=0) <= in_use
    return is_named and (line.stations != in_use or line.max_crew > 1)


def _most(max_moves: Number | None) -> int | None:
    if max_moves is None:
        return None
    if (most := non_negative(max_moves, "the number of moves")).denominator > 1:
        raise InputError(f"the number of moves is {excerpt(max_moves)}, but must be whole")
    return int(most)


def _bind(
    bare: Instance, problem: str, stations: int, clock: Clock, gamma: Number | None
) -> DecisionOracle:
    """Bind a line without its start, which gives the stations only to a problem that needs them."""
    try:
        return bind(bare, problem, None, None, clock, gamma)
    except InputError:
        if bare.stations is not None:
            raise
    return bind(with_checked(bare, stations=stations), problem, None, None, clock, gamma)


class _Rebalancing:
    def __init__(
        self, oracle: DecisionOracle, start: Start, most: int | None, relative: bool, clock: Clock
    ) -> None:
        self._oracle, self._problem, self._start = oracle, oracle.problem, start
        self._most, self._relative, self._clock = most, relative, clock
        self._front = ParetoFront(self._problem, oracle.ball(relative), start)
        self._unrestricted: UnrestrictedOptimum | None = None
        self._proved, self._beyond_first, self._turns = -1, FEW_MOVES, Moves.turns_by_default
        self._turn = Moves.turn
        self._notes: tuple[str, ...] = ()
        self._fault = self._fault_of_start()
        if self._fault is None:
            stations = self._problem.instance.stations or 0
            self._front.keep(in_full(self._problem, start.balance, stations))
        if self._front.staffing.options and not start.new:
            self._front.offer_tasks(start.balance)

    @property
    def _reach(self) -> int:
        """The most moves of a step. By default it shrinks as nearer balances are found."""
        if self._most is not None:
            return self._most
        points = self._front.points
        return points[0].moves + self._beyond_first if points else len(self._start.home)

    @property
    def _is_done(self) -> bool:
        if self._proved >= min(self._reach, len(self._start.home)):
            return True
        return bool(
            self._unrestricted and self._unrestricted.is_reached(self._front.within(self._proved))
        )

    def seek_first_step(self, known: Iterable[Balance], work: int) -> None:
        # To prove the fewest moves, it is enough to refute one fewer.
        self._beyond_first, self._turns, self._turn = -1, 1, work
        for balance in known:
            self._front.keep(balance)
        self.work()

    def first_step(self) -> RebalanceResult:
        steps = tuple(map(self._front.step, self._front.points[:1]))
        return attrs.evolve(
            self.answer(),
            status="bounded",
            notes=self._problem.notes,
            steps=steps,
            max_moves=steps[0].moves if steps else len(self._start.home),
            proved_moves=self._proved if self._proved >= 0 else None,
            best=None,
            best_is_proved=False,
        )

    def work(self) -> None:
        problem, front, clock = self._problem, self._front, self._clock
        sample = first_balance(
            problem, partial(clock.budget(Rounds.first_steps).spend, Rounds.steps_per_balance)
        )
        improvements = Improvements(problem, front.ball, sample)
        self._unrestricted = unrestricted = UnrestrictedOptimum(self._oracle, front, improvements)
        wants_best = self._beyond_first >= 0
        if wants_best:
            unrestricted.improve(clock.share(TimeShares.unrestricted_optimum), Rounds.first_steps)
        samples = filter(None, [sample, *(point.balance for point in front.points)])
        constraints, counts = (
            SideConstraints(problem, self._start, clock.check),
            StationCounts(problem, samples),
        )
        exact = self._prove(
            BranchAndBound(front, constraints, improvements, counts, unrestricted.is_reached)
        )
        heuristics = Heuristics(front, constraints, improvements, counts)
        repairs = heuristics.repairs(self._open_moves)
        others = heuristics.forever(self._open_moves)
        turns, next_try = 0, Moves.unrestricted_growth
        while not self._is_done:
            self._take_turn(exact)
            turns += 1
            if turns == next_try and wants_best and not self._is_done:
                self._improve_unrestricted(unrestricted, Rounds.first_steps * turns)
                next_try *= Moves.unrestricted_growth
            # Heuristics soon stop gaining, so the exact search gets ever more of the time.
            if not self._is_done and (turns <= Moves.turns_by_default or turns % 4 == 0):
                self._take_turn(repairs)
                self._take_turn(others)
            if self._most is None and turns >= self._turns and front.points:
                return
        if unrestricted.is_hopeless:
            self._notes = rules_in_conflict(problem, clock)
        elif wants_best and (self._most is None or not front.points):
            self._improve_unrestricted(
                unrestricted, Rounds.first_steps * Moves.unrestricted_growth**2
            )

    def _improve_unrestricted(self, unrestricted: UnrestrictedOptimum, steps: int) -> None:
        if not unrestricted.is_reached(self._front.within(len(self._start.home))):
            unrestricted.improve(self._clock.share(TimeShares.unrestricted_optimum), steps)

    def _open_moves(self) -> range:
        last = min(self._reach, len(self._start.home))
        return range(min(self._proved + 1, last), last + 1)

    def _prove(self, exact: BranchAndBound) -> Iterator[int]:
        while not self._is_done:
            yield from exact.level(self._proved + 1)
            self._proved += 1

    def _take_turn(self, task: Iterator[int]) -> None:
        clock, left = self._clock, self._turn
        for work in task:
            clock.check()
            if self._beyond_first < 0 and self._is_done:
                return
            if clock.reports_progress:
                moves = self._proved + 1
                point = self._front.within(moves)
                stage = f"objective within {moves} move{'s' * (moves != 1)}"
                clock.report(stage, None, point.objective if point else None)
            if (left := left - work) <= 0:
                return

    def _fault_of_start(self) -> str | None:
        problem, start = self._problem, self._start
        if start.new:
            return f"the balance lacks task{'s'[: len(start.new) - 1]} {name_some(start.new)}"
        try:
            problem.check(start.balance)
        except InputError as error:
            return str(error)
        for task in (
            task for task, allowed in start.pins.items() if start.home[task] not in allowed
        ):
            return f"task {task} is not at a station that it is pinned to"
        broken = (each for each in problem.limits(start.balance) if each.at(problem.times) > 0)
        over = list(dict.fromkeys(problem.station_of(each, start.balance) for each in broken))
        if None in over:
            return "the balance breaks a limit"
        names = [station_name(problem.instance.station_names, k) for k in over if k]
        return f"{the_stations(names)} {'are' if over[1:] else 'is'} overloaded" if over else None

    def answer(self) -> RebalanceResult:
        front, reach, is_done = self._front, self._reach, self._is_done
        steps = tuple(front.step(point) for point in front.points if point.moves <= reach)
        best = front.points[-1] if front.points else None
        is_best = self._unrestricted is not None and self._unrestricted.is_reached(best)
        status: Status = "bounded" if not is_done else "exact" if steps else "infeasible"
        settings = self._oracle.settings(self._relative, self._notes + self._choice())
        if pins := {t: tuple(sorted(k + 1 for k in ks)) for t, ks in self._start.pins.items()}:
            settings["rules"] = attrs.evolve(settings["rules"], stations=pins)
        return RebalanceResult(
            **settings,
            pins_follow=bool(pins),
            status=status,
            steps=steps,
            max_moves=reach,
            proved_moves=reach if is_done else self._proved if self._proved >= 0 else None,
            best=None if best is None else front.step(best),
            best_is_proved=is_best or self._proved >= len(self._start.home),
            start=self._start.balance,
            start_fault=self._fault,
            relative=self._relative,
        )

    def _choice(self) -> tuple[str, ...]:
        points = self._front.points
        if self._most is not None or not points:
            return ()
        why = f", which is {FEW_MOVES} more than the first step needs" if points[0].moves else ""
        return (f"No number of moves was given, so up to {self._reach} are tried{why}.",)
