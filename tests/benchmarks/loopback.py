"""A real Dask cluster on this machine alone, and the command as a process that can be killed."""

import json
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from types import SimpleNamespace

import psutil

_PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def wait_for(condition, seconds=120):
    """Return the first true value of a function. The limit only keeps a fault from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value


def whole_rows(path):
    lines = path.read_bytes().split(b"\n")[:-1] if path.exists() else []
    return [json.loads(line) for line in lines]


def children(process):
    return psutil.Process(process.pid).children(recursive=True)


def have_ended(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


@contextmanager
def started(module, *arguments, **keywords):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    with subprocess.Popen(command, **keywords) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def cluster(folder, workers):
    """Give a scheduler's address and the processes. They work in a folder that has no inputs."""
    card = folder / "scheduler.json"
    shared = [*_PRIVATE, "--scheduler-file", card]
    quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}

    def address():
        with suppress(OSError, ValueError):
            return json.loads(card.read_text())["address"]

    with ExitStack() as stack:
        scheduler = started("distributed.cli.dask_scheduler", *shared, "--port", 0, **quiet)
        found = SimpleNamespace(scheduler=stack.enter_context(scheduler), workers=[])
        alone = ["--no-nanny", "--nthreads", 1, "--local-directory", folder]
        for _ in range(workers):
            worker = started("distributed.cli.dask_worker", *shared, *alone, **quiet)
            found.workers.append(stack.enter_context(worker))
        found.address = wait_for(address)
        yield found
