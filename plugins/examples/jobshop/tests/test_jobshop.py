import random
from fractions import Fraction

import pytest
from stabrad_jobshop.bound import one_machine_bound

import stabrad
from stabrad.testing import assert_conforms

FILE = "# two jobs\r\n2 2\r\n0 3 1 2\r\n0 6 1 7\r\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "shop.txt").write_bytes(text.encode())
        return stabrad.read(tmp_path / "shop.txt")

    return read_text


def test_it_conforms():
    assert_conforms("jobshop")


def test_two_jobs_change_places_where_johnsons_rule_says(read):
    shop = read(FILE)
    result = stabrad.radius(shop, "jobshop")
    # Job 2 goes first while min(6, 2) is no more than min(3, 7), so until 2 + r passes 3 - r.
    assert (result.objective, result.radius) == (15, Fraction(1, 2))
    assert result.witness.rival == ((1, 3), (2, 4))
    assert "CP-SAT" in result.solver
    assert stabrad.verify(shop, result, lower=True)


@pytest.mark.parametrize(
    ("balance", "words"),
    [([[4, 1], [2, 3]], "cycle"), ([[1, 2], [3, 4]], "operation 2 does not run on machine 1")],
)
def test_what_is_no_schedule_is_refused(read, balance, words):
    with pytest.raises(stabrad.InputError, match=words):
        stabrad.radius(read("2 2\n0 3 1 2\n1 6 0 7\n"), "jobshop", balance)


def test_the_bound_is_the_best_of_any_operations_head_work_and_tail():
    rng = random.Random(0)
    for _ in range(50):
        jobs = [[rng.randint(0, 9) for _ in range(3)] for _ in range(4)]
        arcs = [(task, task + 1) for task in range(1, 13) if task % 3]
        shop = stabrad.Instance([time for job in jobs for time in job], arcs)
        subsets = ([job for k, job in enumerate(jobs) if bits >> k & 1] for bits in range(1, 16))
        columns = (zip(*subset, strict=True) for subset in subsets)
        best = max(min(heads) + sum(work) + min(tails) for heads, work, tails in columns)
        assert one_machine_bound(shop, [[2, 5, 8, 11]], shop.times.units) == best


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("0 6 1 7", "0 6 2 7", "line 4"), ("1 7", "1 x", "line 4"), ("2 2", "3 2", "3 jobs")],
)
def test_a_faulty_file_is_told_its_fault(read, old, new, words):
    with pytest.raises(stabrad.InputError, match=words):
        read(FILE.replace(old, new, 1))


def test_other_formats_are_left_alone(read):
    assert list(read("2\n3\n4 5 6\n").times.values()) == [4, 5, 6]
