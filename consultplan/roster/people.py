"""A roster's rows as anonymous records, and the rows that had to be skipped."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

from ..errors import InputError
from ..inputs.grid import Cell
from ..inputs.headers import TOTAL_WORDS
from ..inputs.names import key, slip_for
from ..inputs.values import BadValueError, Reader, as_name
from ..model.firm import Practice
from ..schema import Column
from .dates import DateReader
from .source import Roster

UNASSIGNED = "Unassigned"
LAID_OFF = "Laid off"  # a decision, so no rate
_YES, _NO = {"yes", "y", "true", "t", "1", "x"}, {"no", "n", "false", "f", "0"}
_STAYS = re.compile(
    r"active|employed|current|employee|staff|stay(s|ed)|working|(on )?(\w+ )?leave( of absence)?|probation|notice"
)
_GONE = re.compile(
    r"(in|non-?|not )active|(in)?voluntar.*|terminat.*|left|leaver|former|"
    r"ex-.*|exit.*|resign.*|retired|dismissed|separated"
)
_REASONS = (
    ("Retirement", re.compile(r"retir|\bpension")),
    (LAID_OFF, re.compile("redundan|lay.?off|laid off|restructur|downsiz|reduction in force")),
    ("Poor performance", re.compile("perform|dismiss|fired|misconduct|for cause|capability|involuntary")),
)
_NO_DATE = {"na", "n/a", "null", "none", "nan", "nat", "-", "0000-00-00"}
_COUNT = Column("count", "percent", "people", "")  # 80% is 0.8 FTE
_PAY = Column("pay", "money", "money", "")


class _SkippedError(Exception):
    """Says why, and never what a cell held unless that is a grade."""


@dataclass(frozen=True)
class Person:
    """Or a group of people who are alike."""

    grade: str
    practice: Practice
    count: float
    has_left: bool
    left_on: date | None = None
    joined_on: date | None = None
    reason: str = "Turnover"
    previous_grade: str | None = None
    pay: float | None = None

    @property
    def exposed_in(self) -> str:
        """Rates apply to a year's opening headcount, so someone since promoted counts where they were."""
        return self.grade if self.has_left else self.previous_grade or self.grade


@dataclass
class People:
    everyone: list[Person] = field(default_factory=list)
    skipped: list[tuple[int, str]] = field(default_factory=list)  # row from 1, and why
    notes: list[str] = field(default_factory=list)

    @property
    def staff(self) -> list[Person]:
        return [one for one in self.everyone if not one.has_left]


def grades_in(roster: Roster) -> list[str]:
    cells = (cells.get("grade") for cells in roster.rows().values())
    return list(dict.fromkeys(as_name(cell) for cell in cells if isinstance(cell, str | float)))


class PeopleReader:
    def __init__(
        self, roster: Roster, grades: Sequence[str], only: Practice, as_of: date, day_first: bool | None
    ) -> None:
        """`only` gives the names to use where the roster has no industry or no business line."""
        self.roster, self.rows, self.as_of, self.only = roster, roster.rows(), as_of, only
        self.grades = {key(grade): grade for grade in grades}
        self.spellings: dict[tuple[str, str], str] = {}
        self.numbers = Reader.settled_by(self._cells("count", "pay"), roster.grid.point_is_decimal)
        dated = [name for name in ("leaving_date", "start_date") if name in roster.columns]
        headings = " and ".join(f"'{roster.heading(name)}'" for name in dated)
        self.dates = DateReader.settled_by(self._cells(*dated), as_of, day_first, headings)

    def _cells(self, *fields: str) -> list[Cell]:
        return [cells[name] for cells in self.rows.values() for name in fields if name in cells]

    def read(self) -> People:
        people, seen = People(), set()
        for row, cells in self.rows.items():
            try:
                whole_row = tuple(self.roster.grid.rows[row].items())
                if "id" in cells and whole_row in seen:
                    raise _SkippedError("it repeats an earlier row, ID and all")
                seen.add(whole_row)
                people.everyone.append(self._person(cells))
            except _SkippedError as why:
                people.skipped.append((row + 1, str(why)))
        self._check_counts(people)
        if unassigned := sum(one.count for one in people.staff if UNASSIGNED in one.practice):
            people.notes.append(f"{unassigned:g} staff have no industry or line, and are under '{UNASSIGNED}'.")
        if "pay" in self.roster.columns and (unpaid := sum(one.pay is None for one in people.staff)):
            people.notes.append(
                f"{unpaid} rows have no pay that can be read. They count as staff, but not towards cost."
            )
        return people

    def _check_counts(self, people: People) -> None:
        counts = sorted(one.count for one in people.staff)
        if counts and counts[len(counts) // 2] == counts[-1] == 100 and "fte" in key(self.roster.heading("count")):
            raise InputError(
                f"'{self.roster.heading('count')}' looks like percentages. Export it as 1 for full time, "
                "or count each row as one person with --count-column none."
            )

    def _person(self, cells: dict[str, Cell]) -> Person:
        if any(key(str(cells.get(name, ""))) in (*TOTAL_WORDS, "grand total") for name in ("grade", "line", "id")):
            raise _SkippedError("it is a totals row")
        grade = self._grade(cells.get("grade"))
        left_on, joined_on = self._date(cells, "leaving_date"), self._date(cells, "start_date")
        if joined_on and joined_on > self.as_of:
            raise _SkippedError("the person joins after the as-of date")
        if joined_on and left_on and left_on < joined_on:
            raise _SkippedError("the leaving date is before the joining date")
        has_left = left_on <= self.as_of if left_on else self._is_flagged(cells.get("leaver"))
        why = key(f"{cells.get('reason', '')} {cells.get('leaver', '')}")
        previous = cells.get("previous_grade")
        return Person(
            grade,
            Practice(
                self._name(cells, "industry", self.only.industry), self._name(cells, "line", self.only.business_line)
            ),
            self._count(cells),
            has_left,
            left_on,
            joined_on,
            next((name for name, words in _REASONS if words.search(why)), "Turnover"),
            self.grades.get(key(as_name(previous))) if isinstance(previous, str | float) else None,
            self._pay(cells),
        )

    def _grade(self, cell: Cell | None) -> str:
        if not isinstance(cell, str | float):
            raise _SkippedError("it has no grade")
        typed = as_name(cell)
        if key(typed) in self.grades:
            return self.grades[key(typed)]
        slip = slip_for(typed, self.grades.values())
        raise _SkippedError(f"'{typed}' isn't one of the grades" + (f" (did you mean '{slip}'?)" if slip else ""))

    def _name(self, cells: dict[str, Cell], name: str, otherwise: str) -> str:
        if name not in self.roster.columns:
            return otherwise
        try:
            typed = as_name(cells.get(name, UNASSIGNED))
        except BadValueError:
            raise _SkippedError(f"its {name} is an error or a date") from None
        # In the workbook, All would mean each.
        return UNASSIGNED if key(typed) == "all" else self.spellings.setdefault((name, key(typed)), typed)

    def _date(self, cells: dict[str, Cell], name: str) -> date | None:
        if name not in cells or key(str(cells[name])) in _NO_DATE:
            return None
        found = self.dates.read(cells[name])
        if found is None:
            raise _SkippedError(f"its '{self.roster.heading(name)}' isn't a date")
        return found if found.year > 1900 else None  # some systems write 1900 for none

    def _is_flagged(self, cell: Cell | None) -> bool:
        if cell is None:
            return False
        word = key(as_name(cell)) if isinstance(cell, str | float) else ""
        if word in _YES | _NO:
            heading = key(self.roster.heading("leaver"))
            if "status" in heading and not re.search("active|leav|left|attrit|termin", heading):
                raise InputError(
                    f"'{self.roster.heading('leaver')}' holds '{word}', which could mean either. "
                    "Rename it Leaver or Active."
                )
            return (word in _YES) != bool(re.search(r"(?<!in)active|employed|current", heading))
        if _STAYS.fullmatch(word) or _GONE.fullmatch(word):
            return not _STAYS.fullmatch(word)
        raise _SkippedError(f"its '{self.roster.heading('leaver')}' doesn't say whether the person has left")

    def _count(self, cells: dict[str, Cell]) -> float:
        if "count" not in self.roster.columns:
            return 1.0
        with suppress(KeyError, BadValueError):
            if (count := self.numbers.number(cells["count"], _COUNT)) >= 0:
                return count
        raise _SkippedError(f"its '{self.roster.heading('count')}' isn't clearly a number of people")

    def _pay(self, cells: dict[str, Cell]) -> float | None:
        # Pay is money, which has no three decimals, so 3,000 is read as if it had a currency sign.
        for cell in (cells["pay"], f"€{cells['pay']}") if "pay" in cells else ():
            with suppress(BadValueError):
                return pay if (pay := self.numbers.number(cell, _PAY)) > 0 else None
        return None
