"""Gives the columns of a time study their roles."""

import re
from collections.abc import Mapping
from itertools import pairwise

from stabrad._model.errors import InputError, excerpt
from stabrad._model.tasks import name_some
from stabrad._readers.balances import parse_tasks
from stabrad._readers.tables.columns.choices import matching_columns
from stabrad._readers.tables.headers import vocabulary as known
from stabrad._readers.tables.headers.layout import Column, Table
from stabrad._readers.tables.headers.words import (
    IDS,
    Meaning,
    fold,
    is_amount,
    only_says,
    says,
    seconds_in,
)
from stabrad._readers.time_study import ratings
from stabrad._readers.time_study import vocabulary as study
from stabrad._readers.time_study.tasks import column_flag

ROLES = ("id", "time", "product", "rating", "allowance")


class StudyColumns:
    """The columns of a table that has a task in each row.

    Attributes
    ----------
    single
        The columns of the product, the rating and the allowance, where there are any.
    counter
        The column that numbers a task's rows.
    times
        The columns of the times or readings, with the product that each one's header names.
    others
        All the rest, among which are the tasks.
    """

    def __init__(self, table: Table, asked: Mapping[str, str], products: tuple[str, ...]) -> None:
        self._table, self._asked = table, asked
        self._products = {fold(name) or name: name for name in products}
        self.id = self._named("id", asked["id"]) if asked.get("id") else None
        stated = self._stated_times()
        self.others = [c for c in table.columns if c is not self.id and c not in stated]
        words = {"rating": study.RATING, "allowance": study.ALLOWANCE, "product": study.PRODUCT}
        self.single = {role: c for role, own in words.items() if (c := self._single(role, own))}
        self.counter = next(filter(self._is_counter, self.others), None)
        self.others = [column for column in self.others if column is not self.counter]
        self.times = {column: self._product_in(column) for column in stated or self._times()}
        self.others = [column for column in self.others if column not in self.times]

    def _named(self, role: str, name: str) -> Column:
        if len(found := matching_columns(self._table, name)) != 1:
            raise InputError(
                f"{'several columns fit' if found else 'there is no column'} {excerpt(name)} for "
                f"the {role}; there are {name_some(map(str, self._table.columns), 40)}: name one "
                f"by its header or its letter, as in --study-column {role}=C"
            )
        return found[0]

    def _stated_times(self) -> list[Column]:
        """Return the columns that were named, as one header, as ``C,D`` or as ``C:G``."""
        if not (name := self._asked.get("time")):
            return []
        if matching_columns(self._table, name):
            return [self._named("time", name)]
        found: list[Column] = []
        for part in parse_tasks(name):
            first, _, last = part.partition(":")
            ends = [self._named("time", each.strip()).index for each in (first, last or first)]
            found += [c for c in self._table.columns if min(ends) <= c.index <= max(ends)]
        return list(dict.fromkeys(found))

    def _single(self, role: str, words: str) -> Column | None:
        if role in self._asked:
            found = [self._named(role, self._asked[role])] if self._asked[role] else []
        else:
            found = [c for c in self.others if self._has_role(c, role, words)]
        if len(found) > 1:
            raise InputError(
                f"the {role} may be in {name_some(map(str, found))}; "
                f"choose with {column_flag(role, found)}"
            )
        self.others = [
            c for c in self.others if c not in found and not self._has_role(c, role, words)
        ]
        return found[0] if found else None

    def _has_role(self, column: Column, role: str, words: str) -> bool:
        if not says(column.header, words) or not self._table.cells(column):
            return False
        if role == "product":
            return self._product_in(column) is None and column.meaning is not Meaning.TIME
        # "Time with allowance" is a time, and "Allowance time" an allowance.
        return not says(column.header, "with incl including after plus mit avec con")

    def _is_counter(self, column: Column) -> bool:
        """Tell "Cycle" above 1, 2, 3, 1, 2 from "Cycle" above times."""
        if not says(column.header, study.READING) or re.search("[0-9]", column.header):
            return False
        cells = filter(is_amount, self._table.cells(column))
        counts = [re.fullmatch("([0-9]{1,9})([.,]0*)?", cell.text) for cell in cells]
        if not counts or not all(counts):
            return False
        steps = pairwise([0, *(int(count[1]) for count in counts if count)])
        return all(after in (1, before, before + 1) for before, after in steps)

    def _product_in(self, column: Column) -> str | None:
        words = f" {fold(column.header)} "
        found = [own for key, own in self._products.items() if f" {key} " in words]
        # "Time (s)" is about no product S, and "Model XL" about no product L.
        bare = f" {fold(re.sub(r'[(][^()]*[)] *$', '', column.header))} "
        found = [own for own in found if f" {fold(own)} " in bare or not seconds_in(own)]
        exact = [own for own in self._products.values() if own in (column.header, *column.parts)]
        return max(exact or found, key=len, default=None)

    def _times(self) -> list[Column]:
        table = self._table
        numeric = [c for c in self.others if any(map(is_amount, table.cells(c)))]
        groups: dict[str | None, list[Column]] = {}
        for column in numeric:
            groups.setdefault(self._product_in(column), []).append(column)
        if of_products := [own for product, own in groups.items() if product is not None]:
            return [column for own in of_products for column in self._best_of(own)]
        return self._best_of(numeric)

    def _best_of(self, columns: list[Column]) -> list[Column]:
        """Return the numbered readings among some columns, or else the one column of new times."""
        if len(series := self._readings(columns)) > 1:
            return series
        times = [c for c in columns if c.meaning in (Meaning.TIME, Meaning.PERHAPS_TIME)]
        unknown = [c for c in columns if c.meaning is Meaning.UNKNOWN and c.index]
        times += [c for c in unknown if says(c.header, study.OBSERVED, study.READING)]
        times = times or unknown or [c for c in columns if self._product_in(c)]
        fresh = [column for column in times if not says(column.header, study.OLD)]
        # Readings need their rating and allowance, and a standard time has them.
        is_raw = bool(self.single.keys() & ratings.ROLES.keys())
        observed = [column for column in fresh if says(column.header, study.OBSERVED)]
        finished = [column for column in fresh if says(column.header, study.STANDARD, study.RATED)]
        is_plain = is_raw or not finished or all(says(c.header, "new") for c in observed)
        found = observed if observed and is_plain else fresh
        if len(found) == 1:
            return found
        if not (found := found or times):
            raise InputError(
                "no column holds the new times; head one Time, or name it with "
                "--study-column time=HEADER"
            )
        raise InputError(
            f"the new times may be in {name_some(map(str, found))}; choose with "
            f"{column_flag('time', found[:6])}, or take several readings as in time=C:G"
        )

    def _readings(self, columns: list[Column]) -> list[Column]:
        """Return the columns that are headed 1, 2, 3, or "Cycle 1", "Cycle 2" and so on."""
        words = study.READING, study.OBSERVED, known.TIME, known.NUMBER, *known.UNITS.values()
        allowed = *words, known.OTHER_UNITS, "st nd rd th in", *map(_entry, self._products)
        found = []
        for column in columns:
            rest, numbers = re.subn("[0-9]+", " ", column.header)
            is_year = re.search("(19|20)[0-9]{2}", column.header)
            if numbers and not is_year and (not fold(rest) or only_says(rest, *allowed)):
                found.append(column)
        if len(found) == 1 or (not found and len(columns) > 1):
            # One header, such as "Readings", may stand above several columns.
            first = next((c for c in columns if says(c.header, study.READING)), None)
            after = [c for c in columns if first and c.index > first.index]
            if first and after and first.meaning not in IDS:
                alike = [c for c in after if c.header in ("", first.header)]
                return [first, *alike] if alike == after[: len(alike)] else found
        return found


def _entry(name: str) -> str:
    """Return a product's name as an entry of a vocabulary."""
    return re.sub(r"[\W\d]+", " ", name).strip().replace(" ", "_") or "t"
