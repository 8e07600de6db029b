"""The benchmark must run, and must fail on a value that contradicts the table of optima."""

import json
import subprocess
import sys

import pytest

from lines import ROOT

# Two machines split these jobs 6 to 6, which the longest-first rule misses.
_JOBS = "2 5\n3 3 2 2 2\n"


def run_benchmark(folder, optimum, *flags):
    for name, content in {
        "frangioni/jobs.txt": _JOBS,
        "optima/pcmax.tsv": "file\tstations\tlower\tupper\n"
        f"frangioni/jobs.txt\t2\t{optimum}\t{optimum}\n",
    }.items():
        (folder / name).parent.mkdir()
        (folder / name).write_text(content, encoding="utf-8")
    script = ROOT / "tests" / "benchmarks" / "run.py"
    contenders = ["--contenders", "kernel", "fallback", "enumeration"]
    command = [sys.executable, script, folder, "--suites", "frangioni", *contenders, *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    rows = (folder / "benchmark-rows.jsonl").read_text(encoding="utf-8").splitlines()
    return done, list(map(json.loads, rows))


def test_the_contenders_reach_the_published_optimum(kernel, tmp_path):
    pytest.importorskip("matplotlib")
    done, rows = run_benchmark(tmp_path, 6, "--plot", "solved.png")
    assert done.returncode == 0, done.stderr
    assert [(row["status"], row["objective"]) for row in rows] == [("exact", "6")] * 3
    assert done.stdout.count("1 of 1 proved") == 3
    assert (tmp_path / "solved.png").read_bytes().startswith(b"\x89PNG")


def test_so_does_the_solver(kernel, tmp_path):
    pytest.importorskip("ortools")
    done, rows = run_benchmark(tmp_path, 6, "--contenders", "cpsat")
    assert done.returncode == 0, done.stderr
    assert [(row["contender"], row["objective"]) for row in rows] == [("cpsat", "6")]


@pytest.mark.parametrize("optimum", [5, 7])
def test_another_published_optimum_fails_the_run(kernel, tmp_path, optimum):
    done, rows = run_benchmark(tmp_path, optimum)
    assert done.returncode == 1
    assert ["wrong" in row for row in rows] == [True] * 3
