"""The Quick start sheet, checked cell by cell and then imported as any table by grade is."""

from __future__ import annotations

from collections.abc import Iterator

from .. import schema
from ..errors import Address, InputError, Problems
from ..excel.book import Book
from ..excel.quick_start_sheet import CURRENCY, HEADINGS, QUICK_START, RATES_BY
from ..inputs.files.grid import Cell, Grid
from ..inputs.headers import TOTAL_WORDS
from ..inputs.names import key
from ..inputs.values import BadValueError, Reader
from ..schema import Column, Kind, Value
from .counting.shapes import GROUPS
from .importing import Import
from .reading.readings import (
    INCOME,
    OPTION,
    ORDER,
    OVERHEAD,
    PAY_PERIOD,
    PROFIT,
    REPLACE,
    SHAPE,
    TYPED_VALUES,
    Readings,
)
from .reading.source import SourceSheet
from .writing import fit
from .writing.target import Target

EMPTY = f"Fill in the {QUICK_START} sheet, and then click its button."
_COLUMNS = (
    Column(name="Grade", kind=Kind.NAME, unit="name", help=""),
    Column(name="People", kind=Kind.NUMBER, unit="people", help="", high=schema.MOST_PEOPLE),
    Column(name="Salary", kind=Kind.MONEY, unit="money a year", help="", low=1e-9, high=1e15),
    Column(name="Rate", kind=Kind.MONEY, unit="money", help="", low=1e-9, high=1e15),
    Column(name="Leavers", kind=Kind.NUMBER, unit="people a year", help="", high=schema.MOST_PEOPLE, optional=True),
)
_RATES_BY = Column(name=RATES_BY, kind=Kind.CHOICE, unit="day or hour", help="", default="day", choices=("day", "hour"))
_CURRENCY = Column(name=CURRENCY, kind=Kind.NAME, unit="text", help="", default="")


class _Form:
    """Its parts are found by their labels, so rows may be added."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.problems = grid, Problems()
        self.reader = Reader.settled_by(cell for row in grid.rows.values() for cell in row.values())
        labels = ((key(str(cell)), (row, at)) for row, cells in sorted(grid.rows.items()) for at, cell in cells.items())
        self.places = dict(reversed(list(labels)))
        if lost := [name for name in (*HEADINGS[:-1], fit.COLUMNS[0].name) if key(name) not in self.places]:
            raise InputError(f"The {QUICK_START} sheet has no '{lost[0]}'. Put it back: a new workbook shows where.")

    def value(self, row: int, at: int, column: Column, is_needed: bool) -> Value | None:
        cell, where = self.grid.rows.get(row, {}).get(at), Address(self.grid.name, row, at)
        if cell is None and is_needed:
            self.problems.error(where, f"{column.name} is missing. Type it here.")
        try:
            return column.default if cell is None else self.reader.read(cell, column)
        except BadValueError as error:
            self.problems.error(where, str(error))
            return None

    def field(self, column: Column, is_needed: bool = False) -> Value | None:
        place = self.places.get(key(column.name))
        return self.value(place[0], place[1] + 1, column, is_needed) if place else column.default

    def grades(self) -> Iterator[list[Value | None]]:
        top, seen = self.places[key(HEADINGS[0])][0], set[str]()
        columns = {self.places[key(one.name)][1]: one for one in _COLUMNS if key(one.name) in self.places}
        for row, cells in sorted(self.grid.rows.items()):
            name = key(str(cells.get(first := next(iter(columns)), "")))
            if row > top and cells.keys() & columns.keys() and name not in TOTAL_WORDS:
                if name in seen or name == "all":
                    self.problems.error(Address(self.grid.name, row, first), "Give each grade a name of its own.")
                seen.add(name)
                yield [self.value(row, at, one, one.required) for at, one in columns.items()]


def quick_start(book: Book, target: Target) -> Import | None:
    """None while the sheet has no grades. Nothing has been written yet."""
    name = next((one for one in book.names if key(one) == key(QUICK_START)), None)
    if name is None:
        raise InputError(f"This workbook has no {QUICK_START} sheet. A new one has: consultplan new plan.xlsm")
    form = _Form(book.grid(name))
    if not (rows := list(form.grades())):
        return None
    last_year = {one.name: form.field(one, is_needed=one is fit.COLUMNS[0]) for one in fit.COLUMNS}
    header: list[Cell] = ["Grade", "People", "Salary", f"{form.field(_RATES_BY)} rate", "Leavers"]
    currency = form.field(_CURRENCY)
    if form.problems.errors:
        raise InputError(form.problems)
    readings = Readings()
    for label, value in {**last_year, SHAPE: GROUPS, PAY_PERIOD: "year", TYPED_VALUES: REPLACE, OVERHEAD: 1}.items():
        readings.choose(OPTION, label, "" if value is None else str(value))
    is_senior_first = float(rows[0][2] or 0) > float(rows[-1][2] or 0)
    for level, (grade, *_) in enumerate(rows[::-1] if is_senior_first else rows, 1):
        readings.choose(ORDER, f"Level {level}", str(grade))
    work = Import(target, [SourceSheet(name, lambda: Grid.of(name, [header, *rows]))], readings)
    if work.questions:
        is_about_profit = any(question.about == PROFIT for question in work.census.questions)
        row, at = form.places[key(PROFIT if is_about_profit else INCOME)]
        form.problems.error(Address(name, row, at + 1), work.census.obstacle)
        raise InputError(form.problems)
    if currency:
        target.editor(schema.SETTINGS).set({schema.SETTING: schema.CURRENCY.name, schema.SETTING_VALUE: currency})
        target.read()
    return work
