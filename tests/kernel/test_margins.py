"""Packing with gamma and uncertain stations, against a program over subsets."""

import random
from fractions import Fraction

import pytest

import stabrad
from kernel.margins import check_margins, draw_margins
from kernel.questions import EXAMPLES
from soak import pasteable
from stabrad._search.packer import Packer


def check_some(name, count, most_tasks):
    for seed in range(count):
        question = draw_margins(random.Random(f"{name} {seed}"), most_tasks)
        with pasteable(check_margins, question):
            check_margins(question)


@pytest.mark.parametrize("batch", range(3))
def test_the_kernel_gives_the_verdicts_of_the_program(kernel, batch):
    check_some(batch, 3 * EXAMPLES, 12)


def test_so_does_the_fallback(monkeypatch):
    monkeypatch.setenv("STABRAD_SEARCH", "python")
    check_some("fallback", 4 * EXAMPLES, 9)


def test_no_station_stays_empty_to_let_a_task_pass_an_uncertain_one():
    def margin(times):
        arcs = [(task, task + 1) for task in range(1, len(times))]
        line = stabrad.Instance(
            times, precedence=arcs, manual=[], stations=3, cycle_time=10, uncertain_stations=[2]
        )
        return stabrad.most_stable(line, "salbpf").lower

    assert margin([9, 8]) == 2
    assert margin([9, 3, 8]) == 7


@pytest.mark.parametrize("inside", [False, True])
@pytest.mark.parametrize("gamma", [None, 1, Fraction(3, 2)])
def test_a_search_that_hides_the_test_from_its_packer_gets_the_same_margin(
    monkeypatch, gamma, inside
):
    line = stabrad.Instance(
        [4, 1, 5, 3, 6, 2],
        precedence=[(1, 3), (2, 4), (3, 5)],
        manual=[3, 4],
        stations=3,
        cycle_time=12,
        uncertain_stations=[1],
    )
    expected = stabrad.most_stable(line, "salbpf", gamma=gamma, inside=inside)
    pack, calls = Packer.pack, []

    def hiding(self, *arguments, accept=None, **options):
        calls.append(accept)
        hidden = accept and (lambda station: accept(station))
        return pack(self, *arguments, accept=hidden, **options)

    monkeypatch.setattr(Packer, "pack", hiding)
    found = stabrad.most_stable(line, "salbpf", gamma=gamma, inside=inside)
    assert any(calls)
    assert (found.status, found.lower) == ("exact", expected.lower)
