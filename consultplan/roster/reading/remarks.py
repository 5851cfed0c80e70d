"""Rows that are about nobody: totals, footnotes and vacant posts."""

from __future__ import annotations

import math
import re
from collections.abc import Collection
from functools import lru_cache

from ...inputs.files.grid import Cell
from ...inputs.headers import TOTAL_WORDS
from ...inputs.names import key
from ..people import Skip
from .source import Extract
from .vocabulary import is_vacancy, words_of

_TOTAL = Skip("it is a totals row or a remark", is_lost=False)
_VACANT = Skip("it is a vacant post", is_lost=False)


def set_remarks_aside(extract: Extract) -> dict[int, Skip]:
    """Before the labels are read, as a total would pass for a count, and a footnote for a label."""
    found = dict.fromkeys(_remarks_in(extract), _TOTAL) | dict.fromkeys(sorted(_vacancies_in(extract)), _VACANT)
    extract.drop(found)
    return found


def forget_grades_in(extract: Extract, departments: Collection[Cell]) -> None:
    """Support staff's job titles are no part of the ladder."""
    grade, line = extract.columns["grade"], extract.columns.get("line", -1)
    rows = {row: cells for row, cells in extract.rows.items() if cells.get(line) in departments}
    extract.drop(rows)
    extract.rows |= {row: {at: cell for at, cell in cells.items() if at != grade} for row, cells in rows.items()}


def _remarks_in(extract: Extract) -> list[int]:
    found, counts = [], list[float]()
    for row, cells in extract.rows.items():
        count = str(cells.get(extract.columns.get("count", -1), ""))
        people = float(count) if len(count) < 20 and re.fullmatch(r"\d+(\.\d+)?", count) else 0.0
        if _is_remark(extract, row) or (extract.columns["grade"] not in cells and _is_a_subtotal(people, counts)):
            found.append(row)
        else:
            counts.append(people)
    return found


def _is_a_subtotal(people: float, above: list[float]) -> bool:
    """Of the last few rows, whatever its label says."""
    total = 0.0
    for rows, one in enumerate(reversed(above) if people > 2 else (), 1):
        if (total := total + one) >= people - 1e-6:
            return rows > 1 and math.isclose(total, people)
    return False


def _is_remark(extract: Extract, row: int) -> bool:
    """A total, a footnote, or a row of units under the headings."""
    cells, columns = extract.rows[row], extract.columns
    grade, first = cells.get(columns["grade"]), next(iter(cells.values()))
    if any(
        isinstance(one, str) and _is_total(one)
        for one in (grade, *(cells.get(columns.get(n, -1)) for n in ("line", "id")))
    ):
        return True
    # A practice may be called Total Rewards, but then its rows have a grade.
    if any(isinstance(one, str) and _says_total(one) for one in (cells.values() if grade is None else [grade])):
        return grade is None or words_of(str(grade)).split()[-1] in TOTAL_WORDS
    if grade is None and "count" in columns and row == next(iter(extract.rows)):
        return not any(re.search(r"\d", str(cell)) for cell in cells.values())
    is_alone = len(cells) == 1 < len(extract.headings) and isinstance(first, str)
    is_sentence = is_alone and (len(str(first).split()) > 3 or not re.search(r"\w", str(first)))
    return is_sentence and extract.values_of("grade")[first] <= 1


@lru_cache(maxsize=1000)
def _is_total(text: str) -> bool:
    return key(text).strip(":") in (*TOTAL_WORDS, "grand total")


@lru_cache(maxsize=1000)
def _says_total(text: str) -> bool:
    return not TOTAL_WORDS.isdisjoint(words_of(text).split())


def _vacancies_in(extract: Extract) -> set[int]:
    """Where the holder's name or ID says so."""
    rows: set[int] = set()
    for at in extract.headings:
        column = extract.profile(at)
        holds_people = column.names_people or at == extract.columns.get("id") or column.is_mostly_unique
        if holds_people and not column.is_about_something_else and at != extract.columns.get("reason"):
            vacant = {cell for cell in column.values if isinstance(cell, str) and len(cell) < 20 and is_vacancy(cell)}
            rows.update(row for row, cells in (extract.rows.items() if vacant else ()) if cells.get(at) in vacant)
    return rows
