"""Makes the packing search prune too eagerly, one change at a time, and sees a test fail.

Run it after any work on the kernel's speed: `tox -e unsound`, or with some names of changes after
`--`. It works on a copy, and needs CMake and nanobind. A change whose text is gone is reported
too: put the same fault into the new code.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nanobind

from unsound_list import CHANGES

ROOT = Path(__file__).resolve().parents[2]
_OF_THE_KERNEL = ["bounds", "strategies", "debug_solution", "parts", "raised", "heavy"]
TESTS = [
    *(f"tests/kernel/test_{name}.py" for name in _OF_THE_KERNEL),
    "tests/kernel/u_lines",
    "tests/kernel/vectors",
    "tests/search",
]
TESTS_FAILED = 1


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def cmake(*arguments):
    done = run("cmake", *arguments)
    if done.returncode:
        sys.exit(done.stdout + done.stderr)


def first_failure(copy):
    """Build the copy, and return the first test that fails on it, or None."""
    cmake("--build", copy / "build", "--config", "Release", "--parallel", "2")
    cmake("--install", copy / "build", "--prefix", copy / "src")
    # Bytecode could outlive a change that keeps a file's size.
    settings = {"PYTHONPATH": str(copy / "src"), "PYTHONDONTWRITEBYTECODE": "1"}
    environment = os.environ | settings | {"STABRAD_SEARCH": "kernel"}
    options = ["-x", "-q", "--tb=no", "-p", "no:cacheprovider"]
    done = run(sys.executable, "-m", "pytest", *options, *TESTS, cwd=ROOT, env=environment)
    if done.returncode == 0:
        return None
    if done.returncode != TESTS_FAILED:
        sys.exit(f"pytest ended with status {done.returncode}\n{done.stdout}{done.stderr}")
    failed = next(line for line in done.stdout.splitlines() if line.startswith("FAILED "))
    return failed.removeprefix("FAILED ").partition(" - ")[0]


def is_caught(copy, name):
    file, sound, unsound = CHANGES[name]
    path = copy / "src" / file
    text = path.read_text(encoding="utf-8")
    if text.count(sound) != 1:
        print(f"{name}: STALE, as {file} has {sound!r} {text.count(sound)} times", flush=True)
        return False
    path.write_text(text.replace(sound, unsound), encoding="utf-8")
    failure = first_failure(copy)
    path.write_text(text, encoding="utf-8")
    print(f"{name}: {failure or 'MISSED'}", flush=True)
    return failure is not None


def main(names):
    if unknown := set(names) - set(CHANGES):
        sys.exit(f"no such change: {', '.join(sorted(unknown))}")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder)
        built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
        shutil.copytree(ROOT / "src", copy / "src", ignore=built)
        cmake(
            f"-S{copy / 'src' / 'kernel'}",
            f"-B{copy / 'build'}",
            "-DCMAKE_BUILD_TYPE=Release",
            f"-DPython_EXECUTABLE={sys.executable}",
            f"-Dnanobind_DIR={nanobind.cmake_dir()}",
        )
        if failure := first_failure(copy):
            sys.exit(f"{failure} fails with no change")
        caught = [is_caught(copy, name) for name in names]
    print(f"{sum(caught)} of {len(caught)} changes fail a test")
    return 0 if all(caught) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(CHANGES)))
