"""How each thing in an export was read, and what the user chose instead."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...inputs.names import key

OPTION, SHEET, COLUMN, ORDER = "Option", "Sheet", "Column", "Grade order"
GRADE, STATUS, SECOND_STATUS, WORKER_TYPE = "Grade", "Status", "Second status", "Worker type"
REASON, FTE, PERIOD, PRACTICE = "Leaving reason", "FTE", "Pay period", "Practice"
LABEL_KINDS = (GRADE, STATUS, SECOND_STATUS, WORKER_TYPE, REASON, FTE, PERIOD, PRACTICE)
DEPARTMENT, TYPED = "Department", "Typed value"
KINDS = (
    TYPED,
    OPTION,
    ORDER,
    *LABEL_KINDS,
    DEPARTMENT,
    SHEET,
    COLUMN,
)  # as on the Import sheet, after those with questions

FILE, AS_OF, SHAPE, DATES = "File", "Count staff on", "Shape", "Dates"
HISTORY, PAY_PERIOD, OVERHEAD, CURRENCY = "Years of history", "Pay is for a", "Overhead factor", "Currency"
EXPECTED, PART_TIME_PAY = "Staff you expect", "Part-timers' pay is"
ACTIVE_BUT_LEFT, NUMBERS_ARE = "Active, with a past leaving date", "The columns of numbers are"
INCOME, PROFIT, GROWTH = FIT = ("Last year's income", "Last year's profit", "Growth a year")
TYPED_VALUES, KEEP, REPLACE = "Values that you typed", "Keep mine", "Replace"
BILLS, DOES_NOT_BILL = "Bills", "Doesn't bill"
# What hangs on a question. One about some people counts as their share of the staff.
EVERYTHING, THE_GRADES, THE_PAY, A_RATE, A_DETAIL = 2, 1, 0.5, 0.05, 0.01


@dataclass
class Reading:
    kind: str
    label: str
    found: str = ""  # by consultplan; empty where it can't tell
    chosen: str = ""  # by the user
    allowed: Sequence[str] = ()  # empty where anything may be typed
    rows: int | None = None
    note: str = ""
    guess: str = ""  # at an open question. It is shown, and counts as the answer if the user leaves it there

    @property
    def value(self) -> str:
        """Empty while it is an open question."""
        if self.chosen and self.allowed:
            return next((one for one in self.allowed if key(one) == key(self.chosen)), "")
        return self.chosen or self.found

    @property
    def is_open(self) -> bool:
        return not self.value and bool(self.kind in LABEL_KINDS or self.allowed or self.guess)


class Question(NamedTuple):
    text: str
    weight: float
    kind: str = ""  # the section of the Import sheet that takes its answer
    about: str = ""  # the option whose value is in doubt, if one is


class Readings:
    def __init__(self, choices: Iterable[Reading] = ()) -> None:
        self._choices = {(one.kind, key(one.label)): one for one in choices}
        self._made: dict[tuple[str, str], Reading] = {}
        self.questions: list[Question] = []

    def ask(self, reading: Reading, text: str, guess: str, weight: float) -> str:
        """Returns the guess, to read on with, so that every question comes in the first round."""
        reading.found, reading.guess = "", guess
        question = Question(f"{text} Best guess: {guess}.", weight, reading.kind)
        self.questions += [question] * (question not in self.questions)
        return guess

    def choose(self, kind: str, label: str, value: str) -> None:
        self._choices[kind, key(label)] = Reading(kind, label, chosen=value)

    def with_choice(self, kind: str, label: str, value: str) -> Readings:
        """A fresh start, with one more choice."""
        return Readings([*self._choices.values(), Reading(kind, label, chosen=value)])

    def chosen(self, kind: str, label: str) -> str:
        choice = self._choices.get((kind, key(label)))
        return choice.chosen if choice else ""

    def choices(self, kind: str) -> list[Reading]:
        return [one for one in self._choices.values() if one.kind == kind and one.chosen]

    def read(self, kind: str, label: str, found: str = "", allowed: Sequence[str] = (), note: str = "") -> Reading:
        """The same Reading for each mention of a label."""
        if (kind, key(label)) not in self._made:
            self._made[kind, key(label)] = Reading(kind, label, found, self.chosen(kind, label), allowed, note=note)
        return self._made[kind, key(label)]

    def made(self, kind: str) -> list[Reading]:
        return [one for one in self._made.values() if one.kind == kind]

    def with_earlier_choices(self, kind: str) -> list[Reading]:
        """A label that this export lacks may be back in the next."""
        absent = [one for one in self.choices(kind) if (kind, key(one.label)) not in self._made]
        return self.made(kind) + [
            Reading(kind, one.label, chosen=one.chosen, note="Not in this file") for one in absent
        ]


class QuestionError(Exception):
    """The export can't be read further until the user answers. It never quotes a person's cell."""

    def __init__(self, text: str, about: str = "") -> None:
        """`about` is the option whose value is in doubt, if one is."""
        super().__init__(text)
        self.about = about
