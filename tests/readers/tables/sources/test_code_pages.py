import json
from pathlib import Path

import pytest

from stabrad import InputError

NAMES = json.loads(Path(__file__).with_name("task_names.json").read_text(encoding="utf-8"))


def saved(names):
    return "Task;Time\r\n" + "".join(f"{name};{5 + i}\r\n" for i, name in enumerate(names))


@pytest.mark.parametrize("language", NAMES)
def test_a_dozen_names_tell_their_code_page(table, language):
    code_page, names = NAMES[language][0], NAMES[language][1].split(";")
    line, account = table(saved(names).encode(code_page))
    assert list(line.tasks) == names
    assert f"code page {code_page}; --encoding" in account


@pytest.mark.parametrize("encoding", ["koi8-r", "cp866", "mac_cyrillic", "utf-16-be", "utf-8-sig"])
def test_a_named_encoding_is_used_for_the_arcs_too(table, save, encoding):
    arcs = save("ёж,як".encode(encoding), "arcs")
    line, account = table(saved(["ёж", "як"]).encode(encoding), encoding=encoding, arcs=arcs)
    assert line.precedence == (("ёж", "як"),)
    assert "taken to be" not in account


@pytest.mark.parametrize(
    ("encoding", "message"),
    [
        ("utf-8", "byte 11 is not valid utf-8; "),
        *((x, "no known encoding") for x in ("nope", "hex", 5)),
    ],
)
def test_a_wrong_encoding_is_refused(table, encoding, message):
    with pytest.raises(InputError, match=message):
        table(saved(["ёж"]).encode("cp1251"), encoding=encoding)
