import json
import os
import shutil
from pathlib import Path

import pytest

import stabrad
from lines import paper_line
from stabrad._batch.fingerprint import code_digest
from stabrad._batch.journal import open_journal

OUT = Path("r.jsonl")


def keys():
    return [json.loads(line)["key"] for line in OUT.read_text().splitlines()]


def test_a_file_cut_at_any_byte_keeps_just_its_whole_rows(save, asked):
    stabrad.batch([save("a.json", stations=2), "absent"], OUT)
    whole, stored = OUT.read_bytes(), keys()
    for length in range(len(whole) + 1):
        OUT.write_bytes(whole[:length])
        kept = whole[: length + 1].count(b"\n")
        with open_journal(OUT) as journal:
            assert [key for key in stored if key in journal] == stored[:kept]
        assert OUT.read_bytes() == b"".join(whole.splitlines(keepends=True)[:kept])


@pytest.mark.parametrize("zeros", [0, 50])
def test_a_rerun_computes_only_what_is_missing(save, asked, zeros):
    files = [save(f"{name}.json", stations=2) for name in "abc"]
    stabrad.batch(files, OUT)
    before = keys()
    OUT.write_bytes(OUT.read_bytes()[:-40] + bytes(zeros))
    assert stabrad.batch(files, OUT).reused == 2
    assert (len(asked), keys()) == (4, before)


def test_no_changed_question_is_reused_and_no_earlier_row_is_lost(save, asked):
    save("a.json", paper_line())
    changes = [
        {},
        {"problems": "pcmax"},
        {"stations": 2},
        {"manual": [1]},
        {"balance": [[3, 4], [1, 6], [2, 5]]},
        {"extras": {"speed": 2}},
        {"tolerance": 2},
        {"tolerance": "2%"},
        {"tolerance": "200%"},
        {"relative": True},
        {"inside": True},
        {"time_limit": 50},
        {"admissible": [[[3, 4], [1, 6], [2, 5]]]},
        {"admissible": [[[1, 3], [4, 6], [2, 5]]]},
        {"admissible": lambda balance: len(balance[0]) == 1},
        {"admissible": lambda balance: len(balance[0]) == 2},
    ]
    for reused in (0, 1):
        assert {stabrad.batch("a.json", OUT, **change).reused for change in changes} == {reused}
    stamp = Path("a.json").stat()
    Path("a.json").write_text(Path("a.json").read_text().replace('"7"', '"8"'))
    os.utime("a.json", ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert stabrad.batch("a.json", OUT).reused == 0
    assert len(set(keys())) == len(keys()) == len(changes) + 1


def test_the_same_question_put_otherwise_is_reused(save, asked, monkeypatch):
    line = Path(save("study/a.json", stations=2))
    stabrad.batch(line, "study/r.jsonl", tolerance=0.5)
    same = {"tolerance": "1/2", "time_limit": "inf", "stations": "2", "jobs": 3}
    assert stabrad.batch(line.resolve(), "study/r.jsonl", "salbp2", **same).reused == 1
    shutil.copy("study/r.jsonl", OUT)
    assert stabrad.batch(line, OUT, **same).reused == 1
    Path("study").rename("moved")
    monkeypatch.chdir("moved")
    assert stabrad.batch("a.json", OUT, **same).reused == 1


def test_equal_files_have_a_row_each(save, asked):
    files = [save(f"{folder}/a.json", paper_line()) for folder in "xy"]
    for folder in "xy":
        Path(folder, "list.csv").write_text("file\na.json\n")
    stabrad.batch("x/list.csv", OUT)
    assert [row["path"] for row in stabrad.batch(["x/list.csv", "y/list.csv"], OUT).rows] == files


def test_keys_stay_as_format_1_has_them(save, asked):
    [row] = stabrad.batch(save("a.json", paper_line()), OUT, tolerance="2%", time_limit=60).rows
    assert row["options"] == {"tolerance": "2%", "time_limit": "60"}
    assert row["key"] == "3772be3546625716a1342c2b3bbccc54"


@pytest.mark.parametrize(
    "content",
    [
        b"my notes",
        b"my notes\n",
        b"\0\0\0",
        b'{"format": 1, "tasks": []}',
        b'{"format": 1, "tas',
        b'{"format": 2, "key": "a"}\n',
        b'{"format": 1, "key": "a"}',
        b"ROW" + b"my notes",
        b"ROW" + b'{"format": 1, "ke\n' + b"ROW",
    ],
)
def test_any_other_file_is_left_as_it_is(save, asked, content):
    stabrad.batch(save("a.json", stations=2), OUT)
    content = content.replace(b"ROW", OUT.read_bytes())
    OUT.write_bytes(content)
    with pytest.raises(stabrad.InputError, match=r"r\.jsonl"):
        stabrad.batch("a.json", OUT, tolerance=1)
    assert OUT.read_bytes() == content


def test_a_second_run_on_one_output_is_refused(save, asked):
    with open_journal(OUT):
        os.link(OUT, "link.jsonl")
        with pytest.raises(stabrad.InputError, match="another batch is writing"):
            stabrad.batch(save("a.json", stations=2), "link.jsonl")
    assert len(stabrad.batch("a.json", "link.jsonl").rows) == 1


def test_a_failed_write_leaves_no_half_row(save, asked, monkeypatch):
    stabrad.batch(save("a.json", stations=2), OUT)
    before = OUT.read_bytes()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(stabrad.InputError, match="No space left"):
        stabrad.batch("a.json", OUT, tolerance=1)
    assert OUT.read_bytes() == before


CELL = """
import dataclasses, functools
LIMITS = {"a", "b", 3}
@functools.cache
def helper(): return 10
@dataclasses.dataclass
class Rule:
    weight: int = 20
    @property
    def some(self): return [helper() for _ in LIMITS]
    @staticmethod
    def other(x=30): return Rule
def make(factor): return lambda instance: Rule(factor)
hook = make(40)
"""


@pytest.mark.parametrize("number", ["3}", "10", "20", "30", "40"])
def test_code_is_known_by_what_it_does_and_not_by_its_place(number):
    def digest_of(source, name):
        scope = {"__name__": "__main__"}
        exec(compile(source, name, "exec"), scope)
        return code_digest(scope["hook"])

    assert digest_of(CELL, "cell 1") == digest_of("\n# again" + CELL, "cell 2")
    assert digest_of(CELL, "cell 1") != digest_of(CELL.replace(number, f"7{number}"), "cell 1")
