import pytest

import stabrad
from stabrad.testing import assert_conforms


def test_it_conforms():
    assert_conforms("qcmax")


def test_a_job_leaves_the_fast_machine_when_the_other_outgrows_it():
    line = stabrad.Instance([4, 2], manual=[1], extras={"speeds": [4, 1]})
    result = stabrad.radius(line, "qcmax")
    # (4 + r + 2) / 4 passes the 2 that job 2 takes on the slow machine; downwards, the slow
    # machine wins job 1 once 4 - r < (4 - r + 2) / 4, which is at r = 10/3.
    assert (result.balance, result.route, result.radius) == (((1, 2), ()), "model", 2)


@pytest.mark.parametrize("speeds", [None, [], [1, 0], [1, "fast"], [1, 2, 3]])
def test_bad_speeds_are_refused(speeds):
    with pytest.raises(stabrad.InputError, match="speed"):
        stabrad.solve(stabrad.Instance([4, 2], stations=2, extras={"speeds": speeds}), "qcmax")
