import pytest

import stabrad
from stabrad.testing import assert_conforms

FILE = "3\r\n3 5\r\n8 4\r\n2 Inf\r\n1 2\r\n-1 -1\r\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text):
        (tmp_path / "line.txt").write_bytes(text.encode())
        return stabrad.read(tmp_path / "line.txt")

    return read_text


def test_it_conforms():
    assert_conforms("alwabp")


def test_each_workers_time_drifts_on_its_own(read):
    line = read(FILE)
    result = stabrad.radius(line, "alwabp")
    # Task 1 goes to worker 2 once 5 + 4 - 2r is less than 3 + 2 + 2r.
    assert (result.objective, result.balance, result.radius) == (5, ((1, 3), (2,)), 1)
    assert result.witness.times["1 (worker 1)"] > 3
    assert result.witness.times["1 (worker 2)"] < 5
    assert stabrad.verify(line, result)


def test_workers_who_wait_for_each_other_are_no_line():
    times = {task: [1, 1] for task in (1, 2, 3)}
    line = stabrad.Instance([1, 1, 1], [(1, 2), (2, 3)], extras={"worker_times": times})
    with pytest.raises(stabrad.InputError, match="points back"):
        stabrad.radius(line, "alwabp", [[1, 3], [2]])


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("2 Inf", "Inf Inf", "line 4"), ("8 4", "8", "line 3"), ("1 2", "1 7", "line 5")],
)
def test_a_faulty_file_is_told_its_line(read, old, new, words):
    with pytest.raises(stabrad.InputError, match=words):
        read(FILE.replace(old, new))


@pytest.mark.parametrize("text", ["3\n4\n5\n6\n1,2\n-1,-1\n", "2\n3\n4 5 6\n"])
def test_other_formats_are_left_alone(read, text):
    assert list(read(text).times.values()) == [4, 5, 6]
