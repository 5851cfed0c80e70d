"""Reads and adds to the Adopted plans sheet.

Those plans can't be worked out again, so the sheet is only added to, and never cleared.
Each plan has rows for a person to read. Its last column holds the plan in full, packed
into numbered parts.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from ..inputs.files.grid import Grid
from ..inputs.files.sources import ADOPTED_SHEET, TOP_ROWS, Sheets
from ..money import in_words
from ..report import style
from ..results.adopted import Adopted
from .book import Book, Cells, Content, Look, Sheet, single_cell
from .packing import DAMAGE, packed, unpacked
from .page_layout import HEADER, TITLE
from .sheet_names import free_name

_MARK = (
    "consultplan only ever adds to this sheet. Don't change its last column, which "
    "holds each plan in full."
)
_WIDTH_BY_HEADING = {
    "Plan": 11,
    "Scenario": 24,
    "Adopted on": 20,
    "Grade": 20,
    "Year": 8,
    "Staff": 9,
    "Hires": 9,
    "Promotions": 13,
    "Dismissals": 13,
    None: 3,  # This column is a gap.
    "Firm's profit": 17,
    "In full": 20,
}
_NUMBER_HEADINGS = ("Year", "Staff", "Hires", "Promotions", "Dismissals")
_HEADER_ROW = 2
_FIGURES = ["headcount", "hired", "promoted_in", "dismissed"]
_YEAR = re.compile(r"^For (\d{4})$")
_PART = re.compile(r"plan (?P<plan>\d+), part (?P<part>\d+): (?P<text>.*)", re.DOTALL)


class KeptPlans(NamedTuple):
    """This is what the sheet has kept.

    Attributes:
        plans: The plans that can be read, in the order of their adoption.
        damaged: The years of those that can't be read.
    """

    plans: list[Adopted]
    damaged: set[str]


def adopted_sheet_name(book: Sheets) -> str | None:
    """Return the sheet's name, or None if the workbook has no such sheet.

    It is known by its mark, so it may have been renamed if the name starts alike.
    """
    for name in book.names:
        starts_alike = name.casefold().startswith(ADOPTED_SHEET.casefold())
        if starts_alike and _is_ours(book, name):
            return name
    return None


def _is_ours(book: Sheets, name: str) -> bool:
    texts = _texts_in(book.grid(name, TOP_ROWS))
    return any(text == _MARK or _PART.match(text) for text in texts)


def _texts_in(grid: Grid) -> Iterator[str]:
    for cells in grid.rows.values():
        yield from map(str, cells.values())


def _parts_in(grid: Grid) -> dict[int, dict[int, str]]:
    """Return the packed text, by the number of its plan and of its part.

    Each part says where it belongs, so the rows may be sorted or filtered.
    """
    parts: dict[int, dict[int, str]] = defaultdict(dict)
    for text in _texts_in(grid):
        if match := _PART.match(text):
            parts[int(match["plan"])][int(match["part"])] = match["text"]
    return parts


def kept_in(book: Sheets) -> KeptPlans:
    """Return the plans on the workbook's sheet, and the years of any damaged ones."""
    name = adopted_sheet_name(book)
    if name is None:
        return KeptPlans(plans=[], damaged=set())
    grid = book.grid(name)
    plans = []
    for _, parts in sorted(_parts_in(grid).items()):
        text = "".join(parts[number] for number in sorted(parts))
        with suppress(*DAMAGE):
            plans.append(Adopted.from_json(unpacked(text)))
    listed_years = set()
    for cells in grid.rows.values():
        listed_years.update(_YEAR.findall(str(cells.get(0))))
    return KeptPlans(plans, damaged=listed_years - {str(plan.year) for plan in plans})


def add_plans(book: Book, plans: Sequence[Adopted]) -> None:
    """Add plans below those on the sheet, and add the sheet if there is none."""
    name = adopted_sheet_name(book)
    if name is None:
        rows = _rows_of(plans, first_number=1)
        book.write(_new_sheet(free_name(book, ADOPTED_SHEET, taken=()), rows))
        return
    grid = book.grid(name)
    rows = _rows_of(plans, first_number=max(_parts_in(grid), default=0) + 1)
    cells: Cells = {}
    for row, contents in enumerate(rows, max(grid.rows) + 1):
        for column, content in enumerate(contents):
            if content is not None:
                cells[row, column] = content
    book.put_all(name, cells)


def _rows_of(plans: Sequence[Adopted], first_number: int) -> list[list[Content]]:
    """Return the sheet's rows for these plans, numbered from `first_number`."""
    rows: list[list[Content]] = []
    for number, plan in enumerate(plans, first_number):
        labels = [f"For {plan.year}", plan.result.name, plan.adopted_at]
        readable = _readable_rows(plan)
        blank = [None] * len(readable[0])
        parts = [
            f"plan {number}, part {part}: {text}"
            for part, text in enumerate(packed(plan.to_json()), 1)
        ]
        for figures, part in zip_longest(readable, parts):
            rows.append([*labels, *(figures or blank), part])
    return rows


def _readable_rows(plan: Adopted) -> list[list[Content]]:
    """Return a row for each year and grade. A year's first row has its profit too."""
    result = plan.result
    profits = result.figures.get("Profit", [])
    profit_by_year = {
        year: in_words(profit or 0)
        for year, profit in zip(result.years, profits, strict=False)
    }
    groups = result.plan_rows().groupby(["year", "grade"], sort=False, as_index=False)
    by_grade = groups[_FIGURES].sum().sort_values("year", kind="stable")
    rows: list[list[Content]] = []
    for year, grade, *people in by_grade.to_numpy().tolist():
        rounded = [round(number, 1) for number in people]
        rows.append([grade, year, *rounded, None, profit_by_year.pop(year, None)])
    return rows


def _new_sheet(name: str, rows: list[list[Content]]) -> Sheet:
    headings: list[Content] = list(_WIDTH_BY_HEADING)
    looks = [(single_cell(0, 0), TITLE), (single_cell(1, 0), Look(colour=style.GREY))]
    for column, heading in enumerate(headings):
        look = HEADER._replace(align="right" if heading in _NUMBER_HEADINGS else "left")
        looks.append((single_cell(_HEADER_ROW, column), look))
    return Sheet(
        name,
        rows=[[ADOPTED_SHEET], [_MARK], headings, *rows],
        looks=looks,
        widths=list(_WIDTH_BY_HEADING.values()),
    )
