import pytest

import flowshop
import stabrad


@pytest.fixture(autouse=True)
def _shops(examples):
    if "flowshop" not in stabrad._hooks.registry.problem_names():
        stabrad.register("flowshop", flowshop)
