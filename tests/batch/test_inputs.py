import csv
import json
import subprocess
import sys
from pathlib import Path

import attrs
import pytest

import stabrad
from lines import SAMPLE, paper_line

pytestmark = pytest.mark.usefixtures("asked")


def column(result, field):
    return [row[field] for row in result.rows]


@pytest.mark.parametrize(
    "flags",
    [
        ["--stations", 6, "--tolerance", "2%", "--relative"],
        ["--cycle-time", 130, "--inside", "--manual", "unpack-base,load-test"],
        ["--stations", 3, "--problem", "pcmax", "--tolerance", 1, "--extra", "note=[1]"],
    ],
)
def test_a_row_holds_what_radius_prints(run, flags):
    single = json.loads(run("radius", SAMPLE, *flags, "--json")[1])
    status, out, err = run("batch", SAMPLE, *flags, "--out", "r.jsonl", "--json")
    row = json.loads(Path("r.jsonl").read_text())
    assert status == 0
    assert "[1/1]" in err
    assert json.loads(out)["rows"] == [row]
    assert {field: row[field] for field in single} == single
    assert stabrad.verify(stabrad.read(SAMPLE), row)


def test_a_balance_and_admissible_rivals_serve_every_file(save):
    files = [save(name, paper_line()) for name in ("a.json", "b.json")]
    balance, rival = [[3, 4], [1, 6], [2, 5]], [[1, 3], [4, 6], [2, 5]]
    expected = stabrad.radius(paper_line(), "salbp2", balance, admissible=[rival]).to_dict()
    result = stabrad.batch(
        iter(files), "r.jsonl", balance=map(iter, balance), admissible=iter([iter(rival)])
    )
    assert [{field: row[field] for field in expected} for row in result.rows] == [expected] * 2


def test_sizes_choose_the_problem_by_their_rank(save):
    save("line.json", stations=2)
    save("both.json", stations=2, cycle_time=50)
    save("none.json")
    save("jobs.json", stabrad.Instance([1, 2, 3], stations=2))
    files = ["line.json", "jobs.json", "both.json", "none.json"]
    result = stabrad.batch(files, "r.jsonl")
    assert column(result, "problem") == ["salbp2", "pcmax", "salbpf", None]
    assert "gives no size" in result.rows[3]["reason"]
    Path("list.csv").write_text("file,cycle_time,problem\nline.json,50,\nboth.json,60,pcmax\n")
    assert column(stabrad.batch("list.csv", "r.jsonl"), "problem") == ["salbp1", "pcmax"]
    assert column(stabrad.batch("list.csv", "r.jsonl", stations=3), "problem")[0] == "salbp2"
    result = stabrad.batch("list.csv", "r.jsonl", ["salbp1", "salbp2"], cycle_time=70)
    assert column(result, "problem") == ["salbp1", "salbp2"] * 2
    assert column(result, "cycle_time") == ["70"] * 4


@pytest.mark.parametrize("place", ["data/list.txt", "data/optima/list.txt"])
@pytest.mark.parametrize(
    ("separator", "encoding"), [("\t", "utf-8"), (",", "utf-8-sig"), (";", "utf-16")]
)
def test_a_list_however_it_was_saved(save, run, place, separator, encoding):
    name = "lines/é 1.json"
    save(f"data/{name}")
    rows = [["File", "Cycle time", "manual", "upper"], [name, 50, "1,3", 9], [], [name, 60]]
    Path(place).parent.mkdir(exist_ok=True)
    with Path(place).open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    _, out, err = run("batch", place, "--out", "r.jsonl", "--json")
    found = [(row["file"], row["cycle_time"], row["manual"]) for row in json.loads(out)["rows"]]
    assert found == [(name, "50", [1, 3]), (name, "60", [1, 2, 3, 4, 5, 6])]
    assert "Ignored: upper." in err


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("file,stations\n", "lists no file"),
        ("file,stations\n,3\n", "line 2 names no file"),
        ("file,manual\na.json,1,3\n", "line 2 has more cells"),
        ("file,stations,Stations\na.json,1,3\n", "two columns stations"),
        ('file,stations\n"a.json,3\n', "line 2"),
        ("file,problem\na.json,salbp9\n", "unknown problem"),
    ],
)
def test_a_faulty_list_is_refused(table, message):
    Path("list.csv").write_text(table)
    with pytest.raises(stabrad.InputError, match=message):
        stabrad.batch("list.csv", "r.jsonl")
    assert not Path("r.jsonl").exists()


def test_bad_files_become_rows(save, run):
    Path("binary").write_bytes(bytes(range(256)))
    good = save("good.json")
    lines = [f"{good},2", "binary,2", "absent,2", "absent,3", f"{good},x", f"{good},7", f"{good},2"]
    Path("list.csv").write_text("\n".join(["file,stations", *lines]))
    status, out, _ = run("batch", "list.csv", "--out", "r.jsonl")
    stored = Path("r.jsonl").read_text()
    assert status == 0
    assert "6 rows in r.jsonl" in out
    assert "absent m=3: error: cannot be read" in out
    assert "the number of stations is 'x'" in out
    assert stabrad.batch("list.csv", "r.jsonl", time_limit=60).counts()["error"] == 5
    assert Path("r.jsonl").read_text() == stored


def test_a_folder_gives_its_lines_and_not_the_outputs(save):
    files = [save(name, stations=2) for name in ("a.json", "deep/b.json", ".hidden/c.json")]
    Path("list.csv").write_text("file\na.json\n")
    Path("deep/loop").symlink_to("..")
    stabrad.batch("a.json", "other.jsonl", csv="other.csv")
    for inputs in (".", ".", ["r.csv", "r.jsonl", "other.csv", "a.json", "./a.json", "deep"]):
        assert column(stabrad.batch(inputs, "r.jsonl", csv="r.csv"), "path") == files[:2]


@pytest.mark.parametrize(
    "flags",
    [
        ["--jobs", 0],
        ["--tolerance", "x"],
        ["--time-limit", -1],
        ["--stations", "1.5"],
        ["--problem", "salbp9"],
        ["--problem", ""],
        ["--csv", "r.jsonl"],
        ["--csv", "a.json"],
        ["--csv", "absent/r.csv"],
        ["--out", "absent/r.jsonl"],
        ["--out", "."],
    ],
)
def test_bad_options_are_refused_before_anything_is_written(save, run, flags):
    before = Path(save("a.json", stations=2)).read_text()
    status, out, err = run("batch", "a.json", "--out", "r.jsonl", *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.json", before)]


def test_the_summary_and_the_csv(save, run):
    balance = [[3, 4], [1, 6], [2, 5]]
    save("=positive.json", attrs.evolve(paper_line(), balance=balance))
    save("zero\x1b.json", stabrad.Instance({"@a": 1, "@b": 1, "@c": 1}, stations=2))
    _, out, err = run("batch", ".", "--out", "r.jsonl", "--csv", "r.csv", "--tolerance", 0)
    words = " ".join(out.split())
    assert "Exact, zero 0 1 Exact, positive 1 0" in words
    assert "\x1b" not in out + err
    with Path("r.csv").open(newline="", encoding="utf-8-sig") as file:
        first, second = csv.DictReader(file)
    assert (first["file"], first["radius"], first["radius_exact"]) == (
        "'=positive.json",
        "1.0",
        "1",
    )
    assert second["balance"].startswith("'@")


def test_the_published_lists_find_their_files(shared):
    from stabrad._batch.inputs import find_entries

    entries = find_entries(sorted((shared / "data" / "optima").iterdir()), [], print)
    assert len(entries) == 1057
    assert all(entry.path.is_file() and entry.cells for entry in entries)


def test_importing_stabrad_leaves_the_batch_for_later():
    code = "import sys, stabrad; assert 'batch' in dir(stabrad); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "stabrad._engine" in done.stdout
    assert "stabrad._batch" not in done.stdout


def test_the_csv_tells_excel_its_encoding_and_replaces_one_that_did_not(save):
    save("Säge.json", stations=2)
    sheet = Path("r.csv")
    stabrad.batch(".", "r.jsonl", csv=sheet)
    written = sheet.read_bytes()
    assert written.startswith(b"\xef\xbb\xbf")
    assert "Säge".encode() in written
    sheet.rename("other.csv")
    sheet.write_bytes(written[3:])
    assert len(stabrad.batch(".", "r.jsonl", csv=sheet).rows) == 1
    assert sheet.read_bytes() == written
