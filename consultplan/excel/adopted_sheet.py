"""The Adopted plans sheet. They can't be worked out again, so it is only ever added to, and never cleared."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from ..inputs.files.sources import ADOPTED_SHEET, TOP_ROWS, Sheets
from ..money import in_words
from ..report import style
from ..results.adopted import Adopted
from .book import Book, Content, Look, Sheet
from .packing import DAMAGE, packed, unpacked
from .page_layout import HEADER
from .sheet_names import free_name

_MARK = "consultplan only ever adds to this sheet. Don't change its last column, which holds each plan in full."
_HEADINGS = (
    "Plan",
    "Scenario",
    "Adopted on",
    "Grade",
    "Year",
    "Staff",
    "Hires",
    "Promotions",
    "Dismissals",
)
_HEADINGS_AFTER = (None, "Firm's profit", "In full")
_FIGURES = ["headcount", "hired", "promoted_in", "dismissed"]
_PART = re.compile(r"plan (\d+), part (\d+): (.*)", re.DOTALL)


class Kept(NamedTuple):
    plans: list[Adopted]  # in the order of their adoption
    damaged: set[str]  # the years of those that can't be read


def adopted_sheet_name(book: Sheets) -> str | None:
    """By its mark, whatever it has been renamed to, as long as that starts alike."""
    named = (
        name
        for name in book.names
        if name.casefold().startswith(ADOPTED_SHEET.casefold())
    )
    return next((name for name in named if _is_ours(book, name)), None)


def _is_ours(book: Sheets, name: str) -> bool:
    cells = [
        str(cell)
        for row in book.grid(name, TOP_ROWS).rows.values()
        for cell in row.values()
    ]
    return _MARK in cells or any(map(_PART.match, cells))


def kept_in(book: Sheets) -> Kept:
    """Each part says where it belongs, so the rows may be sorted or filtered."""
    name, parts, years = (
        adopted_sheet_name(book),
        defaultdict[int, dict[int, str]](dict),
        set[str](),
    )
    for cells in book.grid(name).rows.values() if name else ():
        years.update(re.findall(r"^For (\d{4})$", str(cells.get(0))))
        for found in filter(None, (_PART.match(str(cell)) for cell in cells.values())):
            parts[int(found[1])][int(found[2])] = found[3]
    plans = []
    for _, own in sorted(parts.items()):
        with suppress(*DAMAGE):
            plans.append(
                Adopted.from_json(unpacked("".join(own[part] for part in sorted(own))))
            )
    return Kept(plans, years - {str(one.year) for one in plans})


def add_plans(book: Book, plans: Sequence[Adopted]) -> None:
    name = adopted_sheet_name(book)
    filled = book.grid(name).rows if name else {}
    numbers = [
        int(found[1])
        for row in filled.values()
        for cell in row.values()
        if (found := _PART.match(str(cell)))
    ]
    rows = [
        row
        for number, one in enumerate(plans, max(numbers, default=0) + 1)
        for row in _rows(one, number)
    ]
    if name is None:
        book.write(_new_sheet(free_name(book, ADOPTED_SHEET, ()), rows))
        return
    below = enumerate(rows, max(filled) + 1)
    book.put_all(
        name,
        {
            (row, at): cell
            for row, cells in below
            for at, cell in enumerate(cells)
            if cell is not None
        },
    )


def _rows(plan: Adopted, number: int) -> list[list[Content]]:
    result = plan.result
    profits = {
        year: in_words(one or 0)
        for year, one in zip(
            result.years, result.figures.get("Profit", []), strict=False
        )
    }
    by_grade = (
        result.plan_rows()
        .groupby(["year", "grade"], sort=False, as_index=False)[_FIGURES]
        .sum()
    )
    readable: list[list[Content]] = [
        [grade, year, *(round(one, 1) for one in people), None, profits.pop(year, None)]
        for year, grade, *people in by_grade.sort_values("year", kind="stable")
        .to_numpy()
        .tolist()
    ]
    parts = (
        f"plan {number}, part {part}: {text}"
        for part, text in enumerate(packed(plan.to_json()), 1)
    )
    blank: list[Content] = [None] * len(readable[0])
    return [
        [f"For {plan.year}", result.name, plan.adopted_at, *(row or blank), part]
        for row, part in zip_longest(readable, parts)
    ]


def _new_sheet(name: str, rows: list[list[Content]]) -> Sheet:
    headings = [*_HEADINGS, *_HEADINGS_AFTER]
    last = len(headings) - 1
    looks = [
        ((0, 0, 0, 0), Look(colour=style.NAVY, bold=True, size=18)),
        ((1, 0, 1, 0), Look(colour=style.GREY)),
        *(
            ((2, at, 2, at), HEADER._replace(align="right" if 4 <= at <= 8 else "left"))
            for at in range(last + 1)
        ),
    ]
    return Sheet(
        name,
        [[ADOPTED_SHEET], [_MARK], [*headings], *rows],
        looks,
        [11, 24, 20, 20, 8, 9, 9, 13, 13, 3, 17, 20],
    )
