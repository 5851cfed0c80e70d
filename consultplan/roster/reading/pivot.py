"""A pivot table: a column of counts for each practice, or for each grade."""

from __future__ import annotations

import math
from collections.abc import Collection

from ...inputs.files.grid import Cell
from ...inputs.headers import TOTAL_WORDS
from ...inputs.names import key
from .dates import is_period
from .readings import EVERYTHING, NUMBERS_ARE, OPTION, Readings
from .source import Extract
from .vocabulary import words_of

PRACTICES, GRADES, OTHER = KINDS = ("People by practice", "People by grade", "Something else")
_PLACES = {"grade", "line", "industry"}


def unpivoted(extract: Extract, readings: Readings, grades: Collection[str]) -> Extract:
    """With a row for each count, if it is one. Its columns have been chosen."""
    figures = [at for at in extract.unused if _is_mostly_numbers(extract, at)]
    totals = [at for at in figures if TOTAL_WORDS & set(words_of(extract.headings[at]).split())]
    totals += [at for use, at in extract.columns.items() if use == "count"]
    counts = [at for at in figures if at not in totals and not is_period(extract.headings[at])]
    labels = [at for at in extract.headings if at not in (*figures, *totals)]
    places = {tuple(map(cells.get, labels)) for cells in extract.rows.values()}
    is_by_place = (
        0 < len(labels) <= 2 and len(places) == len(extract.rows) and extract.columns.keys() <= {*_PLACES, "count"}
    )
    if len(counts) < 2 or not is_by_place or any(map(extract.is_large, counts)) != all(map(extract.is_large, counts)):
        return extract
    agreeing = max((_share_that_adds_up(extract, at, counts) for at in totals), default=0)
    if totals and agreeing < 0.5:
        return extract
    are_grades = any(key(extract.headings[at]) in grades for at in counts)
    guess = PRACTICES if "grade" in extract.columns and not are_grades else GRADES
    reading = readings.read(OPTION, NUMBERS_ARE, guess if agreeing == 1 or (are_grades and not totals) else "", KINDS)
    text = "This looks like a pivot table. What are its columns of numbers?" + " Not every row adds up." * bool(totals)
    kind = reading.value or readings.ask(reading, text, guess, EVERYTHING)
    return extract if kind == OTHER else _by_row(extract, labels, counts, kind)


def _is_mostly_numbers(extract: Extract, at: int) -> bool:
    """One cell that isn't mustn't turn the table into a list of people."""
    amounts, values = extract.amounts(at), extract.values(at)
    return not extract.profile(at).holds_dates and 2 * sum(values[cell] for cell in amounts) >= values.total()


def _share_that_adds_up(extract: Extract, total: int, counts: list[int]) -> float:
    amounts = {at: extract.amounts(at) for at in (total, *counts)}
    rows = ([amounts[at].get(cells.get(at, ""), 0) for at in amounts] for cells in extract.rows.values())
    return sum(math.isclose(whole, sum(parts), abs_tol=0.11) for whole, *parts in rows) / max(len(extract.rows), 1)


def _by_row(extract: Extract, labels: list[int], counts: list[int], kind: str) -> Extract:
    uses = {at: use for use, at in extract.columns.items()}
    names = {at: extract.headings[at] if at in uses else "Business line" for at in labels}
    has_a_line = any(uses.get(at, "line") == "line" for at in labels)
    across = "Grade" if kind == GRADES else "Industry" if has_a_line else "Business line"
    label, count = counts[:2]
    rows: dict[int, dict[int, Cell]] = {
        row * len(counts) + place: {one: cells[one] for one in labels if one in cells}
        | {label: extract.headings[at], count: cells[at]}
        for row, cells in extract.rows.items()
        for place, at in enumerate(counts)
        if at in cells and cells[at] != "-"
    }
    headings = names | {label: across, count: "People"}
    return Extract(extract.name, headings, rows, extract.point_is_decimal, rows_a_line=len(counts))
