"""What the kernel adds for hard questions must be of use, and lose no packing."""

import random
from fractions import Fraction
from itertools import combinations

import pytest

import stabrad
from lines import hard_line
from stabrad import Instance, solve
from stabrad._model.ball import DriftBall
from stabrad._model.budget import OutOfSteps
from stabrad._model.timing import Timing
from stabrad._search.grid import NO_GRID, find_grid
from stabrad._search.paused import Paused, PausedSearches
from stabrad._search.switches import switched
from stabrad.plugin import Budget, Packer


def hahn_schedule(shared):
    line = stabrad.read(shared / "data" / "scholl" / "HAHN.IN2", stations=6)
    machines = [[2, 14, 42], [10, 15, 19], [1, 8, 9], [32, 38, 52, 53]]
    machines.append([3, 4, 16, 17, 26, 27, 33, 40, 45, 46, 47, 51])
    return line, [*machines, [job for job in line.tasks if not any(job in m for m in machines)]]


def test_a_rival_with_less_than_one_unit_to_spare_is_found(kernel, shared):
    line, schedule = hahn_schedule(shared)
    regret = stabrad.regret(line, "pcmax", schedule, "1/84", relative=True)
    assert stabrad.verify(line, regret)
    assert regret.regret == Fraction(327, 7) > Fraction(3923, 84)


def test_a_bound_that_rests_on_a_lost_packing_is_refuted(kernel, shared):
    line, schedule = hahn_schedule(shared)
    stored = stabrad.radius(line, "pcmax", schedule, "3923/84", True, time_limit=0).to_dict()
    verification = stabrad.verify(line, stored | {"lower": "1/84"}, lower=True)
    assert verification.lower == "refuted"


def tight_question(seed):
    rng = random.Random(seed)
    arcs = [arc for arc in combinations(range(1, 61), 2) if rng.random() < 0.08]
    line = Instance([rng.randint(1, 900) for _ in range(60)], arcs)
    return line, {"capacity": line.times.load(line.tasks) / 14 + 4, "stations": 14}


@pytest.mark.parametrize("seed", range(6))
def test_threads_and_pauses_change_no_packing(kernel, seed):
    line, question = tight_question(seed)
    alone = Packer(line).pack(line.times, Budget(), **question)
    for threads in (2, 5):
        assert Packer(line).pack(line.times, Budget(threads=threads), **question) == alone
    packer = Packer(line)
    for steps in range(100_000, 10**9, 300_000):
        try:
            resumed = packer.pack(line.times, Budget(steps=steps), **question)
        except OutOfSteps:
            continue
        break
    assert resumed == alone


@pytest.mark.parametrize("variant", ["u_shaped", "crews", "products"])
def test_threads_change_no_packing_of_a_variant(kernel, variant):
    rng = random.Random(0)
    arcs = [arc for arc in combinations(range(1, 31), 2) if rng.random() < 0.15]
    times = [{"A": rng.randint(1, 900), "B": rng.randint(1, 900)} for _ in range(30)]
    line = Instance(times, arcs, max_crew=3)
    keyed = Timing.of(line, line.product_times).times if variant == "products" else line.times

    def tighter_and_tighter(threads):
        packer, found = Packer(line, **{variant: True}), []
        for capacity in range(2600, 0, -15):
            found.append(packer.pack(keyed, Budget(threads=threads), capacity=capacity, stations=8))
            if found[-1] is None:
                break
        return found

    with switched(forced=["deepening"]):
        alone = tighter_and_tighter(1)
        assert alone[0] is not None
        assert tighter_and_tighter(3) == alone


def test_a_question_asked_again_goes_on_where_it_stopped(kernel):
    class Counting(Budget):
        def spend(self, steps=0):
            calls.append(steps)
            super().spend(steps)

    line, calls = hard_line(), []
    packer, capacity = Packer(line), line.times.load(line.tasks) / 7 + 1
    for _ in range(2):
        calls.clear()
        with pytest.raises(OutOfSteps):
            packer.pack(line.times, Counting(steps=800_000), capacity=capacity, stations=7)
    assert len(calls) == 1


def test_sparse_sums_refute_what_no_search_could(kernel):
    # Every load is at most 2/100 above a whole number, so no station can use its last 97/100.
    rng = random.Random(0)
    line = Instance([rng.randint(1, 50) for _ in range(200)], manual=[1, 2])
    times = DriftBall(Timing.of(line), relative=False).corner(Fraction(1, 100), raised=[1, 2])
    total, stations = line.times.load(line.tasks), 40
    capacity = total // stations + Fraction(99, 100)
    assert total % stations
    assert stations * capacity > times.load(line.tasks)
    assert (
        Packer(line).pack(times, Budget(steps=10**6), capacity=capacity, stations=stations) is None
    )


def test_long_tasks_that_cannot_pair_are_counted(kernel):
    # Each long task needs a station, and no task of middling length fits beside one.
    rng = random.Random(0)
    times = [rng.randint(620, 700) for _ in range(30)] + [rng.randint(390, 490) for _ in range(41)]
    line = Instance(times, [(task, task + 7) for task in range(1, 30, 3)], cycle_time=1000)
    assert solve(line, "salbp1").objective == 30 + 21


@pytest.mark.parametrize("machines", [3, 150])
@pytest.mark.parametrize("sizes", [[170, 411, 1003], range(1, 101)], ids=["three", "hundred"])
def test_many_jobs_are_packed_as_tightly_as_planted(kernel, machines, sizes):
    rng = random.Random(machines)
    own = rng.choices(sizes, k=21_000 // machines)
    times = rng.sample(own * machines, 21_000)
    result = solve(Instance(times, stations=machines), "pcmax")
    assert (result.status, result.objective) == ("exact", sum(own))
    assert max(sum(times[job - 1] for job in jobs) for jobs in result.balance) == sum(own)


def test_the_grid_gives_back_the_times():
    nominal, times = [10, 20, 5, 35], [4 * 10 + 3, 4 * 20 - 6, 0, 4 * 35]
    assert find_grid(times, nominal, Fraction(4)) == (20, 3, [1, -2, 0, 0])
    assert find_grid([40, 80, 20, 140], nominal, Fraction(4)) == (20, 0, ())
    assert find_grid([38, 84, 19, 133], nominal, Fraction(4)) == (19, 8, [0, 1, 0, 0])
    assert find_grid(times, nominal, Fraction(4, 3)) == NO_GRID


def test_the_waiting_room_keeps_the_most_work_that_fits():
    room, other = PausedSearches(100), PausedSearches(100)
    for name, spent, size in [("small", 1, 40), ("long", 9, 70), ("huge", 99, 101), ("new", 2, 30)]:
        room.keep(name, Paused(None, spent, size))
    assert [name for name in ("small", "huge", "new") if room.take(name)] == ["new"]
    other.keep("its own", Paused(None, 1, 1))
    assert room.take("long") is None
