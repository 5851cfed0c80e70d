"""The Import sheet: it shows every reading, and keeps the user's corrections for the next import."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import zip_longest

from ...excel.book import Book, Look, Sheet, reference
from ...excel.page_layout import HEADER, Layout, page_sheet
from ...excel.sheet_names import free_name
from ...inputs.files.grid import Cell
from ...inputs.names import key
from ...inputs.values import as_name
from ...report import style
from ...report.blocks import Block, Page, Text, Tone
from ..census import Census
from ..reading.readings import (
    AS_OF,
    COLUMN,
    EXPECTED,
    FILE,
    FIT,
    GRADE,
    KEEP,
    KINDS,
    OPTION,
    ORDER,
    SHEET,
    TYPED,
    TYPED_VALUES,
    Reading,
    Readings,
)
from ..reading.vocabulary import LEAVE_OUT

IMPORT = "Import"
_HEADINGS = ("What", "In the file", "Rows", "Read as", "As proposed", "Note")
_LEAST_WIDTHS = (16, 40, 13, 26, 26, 46)  # the tables above the readings may need more
_LABEL, _VALUE, _PROPOSED = 1, 3, 4
_SPARE_LEVELS, _MOST_LEVELS = 3, 15
_TITLES = {
    TYPED: "Typed values",
    OPTION: "Options",
    SHEET: "Sheets",
    COLUMN: "Columns",
    ORDER: "Grade order, most junior first",
}
_PLAIN, _QUIET = Look(align="left"), Look(colour=style.GREY, align="left")
_EDITABLE = Look("@", "#0B4FBF", "#FFF8E6", align="left")
_ASKING = _EDITABLE._replace(fill=style.ASSUMED)


def read_choices(book: Book) -> Readings:
    """A choice is a cell under `Read as` that differs from the one beside it."""
    name = free_name(book, IMPORT, ())
    rows = sorted(book.grid(name).rows.items()) if name in book.names else []
    typed = [
        Reading(str(cells[0]), _text(cells.get(_LABEL)), _text(cells.get(_PROPOSED)), _text(cells.get(_VALUE)))
        for _, cells in rows
        if cells.get(0) in KINDS
    ]
    has_own_order = any(one.kind == ORDER and key(one.chosen) != key(one.found) for one in typed)
    return Readings(one for one in typed if (has_own_order if one.kind == ORDER else key(one.chosen) != key(one.found)))


def _text(cell: Cell | None) -> str:
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else as_name(cell) if isinstance(cell, str | float) else ""


def import_sheet(book: Book, census: Census, lead: Sequence[Block], rest: Sequence[Block], stamp: str) -> Sheet:
    """`stamp` marks the file of a proposal that waits to be applied, and is empty once it has been."""
    advice = "To correct a reading, change its cell under Read as, and import again. Your choices are kept."
    page = Page(IMPORT, "No name, ID or individual's pay is kept here", [*lead, Text(advice, Tone.QUIET)])
    sheet = page_sheet(page, free_name(book, IMPORT, ()))
    places: dict[str, tuple[int, int]] = {}
    for kind in dict.fromkeys([*(one.kind for one in census.questions if one.kind), *KINDS]):
        if readings := list(_ladder(census, not stamp) if kind == ORDER else _readings(census, kind, stamp)):
            places[kind] = _add_section(sheet, kind, readings)
    _link_grades(sheet, places)
    sheet.widths[:6] = [max(pair) for pair in zip_longest(sheet.widths[:6], _LEAST_WIDTHS, fillvalue=0)]
    sheet.rows.append([])
    Layout(sheet).blocks(rest)
    return sheet


def _readings(census: Census, kind: str, stamp: str) -> Iterator[Reading]:
    for one in sorted(census.readings.with_earlier_choices(kind), key=lambda one: not one.is_open):
        if one.label == AS_OF and kind == OPTION and not stamp:  # next year's import is for another day
            yield Reading(kind, AS_OF, census.as_of.isoformat(), note="Today, unless you type a date")
        elif one.label in (EXPECTED, *FIT) and kind == OPTION and not stamp:
            yield Reading(kind, one.label, note=one.note)
        elif (kind == TYPED or one.label == TYPED_VALUES) and not stamp:  # an agreement is for these values alone
            yield from [Reading(kind, one.label, KEEP, allowed=one.allowed, note=one.note)] * (one.value == KEEP)
        elif kind != OPTION or one.label != FILE:
            yield one
    if kind == OPTION and stamp:
        yield Reading(kind, FILE, chosen=stamp, note="Marks the file that this proposal is for")


def _ladder(census: Census, is_applied: bool) -> Iterator[Reading]:
    """Once applied, the order is the Grades tab's."""
    chosen = [] if is_applied else [one.chosen for one in census.readings.choices(ORDER)] or census.proposed_grades
    grades, labels = chosen or census.grades, len(census.readings.made(GRADE))
    levels = max(len(grades) + _SPARE_LEVELS, min(labels, _MOST_LEVELS)) if labels or grades else 0
    for level, grade in enumerate([*grades, *[""] * (levels - len(grades))], 1):
        note = "Choose a label, or type a name of your own" if level == 1 and not grades else ""
        note = "A guess: please check it" if grade and census.proposed_grades else note
        yield Reading(ORDER, f"Level {level}", "" if chosen else grade, grade if chosen else "", note=note)


def _add_section(sheet: Sheet, kind: str, readings: Sequence[Reading]) -> tuple[int, int]:
    """Returns its first and last rows."""

    add = Layout(sheet).add
    sheet.rows.append([])
    add([_TITLES.get(kind, f"{kind} labels")], [Look(colour=style.NAVY, bold=True, size=13)])
    add(_HEADINGS, [HEADER._replace(align="left")] * len(_HEADINGS))
    top = len(sheet.rows)
    for one in readings:
        asks = one.is_open or (kind == ORDER and bool(one.note))
        note = " ".join(
            filter(
                None,
                [
                    ("Please check." if one.guess else "Please choose.") if one.is_open else "",
                    one.note or ("Your choice" if one.chosen else ""),
                ],
            )
        )
        cells = kind, one.label, one.rows, one.chosen or one.found or one.guess, "" if one.chosen else one.found, note
        add(
            [cell or None for cell in cells],
            [_QUIET, _PLAIN, _PLAIN._replace(number_format="#,##0"), _ASKING if asks else _EDITABLE, _QUIET, _QUIET],
        )
        if one.allowed and kind != GRADE:
            _offer(sheet, len(sheet.rows) - 1, ",".join(one.allowed))
    if kind == ORDER:  # so that one range offers the grades and this
        add([None, "Or, for a label below:", None, LEAVE_OUT], [_QUIET] * 4)
    return top, top + len(readings) - 1


def _offer(sheet: Sheet, row: int, source: str) -> None:
    follows = sheet.lists and sheet.lists[-1][1] == source and sheet.lists[-1][0][2] == row - 1
    sheet.lists.append(((sheet.lists.pop()[0][0] if follows else row, _VALUE, row, _VALUE), source))


def _link_grades(sheet: Sheet, places: dict[str, tuple[int, int]]) -> None:
    """Levels offer the labels, and labels offer the levels' grades."""
    if GRADE in places and ORDER in places:
        for kind, other, column, more in ((ORDER, GRADE, _LABEL, 0), (GRADE, ORDER, _VALUE, 1)):
            (top, bottom), (first, last) = places[kind], places[other]
            source = "=" + reference((first, column, last + more, column), is_fixed=True)
            sheet.lists.append(((top, _VALUE, bottom, _VALUE), source))
