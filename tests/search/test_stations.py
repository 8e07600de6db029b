from hypothesis import given

import oracle
from lines import lines
from stabrad import Instance
from stabrad.plugin import partitions


@given(lines("salbp2"))
def test_ordered_partitions_are_the_balances_once_each(line):
    found = [tuple(tuple(sorted(s)) for s in b) for b in partitions(line, 1, len(line.tasks))]
    assert sorted(found) == sorted(oracle.all_balances(line, "salbp1"))


def test_unordered_partitions_are_counted_by_stirling_numbers():
    line = Instance([1] * 7, [(1, 2)])
    counts = [sum(1 for _ in partitions(line, m, m, ordered=False)) for m in range(1, 9)]
    assert counts == [1, 63, 301, 350, 140, 21, 1, 0]


def test_a_long_line_needs_no_recursion():
    line = Instance([1] * 3000, [(i, i + 1) for i in range(1, 3000)])
    assert len(next(partitions(line, 100, 100))) == 100
