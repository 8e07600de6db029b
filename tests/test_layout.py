import ast
from collections import Counter

import pytest

from lines import PROBLEMS, ROOT

LAYERS = [
    "_model",
    "_results",
    "_hooks",
    "_search",
    "_engine",
    "_analyses",
    "paper",
    "_readers",
    "_reports",
    "plot",
    "_page",
    "_batch",
    "_cli",
]


def imports(folder):
    paths = [path for path in folder.rglob("*.py") if "tests" not in path.relative_to(folder).parts]
    assert paths
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                names = {alias.name for alias in node.names}
                is_layer = node.module == "stabrad" and names <= {*LAYERS}
                yield from (f"stabrad.{name}" for name in names) if is_layer else [node.module]
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    found = imports(ROOT / "src" / "stabrad" / layer)
    used = {[*name.split("."), "root"][1] for name in found if name.split(".")[0] == "stabrad"}
    allowed = {*LAYERS[: LAYERS.index(layer) + 1]}
    # The root imports nearly all, so only what stands above it may import it.
    assert used <= allowed | ({"root", "testing"} if layer == "_cli" else set())


def test_no_folder_is_a_heap():
    modules = [path for top in ("src", "tests") for path in (ROOT / top).rglob("[!_]*.py")]
    assert max(Counter(path.parent for path in modules).values()) <= 16


@pytest.mark.parametrize("layer", ["_engine", "_analyses"])
def test_the_engine_names_no_problem(layer):
    sources = (ROOT / "src" / "stabrad" / layer).rglob("*.py")
    text = "".join(path.read_text(encoding="utf-8") for path in sources).lower()
    assert "def " in text
    assert not [problem for problem in PROBLEMS if problem in text]


def test_plugins_use_the_public_interface_alone():
    used = {name for name in imports(ROOT / "plugins") if name.startswith("stabrad")}
    assert used == {"stabrad", "stabrad.plugin"}
