"""The summary rows of a project plan, whose times repeat those of the tasks below them."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

from stabrad._model.errors import InputError, excerpt
from stabrad._model.limits import MAX_NESTING
from stabrad._readers.tables.columns.amounts import likely_mark, rough_value
from stabrad._readers.tables.columns.choices import Chosen
from stabrad._readers.tables.columns.links import Trial
from stabrad._readers.tables.columns.references import is_nothing
from stabrad._readers.tables.columns.roles import Roles
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import IDS, Meaning, is_label, is_word, says
from stabrad._readers.tables.sources.grid import Row

Parents: TypeAlias = dict[Row, Row]
Summaries: TypeAlias = dict[Row, list[Row]]
"""Each summary row, with all the tasks that it stands for."""

_DOTTED = re.compile(r"[0-9A-Z]{1,9}(?:\.[0-9]{1,9})*")
_ROUNDING = Fraction(1, 200)
# Fewer different times than this add up by chance too often.
_LEAST_EVIDENCE = 4
_LONGEST_BLOCK = 30


class Outline:
    """Finds the summary rows by a column that shows the outline, and else refuses to guess."""

    def __init__(self, table: Table, roles: Roles, rows: list[Row]) -> None:
        self.table, self.roles, self.rows = table, roles, rows
        mark = likely_mark(table, roles.time)
        self.times = {row: rough_value(row[roles.time.index], mark) for row in rows}

    def summaries(self, chosen: Chosen) -> tuple[Column, Summaries] | None:
        """Return the column that shows the outline, if there is one, and the summary rows."""
        if "outline" in chosen:
            if (column := chosen["outline"]) is None:
                return None
            return column, self._summaries(self._parents(column, True, is_named=True))
        for column in self.table.columns:
            is_sure = says(column.header, known.OUTLINE) or is_word(column.header, known.IS_SUMMARY)
            may_be = column is self.roles.id or column.meaning in (*IDS, Meaning.UNKNOWN)
            if not (is_sure or may_be or says(column.header, known.LEVEL, known.PARENT)):
                continue
            summaries = self._summaries(self._parents(column, is_sure, is_named=False))
            fitting = [row for row, tasks in summaries.items() if self._adds_up(row, tasks)]
            is_evident = any(len(summaries[row]) > 1 for row in fitting)
            is_proved = len(fitting) == len(summaries) and sum(map(len, summaries.values())) > 2
            if summaries and (is_sure or (is_evident and is_proved)):
                return column, summaries
            if is_evident and 2 * len(fitting) >= len(summaries):
                raise self._doubt(fitting[0], f"name {self.table.flag('outline', column)}")
        for rows in (self.rows, self.rows[::-1]):
            if heads := self._heads_of_blocks(rows):
                is_total = heads == self.rows[-1:] and self.table.grid.labels is None
                flag = is_total and self.table.cells_flag(heads[0].number)
                edit = f"leave it out with {flag}" if flag else "delete such rows"
                raise self._doubt(heads[0], edit)
        self._check_loose_blocks()
        return None

    def _check_loose_blocks(self) -> None:
        """Look for summaries among plain tasks. Strong signs are refused, and weak ones told."""
        blocks, rows, i = {}, self.rows, 0
        while i < len(rows):
            if block := self._block_below(i):
                blocks[rows[i]] = block
            i += 1 + len(block)
        if not blocks:
            return
        parts = [row for block in blocks.values() for row in block]
        is_varied = len({self.times[row] for row in parts}) >= _LEAST_EVIDENCE
        if len(blocks) > 1 and is_varied and 4 * (len(blocks) + len(parts)) >= 3 * len(rows):
            raise self._doubt(next(iter(blocks)), "delete such rows")
        longest = max(rows, key=lambda row: self.times[row] or 0)
        if len(blocks.get(longest, ())) < 3:
            return
        linked = {row for row in rows if self._linked[row]}.union(*self._linked.values())
        if longest not in linked and len(linked) == len(rows) - 1:
            raise self._doubt(longest, "delete it")
        self.roles.remarks.append(
            f"Row {self.table.grid.row_name(longest)} ({excerpt(self._label(longest))}) was taken "
            "for a task, though its time is the sum of the next ones; delete it if it is a summary."
        )

    def _block_below(self, i: int) -> list[Row]:
        """Return the next rows, if their times add up to this one's and no link joins the two."""
        head, block = self.rows[i], []
        left = self.times[head] or Fraction()
        for row in self.rows[i + 1 : i + 1 + _LONGEST_BLOCK]:
            if left <= 0:
                break
            left -= self.times[row] or 0
            block.append(row)
        if left or len(block) < 2 or len(self._label(head)) <= 2 or self._is_marked(head):
            return []
        is_joined = any(row in self._linked[head] or head in self._linked[row] for row in block)
        return [] if is_joined else block

    @cached_property
    def _linked(self) -> dict[Row, set[Row]]:
        """The rows that each one lists."""
        trial, core = Trial(self.table, self.roles.id, []), self.table.core
        columns = [column.index for link in self.roles.links for column in link.columns]
        return {
            row: {core[k] for i in columns for k in trial.rows_in(row[i]) or ()}
            for row in self.rows
        }

    def _parents(self, column: Column, is_sure: bool, is_named: bool) -> Parents:
        texts = {row: unicodedata.normalize("NFKC", row[column.index].text) for row in self.rows}
        if says(column.header, known.PARENT):
            for other in (self.roles.id, *self.table.named(*IDS)):
                rows = {
                    unicodedata.normalize("NFKC", row[other.index].text): row
                    for row in self.rows
                    if other and row[other.index].text
                }
                if parents := {row: rows[text] for row, text in texts.items() if text in rows}:
                    return parents
            return {}
        is_level = is_named or says(column.header, known.LEVEL, known.IS_SUMMARY)
        if (
            is_sure
            and is_level
            and all(is_word(text or "no", known.YES, known.NO) for text in texts.values())
        ):
            texts = {row: "1" if is_word(text, known.YES) else "2" for row, text in texts.items()}
        if is_level and all(text.isdecimal() and len(text) < 3 for text in texts.values()):
            # Outline numbers with no dot among them are all different, and levels are not.
            return {} if len(set(texts.values())) == len(texts) else dict(_by_level(texts))
        if not any("." in text for text in texts.values()):
            return {}
        codes = {row: re.sub(r"(\.0+)*\.?$", "", text[:100]) for row, text in texts.items()}
        rows = {code: row for row, code in reversed(codes.items()) if _DOTTED.fullmatch(code)}
        if not is_sure and 4 * len(rows) < 3 * len(codes):
            return {}
        above = {row: code.rpartition(".")[0] for row, code in codes.items()}
        for row, then in pairwise(self.rows if is_sure else ()):
            # A summary that has lost its number still stands above its tasks, and is their sum.
            if not _DOTTED.fullmatch(codes[row]) or codes[row].isalpha():
                code = above[then]
                is_first = code and code not in rows and codes[then].endswith(".1")
                if is_first and self._adds_up(row, [r for r in self.rows if above[r] == code]):
                    rows[code] = row
        return {row: rows[code] for row, code in above.items() if code in rows}

    def _summaries(self, parents: Parents) -> Summaries:
        heads = set(parents.values())
        summaries: Summaries = {row: [] for row in self.rows if row in heads}
        for task in (row for row in self.rows if row not in heads):
            row = task
            for _ in range(MAX_NESTING):
                if row not in parents:
                    break
                summaries[row := parents[row]].append(task)
        return {row: tasks for row, tasks in summaries.items() if tasks}

    def _adds_up(self, row: Row, tasks: list[Row]) -> bool:
        total, time = sum(self.times[task] or 0 for task in tasks), self.times[row]
        return (
            not row[self.roles.time.index].text
            if time is None
            else abs(time - total) <= _ROUNDING * total
        )

    def _heads_of_blocks(self, rows: list[Row]) -> list[Row]:
        """Return the rows that are each the sum of the next few, if that takes in every row."""
        times = [self.times[row] or Fraction() for row in rows]
        # The first row may stand for the whole plan.
        for start in (0, 1) if 2 * times[0] == sum(times[1:]) else (0,):
            heads, left = [], Fraction()
            for row, time in zip(rows[start:], times[start:], strict=True):
                heads += [row] * (left == 0 < time)
                if (left := left - time if left else time) < 0:
                    break
            others = set(rows[start:]).difference(heads)
            is_varied = len({self.times[row] for row in others}) > _LEAST_EVIDENCE - (
                len(heads) > 1
            )
            if (
                not left
                and is_varied
                and 2 * len(heads) <= len(others)
                and all(map(self._is_heading, heads))
            ):
                return [*rows[:start], *heads]
        return []

    def _is_heading(self, row: Row) -> bool:
        is_linked = any(not is_nothing(row[c.index]) for k in self.roles.links for c in k.columns)
        # Where tasks have links, a last row without any needs no words to be a total.
        is_odd = len(self._label(row)) > 2 or (bool(self.roles.links) and row is self.rows[-1])
        return is_odd and not self._is_marked(row) and not is_linked

    def _is_marked(self, row: Row) -> bool:
        marks = self.table.named(Meaning.TYPE, Meaning.MANUAL, Meaning.AUTOMATED)
        return any(says(row[c.index].text, known.MANUAL, known.AUTOMATED) for c in marks)

    def _label(self, row: Row) -> str:
        labels = [cell.text for cell in row.own().values() if is_label(cell)]
        if row is self.rows[-1]:
            # A total may have a short code before its words.
            labels.sort(key=lambda label: len(label) <= 2)
        return next(iter(labels), "")

    def _doubt(self, row: Row, edit: str) -> InputError:
        label = f" ({excerpt(self._label(row))})" if self._label(row) else ""
        return InputError(
            f"row {self.table.grid.row_name(row)}{label} may be a task or a summary, as its time "
            f"is the sum of the rows next to it; {edit} if it is a summary, and only if it is a "
            f"task add {self.table.flag('outline')}"
        )


def _by_level(levels: dict[Row, str]) -> Iterator[tuple[Row, Row]]:
    above: list[Row] = []
    for row, level in levels.items():
        while above and int(levels[above[-1]]) >= int(level):
            above.pop()
        if above:
            yield row, above[-1]
        above.append(row)
