import itertools
import math
import signal
import sys
import threading
from types import SimpleNamespace

import pytest

import stabrad
from lines import SAMPLE, hard_line, paper_line
from toys import without_search


@pytest.mark.parametrize("limit", [0, 0.2])
def test_a_time_limit_gives_a_balance_and_bounds(backend, limit):
    line = hard_line()
    result = stabrad.solve(line, "pcmax", time_limit=limit)
    assert result.status == "bounded"
    assert result.lower < result.upper == max(map(line.times.load, result.balance))


def test_lower_is_null_until_the_balance_is_proved_optimal(backend):
    line = hard_line()
    result = stabrad.radius(line, "pcmax", time_limit=0.3)
    assert (result.status, result.radius, result.lower) == ("bounded", None, None)
    assert stabrad.verify(line, result)


def test_a_share_of_an_unproved_optimum_is_never_exact():
    result = stabrad.radius(hard_line(), "pcmax", tolerance="900%", time_limit=0.3)
    assert result.status == "bounded"
    assert result.tolerance == 9 * result.objective


def test_enumeration_stops_too(add_plugin):
    line = stabrad.read(SAMPLE)
    result = stabrad.radius(line, add_plugin("plain", without_search("salbp2")), time_limit=0.2)
    assert (result.status, result.lower) == ("bounded", None)


@pytest.mark.parametrize("route", ["salbp2", "plain"])
def test_wherever_time_runs_out_the_bounds_are_true(add_plugin, monkeypatch, route):
    add_plugin("plain", without_search("salbp2"))
    line, balance = paper_line(), [[3, 4], [1, 6], [2, 5]]
    # A clock that ticks once at each look.
    ticking = SimpleNamespace(monotonic=itertools.count().__next__)
    monkeypatch.setattr("stabrad._engine.clock.time", ticking)
    monkeypatch.setattr("stabrad._model.budget.time", ticking)
    for limit in itertools.count():
        result = stabrad.radius(line, route, balance, time_limit=limit)
        assert (result.lower or 0) <= 1 <= result.upper
        assert (result.witness is None) == (result.upper == math.inf)
        assert stabrad.verify(line, result)
        if result.status == "exact":
            break
    assert limit > 3


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_carries_the_bounds(backend):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(stabrad.Interrupted) as caught:
            stabrad.solve(hard_line(), "pcmax", progress=lambda _: timer.ident or timer.start())
    finally:
        signal.signal(signal.SIGINT, previous)
    result = caught.value.result
    assert result.status == "bounded"
    assert result.lower < result.upper < math.inf


def test_the_library_prints_nothing(capfd):
    stabrad.radius(paper_line(), "salbp2", progress=lambda _: None)
    assert capfd.readouterr() == ("", "")
