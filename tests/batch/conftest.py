import json
import pickle
import random
from pathlib import Path

import pytest

import stabrad
from stabrad._batch.pools import child, workers


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def save():
    """Give a function that writes a line to a file: the given one, or a small one of that name."""

    def save_line(name, line=None, **sizes):
        rng = random.Random(name)
        times = [rng.randint(1, 30) for _ in range(6)]
        line = line or stabrad.Instance(times, [(1, 2), (3, 4)], **sizes)
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(json.dumps(line.to_dict()), encoding="utf-8")
        return name

    return save_line


@pytest.fixture
def asked(monkeypatch):
    """Compute rows in this process, where the workers are not under test, and list the problems."""
    problems = []

    def answer(processes, job, is_wanted):
        problems.append(pickle.loads(job)[1])
        return child._answer(job, child._unpack(processes._parcel))

    monkeypatch.setattr(workers.WorkerProcesses, "answer", answer)
    return problems
