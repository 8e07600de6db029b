import json
from fractions import Fraction

import attrs
import pytest

import stabrad
from lines import SAMPLE
from stabrad import InputError, Instance

ALB = """<number of tasks>
3
<cycle time>
9
<order strength>
0,667
<task times>
1 5
2 7
3 4
<precedence relations>
1,2
1,3
<end>
"""
IN2 = "3\n5\n7\n4\n1,2\n1,3\n-1,-1\n"
LINE = Instance([5, 7, 4], [(1, 2), (1, 3)])
TIMED = Instance([5, 7, 4], [(1, 2), (1, 3)], cycle_time=9)
JOBS = Instance([5, 7, 4], stations=2)

READABLE = [
    (ALB, TIMED),
    (ALB.upper().replace("1 5", "1:5").replace("2 7", " 2\t7,0"), TIMED),
    (ALB.replace("<end>", ""), TIMED),
    (IN2, LINE),
    (IN2 + "Größe 2\n2,3\n\x1a", LINE),
    ("3\n5\n7\n4\n1 2\n1 3\n", LINE),
    ("2 3 5 7 4", JOBS),
    ("2\n3\n5\n7\n4\n", JOBS),
    ("c three jobs\np p_cmax 3 2\n5 7 4 0\n", JOBS),
    ("p p_cmax 3 2\n5 7 4\n", JOBS),
    (json.dumps(TIMED.to_dict(), indent=1), TIMED),
    (json.dumps(JOBS.to_dict() | {"format": "1", "stations": "2"}), JOBS),
]


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **overrides):
        path = tmp_path / "any.name"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return stabrad.read(path, **overrides)

    return write_and_read


@pytest.mark.parametrize(("text", "expected"), READABLE)
def test_formats_are_told_by_content_however_saved(read, text, expected):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp850"):
        for newline in ("\n", "\r\n", "\r", " \n\n"):
            assert read(text.replace("\n", newline).encode(encoding)) == expected


def test_arguments_override_the_file(read):
    line = read(ALB, stations=2, cycle_time="19/2", manual=[2])
    assert (line.stations, line.cycle_time, line.manual) == (2, Fraction(19, 2), (2,))


def test_json_keeps_everything(read):
    line = attrs.evolve(stabrad.read(SAMPLE), weights=range(30))
    assert read(json.dumps(line.to_dict())) == line
    long = read('{"tasks": [{"id": "é", "time": 0.12345678901234567890123}]}')
    assert long.times == {"é": Fraction("0.12345678901234567890123")}


def test_json_keeps_rules_and_labels(read):
    rules = {"apart": [[1, 2]], "stations": {3: [2]}, "kinds": {1: "saw"}, "max_kinds": 1}
    line = attrs.evolve(LINE, rules=rules, names={2: "weld"}, unit="s", clock=True)
    assert read(json.dumps(line.to_dict())).to_dict() == line.to_dict()


def test_the_zoning_sections_of_alb(read):
    zoning = "<linked tasks>\n1,2\n<incompatible tasks>\n2, 3\n<tasks excluded from station>\n3:1\n"
    text = ALB.replace("<end>", zoning + "<end>")
    rules = {"together": [[1, 2]], "apart": [[2, 3]], "stations": {"3": [2, 3]}}
    assert read(text).rules.to_dict() == read(text.upper()).rules.to_dict() == rules
    with pytest.raises(InputError, match="line 17 names unknown task '9'"):
        read(text.replace("2, 3", "2,9"))


def task_list(*tasks):
    return json.dumps({"tasks": [{"id": 1, "time": 1} | task for task in tasks]})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("Hello", "line 1: 'Hello' begins none of the formats"),
        (b"\x7fELF\0\0\1", "not a text file"),
        (ALB.replace("<end>", "<setup times>\n1,2:3\n<end>"), "line 14: .*<setup times>"),
        (ALB + "<task directions>\n1 L", "<task directions>.* after <end>"),
        (ALB.replace("3\n", "4\n", 1), "line 2 declares 4 tasks, but <task times> lists 3"),
        (ALB.replace("2 7", "1 7"), "line 9: task 1 is given twice"),
        (ALB.replace("2 7", "2 7 8"), "line 9: expected a task and its time"),
        (ALB.replace("2 7", "2 -7"), "line 9: the time of task 2 is '-7'"),
        (ALB.replace("2 7", "2 nan"), "line 9: the time of task 2 is 'nan'"),
        (ALB.replace("2 7", "2 1e999999999"), "line 9: .* limit"),
        (ALB.replace("2 7", "2 7,000"), "may mean 7000 or 7.000"),
        (ALB.replace("1,3", "1,4"), "line 13: .* unknown task 4"),
        (ALB.replace("1,3", "2,1"), "cycle: 1 -> 2 -> 1"),
        (ALB.replace("9", "9\n10"), "takes one value"),
        (IN2.replace("3", "4", 1), "declares 4 tasks, but after 3 times"),
        (IN2.replace("3", "2", 1), "declares 2 tasks, but line 4 has one more"),
        (IN2.replace("3", "99999999999", 1), "limit of 250,000"),
        ("3\n2\n7\n4\n", "may be an .IN2 line of 3 tasks, or 2 jobs on 3 machines"),
        ("2 4 5 7 4", "declares 4 jobs, but 3 times"),
        ("p p_cmax 4 2\n5 7 4 0", "3 times come before the closing 0"),
        ('{"tasks": [}', "line 1, column 12"),
        ('{"tasks": [], "tasks": []}', "'tasks' comes twice"),
        ('{"tasks": [], "arcs": []}', "unknown key 'arcs'"),
        ('{"format": 2}', "format 2"),
        ('{"status": "exact"}', "a result, not an instance"),
        ('{"tasks": [{"id": 1, "time": 1e999999999}]}', "task 1 .* limit"),
        ('{"tasks": [{"id": 1, "time": NaN}]}', "task 1 is 'nan'"),
        ('{"tasks": [{"id": "é", "time": 1}]}'.encode("cp1252"), "line 1 is not UTF-8"),
        (task_list({}, {}), "task 1 is given twice"),
        (task_list({"id": [1]}), "entry 1 .* cannot be a task id"),
        (task_list({"manual": "false"}), "true or false"),
        (task_list({"manual": True}, {"id": 2}), "task 2 is not marked"),
        pytest.param("[" * 10**6, "nested", id="deep"),
        pytest.param(b" " * (32 * 2**20 + 1), "limit of 32 MiB", id="large"),
    ],
)
def test_faults_are_refused_with_their_place(read, content, message):
    with pytest.raises(InputError, match=f"any.name: .*{message}") as refusal:
        read(content)
    assert "; " in str(refusal.value)


def test_the_ways_out_of_an_ambiguous_file_work(read):
    assert read("3\n2\n7\n4\n-1,-1") == Instance([2, 7, 4])
    assert read("p p_cmax 2 3\n7\n4\n0") == Instance([7, 4], stations=3)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"nothing\.alb: cannot be read"):
        stabrad.read(tmp_path / "nothing.alb")


def test_every_public_benchmark_file_reads(shared):
    folders = (shared / "data" / name for name in ("scholl", "otto", "frangioni"))
    paths = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    assert len(paths) > 500
    for path in paths:
        assert bool(stabrad.read(path).precedence) == (path.suffix != ".txt"), path


@pytest.mark.parametrize("before", ["// my line", "```json", "/* by hand */"])
def test_json_after_a_comment_or_a_fence_is_refused_as_json(tmp_path, before):
    path = tmp_path / "line.json"
    path.write_text(before + '\n{\n  "tasks": [{"id": 1, "time": 2}]\n}\n', encoding="utf-8")
    with pytest.raises(InputError, match="JSON begins on line 2; remove the comment"):
        stabrad.read(path)
