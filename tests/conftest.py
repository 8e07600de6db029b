import importlib.util
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from stabrad._cli.main import main
from stabrad._hooks import registry
from toys import install

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("STABRAD_EXAMPLES", "60")) // 2,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def kernel(monkeypatch):
    # With STABRAD_SEARCH=kernel, as in CI, a kernel that failed to build fails the tests.
    demanded = os.environ.get("STABRAD_SEARCH") == "kernel"
    if not demanded and importlib.util.find_spec("stabrad._search._kernel") is None:
        pytest.skip("the C++ kernel was not built")
    monkeypatch.setenv("STABRAD_SEARCH", "kernel")


@pytest.fixture(params=["kernel", "python"])
def backend(request, monkeypatch):
    if request.param == "kernel":
        request.getfixturevalue("kernel")
    monkeypatch.setenv("STABRAD_SEARCH", request.param)
    return request.param


@pytest.fixture
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public benchmark data is not in ../shared")
    return folder


@pytest.fixture
def add_plugin(monkeypatch):
    """Give a function that installs a plugin object under a name, for one test."""
    monkeypatch.setattr(registry, "_registered", {})
    yield lambda name, plugin: install(monkeypatch, name, plugin)
    registry._load.cache_clear()


@pytest.fixture
def examples(monkeypatch):
    """Add the example plugins from their folders, unless they are installed."""
    monkeypatch.setattr(registry, "_registered", {})
    for folder in sorted((Path(__file__).parents[1] / "plugins" / "examples").iterdir()):
        if folder.name not in registry.problem_names():
            monkeypatch.syspath_prepend(folder)
            registry.register(folder.name, importlib.import_module(f"stabrad_{folder.name}"))


@pytest.fixture
def run(capsys):
    """Give a function that runs the command and returns its status, output and errors."""

    def run_command(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run_command
