import math
import random
import threading
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given

from lines import hard_line, lines
from stabrad import InputError, Instance
from stabrad._model.budget import OutOfSteps
from stabrad.plugin import Budget, Packer, check_line


def fewest_stations(line, capacity):
    """Solve by dynamic programming over task sets, adding one task at a time."""
    before = {task: {a for a, b in line.precedence if b == task} for task in line.tasks}
    units, room = line.times.units, math.floor(capacity * line.times.scale)

    @cache
    def best(done):
        options = []
        for last in done:
            if not any(last in before[task] for task in done):
                stations, load = best(done - {last})
                fits = load + units[last] <= room
                options.append(
                    (stations, load + units[last]) if fits else (stations + 1, units[last])
                )
        return min(options, default=(1, 0))

    return best(frozenset(line.tasks))[0]


def check_packing(line, capacity, stations, packing):
    check_line(line, packing)
    assert sorted(task for load in packing for task in load) == sorted(line.tasks)
    assert len(packing) <= stations
    assert max(map(line.times.load, packing)) <= capacity


def check_against_dynamic_program(line):
    rng, packer, times = (
        random.Random(len(line.precedence)),
        Packer(line),
        list(line.times.values()),
    )
    for size in (2, 3, 4):
        # A capacity on, or one unit under, a sum of times is where rounding would show.
        tight = sum(rng.sample(times, size)) - Fraction(rng.randint(0, 1), line.times.scale)
        capacity = max(tight, *times)
        fewest = fewest_stations(line, capacity)
        packing = packer.pack(line.times, Budget(), capacity=capacity, stations=fewest)
        check_packing(line, capacity, fewest, packing)
        assert packer.pack(line.times, Budget(), capacity=capacity, stations=fewest - 1) is None


@given(line=lines("salbp2", fewest=6, most=12))
def test_verdicts_match_a_dynamic_program(backend, line):
    check_against_dynamic_program(line)


@given(line=lines("salbp2", fewest=6, most=12))
def test_verdicts_hold_with_no_memory_to_spare(backend, monkeypatch, line):
    monkeypatch.setattr("stabrad._tuning.Packing.share_for_states", 0)
    check_against_dynamic_program(line)


@given(line=lines("salbp2", fewest=14, most=22))
def test_kernel_and_fallback_agree_on_longer_lines(kernel, monkeypatch, line):
    capacity = max(*line.times.values(), line.times.load(line.tasks) * Fraction(102, 500))
    verdicts = []
    for search in ("kernel", "python"):
        monkeypatch.setenv("STABRAD_SEARCH", search)
        packer = Packer(line)
        packings = [
            packer.pack(line.times, Budget(), capacity=capacity, stations=m) for m in (5, 6)
        ]
        verdicts.append([packing is None for packing in packings])
    assert verdicts[0] == verdicts[1]


@pytest.mark.parametrize("pairs", [33, 65, 1100])
def test_any_number_of_tasks(backend, pairs):
    # Only a 6 and a 4 fill a station, and the order given never pairs them.
    line = Instance([6] * pairs + [4] * pairs, [(i, i + 1) for i in range(1, pairs)])
    packing = Packer(line).pack(line.times, Budget(), capacity=Fraction(10), stations=pairs)
    check_packing(line, 10, pairs, packing)


def test_steps_run_out(backend):
    line = hard_line()
    capacity = line.times.load(line.tasks) / 7 + 1
    with pytest.raises(OutOfSteps):
        Packer(line).pack(line.times, Budget(steps=500_000), capacity=capacity, stations=7)


def test_the_kernel_releases_the_gil(kernel):
    from stabrad._search import _kernel

    times = [time >> 62 for time in hard_line().times.units.values()]
    search = _kernel.Search(
        _kernel.Graph(90, [], _kernel.Switches([], [])),
        times,
        sum(times) // 7 + 1,
        7,
        b"",
        10**8,
        _kernel.NO_DIRECTION,
    )
    worker = threading.Thread(target=search.run, args=(30_000_000, 1))
    worker.start()
    turns = 0
    while worker.is_alive():
        worker.join(0.0001)
        turns += 1
    assert turns > 10


def test_the_kernel_refuses_numbers_that_could_overflow(kernel):
    from stabrad._search import _kernel

    with pytest.raises(ValueError, match="out of range"):
        _kernel.Search(
            _kernel.Graph(2, [], _kernel.Switches([], [])),
            [1, 1],
            2**_kernel.CAPACITY_BITS,
            1,
            b"",
            10**6,
            0,
        )


@pytest.mark.parametrize("name", ["STABRAD_SEARCH", "STABRAD_MEMORY_MB"])
def test_a_bad_setting_is_named(monkeypatch, name):
    monkeypatch.setenv(name, "plenty")
    line = Instance([6, 6, 4, 4])
    with pytest.raises(InputError, match=name):
        Packer(line).pack(line.times, Budget(), capacity=Fraction(10), stations=2)


def test_times_and_capacity_may_be_plain_numbers(backend):
    packer, times = Packer(Instance([1, 1, 1])), {1: 0.1, 2: "1/5", 3: Fraction(3, 10)}
    assert sorted(packer.pack(times, Budget(), capacity=0.3, stations=2)) == [(1, 2), (3,)]
    assert packer.pack(times, Budget(), capacity=0.29, stations=3) is None
    with pytest.raises(InputError, match="none for task 3"):
        packer.pack({1: 1, 2: 1}, Budget())
    with pytest.raises(InputError, match="must map tasks to numbers"):
        packer.pack([1, 1, 1], Budget())
