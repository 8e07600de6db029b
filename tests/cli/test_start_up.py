import subprocess
import sys

import pytest

from lines import ROOT

HEAVY = ("networkx", "numpy", "openpyxl", "jinja2", "matplotlib", "ortools", "pandas")
OURS = (
    *("paper", "plot", "_page", "_batch", "_problems.comparison", "_reports.plan"),
    *(f"_analyses.{name}" for name in ("counting", "ranges", "rebalancing", "regret")),
    *(f"_analyses.{name}" for name in ("stablest", "verification")),
)


@pytest.mark.parametrize(("flags", "also"), [([], ()), (["--json"], ("rich",))])
def test_a_plain_radius_imports_only_what_it_needs(tmp_path, flags, also):
    # With the rows reversed, the tasks have to be sorted.
    header, *rows = (ROOT / "docs/examples/chair.csv").read_text(encoding="utf-8").splitlines()
    sheet = tmp_path / "chair.csv"
    sheet.write_text("\n".join([header, *reversed(rows)]), encoding="utf-8")
    code = (
        "import sys; from stabrad._cli.main import main;"
        "assert main(sys.argv[1:]) == 0; print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, "radius", str(sheet), "--takt", "112", *flags]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "stabrad._engine.radius" in loaded
    assert loaded & {*HEAVY, *also, *(f"stabrad.{name}" for name in OURS)} == set()
