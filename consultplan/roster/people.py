"""Anonymous records of people, and the rows that couldn't become one."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from ..model.firm import Practice

UNASSIGNED = "Unassigned"


class Skip(NamedTuple):
    why: str  # never what a person's cell held
    is_lost: bool = True  # someone may be missing from the count
    has_count: bool = True
    is_a_question: bool = False  # an answer on the Import sheet would mend it
    lacks_only_a_grade: bool = False


UNGRADED_LEAVER = Skip("the person has left, and their grade isn't known", is_lost=False)
SUPPORT = Skip("its department doesn't bill", is_lost=False)


@dataclass(slots=True)
class Person:
    """One row: a person at one time, or a group of people who are alike."""

    row: str
    who: str = ""  # the ID, which goes no further than the counting
    grade: str = ""
    practice: Practice = field(default_factory=lambda: Practice("", ""))
    count: float = 1.0
    status: str = ""
    status_words: tuple[str, ...] = ()
    dated: date | None = None
    left_on: date | None = None
    joined_on: date | None = None
    reason: str = ""
    previous_grade: str | None = None  # empty if its label is an open question
    pay: float | None = None  # for a year
    currency: str = ""
    bill_rate: float | None = None  # as typed, in a table by grade
    exits: float | None = None  # in a year, likewise
    skip: Skip | None = None
    has_left: bool = False

    @property
    def exposed_in(self) -> str:
        """Rates apply to a year's opening headcount, so someone since promoted counts where they were."""
        return self.grade if self.has_left else self.previous_grade or self.grade


class Outcome(NamedTuple):
    """What became of someone within a period."""

    then: Person
    years: float
    now: Person  # their latest row at its end
    has_left: bool


JOINS, LEAVES, CHANGES_GRADE = "joins", "leaves", "changes grade"


class Move(NamedTuple):
    """In the past, or agreed for the future."""

    kind: str
    day: date
    person: Person  # as they are after it
    grade_before: str = ""


@dataclass
class People:
    """Each once, as on the as-of date."""

    everyone: list[Person] = field(default_factory=list)
    skipped: dict[Skip, list[Person]] = field(default_factory=lambda: defaultdict(list))
    disagreements: int = 0  # between a status and a date
    outcomes: list[Outcome] | None = None  # where the export follows people through time
    promotion_outcomes: list[Outcome] = field(default_factory=list)  # the same, over the years that show promotions
    moves: list[Move] = field(default_factory=list)  # as far as they have dates
    notes: list[str] = field(default_factory=list)

    def add(self, one: Person, skip: Skip | None = None) -> None:
        skip = skip or one.skip
        if skip and skip.lacks_only_a_grade and one.has_left:
            skip = UNGRADED_LEAVER
        (self.skipped[skip] if skip else self.everyone).append(one)

    @property
    def staff(self) -> list[Person]:
        return [one for one in self.everyone if not one.has_left]

    @property
    def leavers(self) -> list[Person]:
        return [one for one in self.everyone if one.has_left]

    def moved(self, kind: str, after: date, until: date) -> list[Move]:
        return [one for one in self.moves if one.kind == kind and after < one.day <= until]

    @property
    def awaits_an_answer(self) -> bool:
        return any(skip.is_a_question and any(one.count for one in rows) for skip, rows in self.skipped.items())

    @property
    def lost(self) -> float:
        return sum(one.count for skip, rows in self.skipped.items() if skip.is_lost for one in rows)
