"""Text whose fields are parted by spaces, where an empty cell cannot be seen."""

import csv
import re
from collections.abc import Iterator
from itertools import islice

from stabrad._model.errors import InputError
from stabrad._model.limits import MAX_CELLS
from stabrad._readers.tables.sources.grid import Row, Topic, require_few_cells, text_cell

# A list goes on after a comma, and a remark in brackets is one word.
_WORD = re.compile(r'"(?:[^"]|"")*+"(?!\S)|[(\[{][^()\[\]{}]*[)\]}](?!\S)|(?:\S*[,;] )*+\S*')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_UNIT = r"(?i:s|h|se[ck]s?|seconds|mins?|minutes)"
_NUMBER = re.compile(rf"[-+]?[.,]?\d[\d.,:/]*{_UNIT}?")
_WITH_UNIT = re.compile(rf"(?<!\S)(\d[\d.,]*) ({_UNIT})(?!\S)")
# Where the times come second, "#" before the header of the ids marks a comment, not a column.
_COMMENTED = re.compile(
    r"(?im)^# (?=(?:id|no|nr|task|job) (?:time|duration)\b[^\r\n]*\s+\S+ [\d.,:]+\s)"
)
_RULE = re.compile(r"[-=_+\s]*")
_MOST_TITLES = 30
_SAMPLE_ROWS = 200


def has_spaced_header(text: str, topic: Topic, rival: str) -> bool:
    """Tell whether spaces part known headers above numbers, with the `rival` only inside fields."""
    lines = list(islice(_lines(text), _SAMPLE_ROWS))
    known, first, _ = _header(lines, topic)
    if not known or rival in lines[first][1].partition("(")[0]:
        return False
    return not any(rival in line.split()[0] for _, line in lines[first + 1 : first + 4])


def ends_in_numbers(text: str) -> bool:
    """Tell whether the lines, but for a title, are each a name and a number."""
    lines = [_words(line) for _, line in islice(_lines(text), _SAMPLE_ROWS)]
    fits = [len(words) > 1 and bool(_NUMBER.fullmatch(words[-1])) for words in lines]
    return sum(fits) > 2 and all(fits[2:])


def spaced_rows(text: str, topic: Topic) -> Iterator[Row]:
    """Yield the rows. Lined up under their headers they may have gaps, and else only at the end."""
    require_few_cells(len(text.split(maxsplit=MAX_CELLS)))
    lines = list(_lines(text))
    known, first, spans = _header(lines[:_SAMPLE_ROWS], topic)
    if not known:
        first = _first_of_bare_rows([line for _, line in lines[:_SAMPLE_ROWS]], topic)
    below = [_words(line) for _, line in lines[first + 1 : _SAMPLE_ROWS]]
    titles = _titles(lines[first][1], spans, below, topic) if known else []
    time = next((i for i, title in enumerate(titles) if topic(title) == "time"), None)
    # The empty fields at the very end of a file went with its last line ending.
    is_padded = any(line.endswith(" ") for _, line in lines[first:])
    total = 0
    for i, (number, line) in enumerate(lines):
        if i < first or line.lstrip().startswith("# "):
            fields = [line]
        elif not known:
            fields = _joined(_words(line), 1 + bool(_NUMBER.fullmatch(_words(line)[0])))
        elif i == first:
            fields = titles
        else:
            fields = _under(line, spans) or _fields(
                number, line, len(titles), time, is_padded and i == len(lines) - 1
            )
        require_few_cells(total := total + len(fields))
        if cells := {i: cell for i, cell in enumerate(map(text_cell, fields)) if cell.text}:
            yield Row(number, cells, len(fields))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    lines = re.split(r"\r\n?|\n", _COMMENTED.sub("", text, count=1))
    # A unit belongs to its number, unless a task is so called.
    ids = {word.lower() for line in lines for word in line.split(maxsplit=1)[:1]}

    def joined(found: re.Match[str]) -> str:
        is_padded = found.string.startswith("  ", found.end())
        return found[0] if found[2].lower() in ids else found[1] + found[2] + " " * is_padded

    for number, line in enumerate(lines, 1):
        if not _RULE.fullmatch(line):
            yield number, _WITH_UNIT.sub(joined, line.expandtabs())


def _words(line: str) -> list[str]:
    words = filter(None, _WORD.findall(line))
    return [re.sub('^"(.*)"$', r"\1", word).replace('""', '"') for word in words]


def _titles(line: str, spans: list[range], below: list[list[str]], topic: Topic) -> list[str]:
    if spans:
        return _PHRASE.findall(line)
    titles: list[str] = []
    for word in _words(line):
        if titles and word.startswith(("(", "[")):
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    # Where there are more words than any row has fields, "processing time" is one header.
    width, i = max(map(len, below), default=0), 0
    while i + 1 < len(titles) > width and len(titles) < _MOST_TITLES:
        own, then = topic(titles[i]), topic(titles[i + 1])
        if then and (not own or (own == "task" and (i > 0 or then in ("id", "number", "name")))):
            titles[i : i + 2] = [" ".join(titles[i : i + 2])]
        i += 1
    return titles


def _header(lines: list[tuple[int, str]], topic: Topic) -> tuple[int, int, list[range]]:
    """Return the number of known headers, their line, and their places if they are lined up."""
    best: tuple[int, int, list[range]] = 0, 0, []
    for i, (_, line) in enumerate(lines[:_MOST_TITLES]):
        below = [_words(each) for _, each in lines[i + 1 :]]
        timed = [len(words) > 1 and any(map(_NUMBER.fullmatch, words)) for words in below]
        if 2 * sum(timed) <= len(below) or any(map(_NUMBER.fullmatch, _words(line)[1:])):
            continue
        phrases = [range(*phrase.span()) for phrase in _PHRASE.finditer(line)]
        for spans in ([], phrases) if len(phrases) > 1 else ([],):
            titles = _titles(line, spans, below, topic)
            known = len(set(map(topic, titles[:50])) - {""})
            fits = spans or any(len(words) >= len(titles) - 1 for words in below)
            is_tidy = not spans or all(_under(each, spans) for _, each in lines[i + 1 : i + 4])
            if fits and is_tidy and known > 1 and (spans or known >= best[0]):
                best = known, i, spans
    return best


def _first_of_bare_rows(lines: list[str], topic: Topic) -> int:
    """Return the first line after the titles, which differ from the rest in width or in kind."""
    rows = [_joined(words, 1 + bool(_NUMBER.fullmatch(words[0]))) for words in map(_words, lines)]
    usual = rows[len(rows) // 2 :]
    widths, is_numbered = set(map(len, usual)), all(_NUMBER.fullmatch(row[0]) for row in usual)
    fitting = [i for i, row in enumerate(rows) if len(row) in widths]
    first = next(i for i in fitting if not is_numbered or _NUMBER.fullmatch(rows[i][0]))
    if not is_numbered or first - 1 not in fitting:
        return first
    above = rows[first - 1]
    is_header = not any(map(_NUMBER.fullmatch, above)) or (" " not in above[0] and topic(above[0]))
    return first - bool(is_header)


def _under(line: str, spans: list[range]) -> list[str] | None:
    """Return the fields of a line that is lined up under the headers, if it is."""
    if not spans:
        return None
    phrases = list(_PHRASE.finditer(line))
    if len(phrases) == len(spans):
        return [phrase[0] for phrase in phrases]
    fields = [""] * len(spans)
    for phrase in phrases:
        start, end = phrase.span()
        over = [i for i, span in enumerate(spans) if start < span.stop and span.start < end]
        if len(over) != 1 or fields[over[0]]:
            return None
        fields[over[0]] = phrase[0]
    return fields


def _fields(number: int, line: str, width: int, time: int | None, is_cut: bool) -> list[str]:
    words = _joined(_words(line), time) if time else _words(line)
    if len(words) >= width or not any(map(_NUMBER.fullmatch, words[1:])):
        return words
    # A program that parts fields by one space leaves two around an empty one.
    strict = next(csv.reader([line[:10_000]], delimiter=" "))
    if len(strict) == width or (is_cut and len(strict) < width):
        return strict
    if len(words) == width - 1 and time == width - 2:
        return words
    raise InputError(
        f"line {number} has {len(words)} fields, but the header has {width}; write - for an empty "
        "one, and put quotation marks around a header of several words"
    )


def _joined(words: list[str], time: int) -> list[str]:
    """Make one field of the words of a name that stands just before the time."""
    end = next((i for i in range(time, len(words)) if _NUMBER.fullmatch(words[i])), time)
    if end == time or _NUMBER.fullmatch(words[time - 1]):
        return words
    return [*words[: time - 1], " ".join(words[time - 1 : end]), *words[end:]]
