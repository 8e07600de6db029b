"""Stores what a release offers and writes, in a folder named for its commit.

Run it with an interpreter that has that release installed, with the extras ``plot`` and ``model``:

    python tests/releases/record.py CHECKOUT_OF_THE_RELEASE
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

import stabrad

LINES = {
    "paper": {
        "times": [4, 1, 6, 3, 7, 4],
        "precedence": [(3, 1), (3, 4), (1, 6), (4, 5), (5, 2), (6, 2)],
        "manual": [1, 2, 3],
        "stations": 3,
        "balance": [[3, 4], [1, 6], [2, 5]],
    },
    "named": {
        "times": {"cut": 4.5, "Schweißen": "19/3", "=paint": 8, "包装": 2, "box, tape": 3},
        "precedence": [("cut", "Schweißen"), ("Schweißen", "=paint"), ("包装", "box, tape")],
        "manual": ["Schweißen", "=paint", "包装"],
        "cycle_time": 13.5,
        "balance": [["cut", "Schweißen"], ["=paint", "包装", "box, tape"]],
        "extras": {"shift": {"name": "early", "breaks": [10, 30]}},
        "weights": {"Schweißen": "1/2", "=paint": 2, "包装": 1},
    },
    "jobs": {"times": [3, 8, 4, 11], "stations": 2},
    "ruled": {
        "times": [5, 3, 4, 2, 6, 3, 4],
        "precedence": [(1, 2), (1, 3), (3, 5), (4, 6), (6, 7)],
        "stations": 3,
        "balance": [[1, 2, 4], [3, 5, 6], [7]],
        "rules": {
            "together": [[1, 2]],
            "apart": [[5, 7]],
            "stations": {3: [2, 3]},
            "kinds": {1: "press", 4: "press", 5: "glue", 6: "glue", 7: "drill"},
            "max_kinds": 2,
        },
        "names": {1: "cut tube", 5: "glue seat"},
        "unit": "s",
    },
    "workers": {
        "times": [3, 4, 2],
        "precedence": [(1, 2)],
        "extras": {"worker_times": {1: [3, 5], 2: [8, 4], 3: [2, None]}},
    },
}
# A table as an engineer keeps it, with a title, named stations and a column of their own.
SHEET = """\
Stool line;;;;;
No;Description;Time (s);After;Station;Checked by
1;cut tube;6,5;;OP10;Ana
2;bend;2;1;OP10;Ana
3;weld;4;2;OP10;Bo
4;paint;3;3;OP20;
5;fit seat;5;4;OP30;Bo
"""
CONVERSIONS = [
    "paper.json paper.csv --drop stations",
    "paper.json paper.alb --cycle-time 10 --drop manual,balance",
    "named.json named.csv --drop cycle-time,extras",
    "named.json named.alb --drop ids,manual,weights,balance,extras",
    "named.csv named-again.json --stations 2",
    "ruled.json ruled.csv --drop stations",
    "ruled.json ruled.xlsx --drop stations",
]
PLANS = [
    "rebalance sheet.csv --takt 9 --out sheet-plan.csv",
    "rebalance sheet.csv --takt 9 --out sheet-plan.xlsx",
    "solve ruled.json --out ruled-plan.csv",
    "stablest ruled.json --takt 11 --out ruled-plan.xlsx",
]
SPEEDS = "--problem qcmax --extra speeds=[1,4]"
SPAN = "--problem salbpe --extra min_stations=2 --extra max_stations=3"
# Each question names its balance, but for those of `solve` and `stablest`.
QUESTIONS = {
    "demo": "demo",
    "solve": "solve paper.json",
    "solve-salbp1": "solve named.json",
    "solve-pcmax": "solve jobs.json",
    "solve-infeasible": "solve paper.json --cycle-time 8 --admissible admissible.txt",
    "radius": "radius paper.json",
    "radius-relative": "radius paper.json --tolerance 10% --relative",
    "radius-inside": "radius paper.json --tolerance 3 --inside",
    "radius-infinite": "radius jobs.json --stations 1 --balance 1,2,3,4",
    "radius-overload": "radius named.json",
    "radius-of-a-table": "radius named.csv --stations 2 --tolerance 1",
    "radius-pcmax": "radius jobs.json --balance 1,4|2,3",
    "radius-admissible": "radius paper.json --admissible admissible.txt",
    "radius-not-optimal": "radius paper.json --balance 3|1,4,5|2,6",
    "radius-infeasible": "radius paper.json --cycle-time 8",
    "radius-bounded": "radius paper.json --time-limit 0",
    "stablest": "stablest paper.json --balance 3,4|5|1,2,6",
    "regret": "regret paper.json --drift 2",
    "regret-infeasible": "regret named.json --drift 20%",
    "curve": "curve paper.json --drift 2 --points 3",
    "ranges": "ranges paper.json",
    "compare": "compare paper.json --problems salbp2,salbp1,pcmax --tolerance 1",
    "paper": "paper",
    "report": "report jobs.json --balance 1,4|2,3 --drift 1 --out page.html",
    "convert": "convert paper.json copy.json",
    "verify": "verify paper.json ../results/radius.json",
    "batch": "batch paper.json named.json absent.json --jobs 1 --out rows.jsonl",
    "plugins": "plugins",
    "plugins-check": "plugins check pcmax",
    "qcmax-solve": f"solve jobs.json {SPEEDS}",
    "qcmax-radius": f"radius jobs.json {SPEEDS} --balance 3|1,2,4",
    "qcmax-regret": f"regret jobs.json {SPEEDS} --balance 3|1,2,4 --drift 2",
    "salbpe-solve": f"solve paper.json {SPAN}",
    "salbpe-radius": f"radius paper.json {SPAN} --tolerance 3",
    "salbpe-ranges": f"ranges paper.json {SPAN} --tolerance 3",
    "uline-solve": "solve paper.json --problem uline",
    "uline-radius": "radius paper.json --problem uline --tolerance 1",
    "uline-stablest": "stablest paper.json --problem uline --tolerance 1",
    "sumc-solve": "solve jobs.json --problem sumc",
    "sumc-radius": "radius jobs.json --problem sumc --balance 1,2|3,4 --tolerance 1",
    "alwabp-solve": "solve workers.json --problem alwabp",
    "alwabp-radius": "radius workers.json --problem alwabp --balance 1,3|2",
    "alwabp-ranges": "ranges workers.json --problem alwabp --balance 1,3|2",
    "composed-radius": "radius paper.json --problem salbp2+qcmax --extra speeds=[1,1,1]",
    "rules-solve": "solve ruled.json",
    "rules-radius": "radius ruled.json --tolerance 4",
    "rules-by-flags": "radius paper.json --together 3,4 --apart 1,2 --pin 5=3",
    "rules-in-conflict": "solve paper.json --together 3,2 --apart 1,6",
    "takt-radius": "radius ruled.json --takt 14 --relative",
    "takt-stablest": "stablest ruled.json --takt 14",
    "takt-ranges": "ranges ruled.json --takt 14",
    "takt-over": "radius sheet.csv --takt 9",
    "takt-of-a-plan": "radius sheet-plan.xlsx --takt 9",
    "rebalance": "rebalance ruled.json --max-moves 1",
    "rebalance-takt": "rebalance sheet.csv --takt 9",
    "rebalance-infeasible": "rebalance sheet.csv --takt 7",
    "verify-lower": "verify paper.json ../results/radius.json --lower",
}
# All go into one journal. A row's key digests the line as read, and the options.
STUDIES = [
    "paper.json named.json jobs.json",
    "paper.json paper.csv paper.alb --stations 3 --problems salbp2,pcmax,uline --tolerance 10%",
    "named.csv named.alb --cycle-time 14 --relative --inside --gap 1% --time-limit inf",
    "paper.json --admissible admissible.txt --manual 1,3 --balance 3,4|1,6|2,5",
    f"jobs.json {SPEEDS}",
    "ruled.json ruled-plan.csv sheet.csv sheet-plan.xlsx --takt 14",
]
JOURNAL = "--out ../study.jsonl --csv ../study.csv --jobs 1"


def environment_with_plugins(release, site):
    """Return an environment in which the release's example plugins are installed, in `site`."""
    for source in (release / "plugins").iterdir():
        project = tomllib.loads((source / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        [module] = project["entry-points"]["stabrad"].values()
        shutil.copytree(source / module, site / module)
        info = site / f"{module}-{project['version']}.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(f"Name: {project['name']}\nVersion: {project['version']}\n")
        (info / "entry_points.txt").write_text(f"[stabrad]\n{source.name} = {module}\n")
    return os.environ | {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "1"}


def record(checkout, folder, scratch):
    # Only as a script does this file have its folder on the path.
    from interface import describe

    def run(command, place, check=True):
        arguments = [sys.executable, "-m", "stabrad", *shlex.split(command)]
        done = subprocess.run(arguments, cwd=place, env=environment, capture_output=True)
        if check and done.returncode:
            sys.exit(f"stabrad {command}: {done.stderr.decode()}")
        return done

    litter = shutil.ignore_patterns("__pycache__", ".*", "build", "*.egg-info")
    shutil.copytree(checkout / "plugins" / "examples", folder / "plugins", ignore=litter)
    environment = environment_with_plugins(folder, scratch / "site")
    _store(folder / "interface.json", describe())

    lines = folder / "lines"
    lines.mkdir()
    for name, fields in LINES.items():
        _store(lines / f"{name}.json", stabrad.Instance(**fields).to_dict())
    (lines / "sheet.csv").write_text(SHEET, encoding="utf-8", newline="\n")
    for command in [*(f"convert {conversion}" for conversion in CONVERSIONS), *PLANS]:
        run(command, lines)
    read = {path.name: stabrad.read(path).to_dict() for path in sorted(lines.iterdir())}
    _store(folder / "lines.json", read)
    (lines / "admissible.txt").write_text("3,4|1,6|2,5\n3,4|1,5|2,6\n")

    # Some questions write files, which are not to be kept.
    place = shutil.copytree(lines, scratch / "lines")
    results, questions = scratch / "results", {}
    results.mkdir()
    for name, command in QUESTIONS.items():
        _store(results / f"{name}.json", json.loads(run(f"{command} --json", place).stdout))
        file = next(iter(command.split()[1:]), "paper.json")
        check = f"verify {file} ../results/{name}.json"
        is_accepted = run(check, place, check=False).returncode == 0
        questions[name] = {"command": command, "check": check if is_accepted else None}
    _store(folder / "questions.json", questions)
    stored = {name: json.loads((results / f"{name}.json").read_bytes()) for name in QUESTIONS}
    _store(folder / "results.json", stored)

    studies = [f"batch {study} {JOURNAL} --json" for study in STUDIES]
    _store(
        folder / "studies.json",
        {study: json.loads(run(study, lines).stdout)["counts"] for study in studies},
    )


def _store(path, mapping):
    """Write JSON with one entry on each line."""
    entries = (json.dumps({key: mapping[key]}, ensure_ascii=False)[1:-1] for key in mapping)
    path.write_text("{\n" + ",\n".join(entries) + "\n}\n", encoding="utf-8", newline="\n")


def main(checkout):
    commit = ["git", "-C", checkout, "rev-parse", "--short=7", "HEAD"]
    folder = Path(__file__).resolve().parent / subprocess.check_output(commit, text=True).strip()
    if folder.exists():
        sys.exit(f"{folder} exists, and a release is recorded only once")
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, "release")
        record(Path(checkout), draft, Path(scratch))
        shutil.move(draft, folder)
    print(f"Wrote {folder}")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
