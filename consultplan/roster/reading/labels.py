"""Reads an export's labels, and keeps free text off the Import sheet."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial

from ...inputs.files.grid import Cell
from ...inputs.names import key, slip_for
from ...inputs.values import as_name
from . import vocabulary
from .columns import heading_score
from .fields import BY_NAME
from .readings import (
    BILLS,
    DEPARTMENT,
    DOES_NOT_BILL,
    FTE,
    GRADE,
    PERIOD,
    PRACTICE,
    REASON,
    SECOND_STATUS,
    STATUS,
    WORKER_TYPE,
    QuestionError,
    Reading,
    Readings,
)
from .source import Extract
from .vocabulary import LAID_OFF, LEAVE_OUT, LEFT, PERIODS_IN_A_YEAR, RATED_REASONS, STAYS, words_of

_MOST_COMPARED = 100
_SHARED = 3  # rows with the same wording make it a category, not a remark about someone
_NAMES = re.compile(r"name|manager|supervisor|mail|^(employee|person|worker)$")
_NOT_NAMES = re.compile(r"dept|department|job|unit|store|city|grade|status|reason|level")

Labels = dict[Cell, Reading]


def text_of(cell: Cell) -> str:
    return as_name(cell) if isinstance(cell, str | float) else "(a date or an error)"


def _may_be_a_slip(one: str, other: str) -> bool:
    """Team A and Team B are two teams, and so are Audit and Audit UK."""
    words, others = words_of(one).split(), words_of(other).split()
    return len(words) == len(others) and all(len(word) > 3 for word in set(words) - set(others))


def _guess_statuses(labels: Sequence[Reading], otherwise: str) -> None:
    """The commonest are staff. If no label is known to mean anything else, the next commonest probably does."""
    for place, one in enumerate(labels):
        is_the_other = place == 1 and all(label.value in ("", STAYS) for label in labels)
        one.guess = "" if one.value else otherwise if is_the_other else STAYS


class LabelReader:
    def __init__(self, extract: Extract, readings: Readings) -> None:
        self.extract, self.readings = extract, readings
        headings = {at: words_of(extract.headings[at]) for at in extract.unused}
        named = [at for at, words in headings.items() if _NAMES.search(words) and not _NOT_NAMES.search(words)]
        self._names = {word for at in named for cell in extract.values(at) for word in key(str(cell)).split()}

    def grades(self, ladder: Sequence[str]) -> Labels:
        values = self.extract.values_of("grade") + self.extract.values_of("previous_grade")
        column = self.extract.profile(self.extract.columns["grade"])
        # Job titles may be as many as the people, but under any other heading those could be names.
        is_personal = (
            len(values) > 20 and 2 * len(values) > values.total() and not heading_score(BY_NAME["grade"], column)
        )
        if is_personal or column.words.startswith("name"):
            raise QuestionError(
                f"'{column.heading}' has too many different values to be the grade. Choose another column."
            )
        known = {key(grade): grade for grade in ladder}

        def meaning(text: str) -> str:
            return known.get(key(text)) or (LEAVE_OUT if vocabulary.is_no_employee(text) else "")

        labels = self._read(GRADE, values, meaning, (*ladder, LEAVE_OUT))
        for reading in (one for one in labels.values() if not one.value):
            if slip := slip_for(reading.label, ladder):
                reading.note = f"Did you mean '{slip}'?"
        return labels

    def statuses(self) -> dict[str, Labels]:
        """For each of the columns that say who counts."""
        found: dict[str, Labels] = {}
        for name, kind in {"leaver": STATUS, "second_status": SECOND_STATUS, "worker_type": WORKER_TYPE}.items():
            read = vocabulary.worker_type_of if kind == WORKER_TYPE else vocabulary.status_of
            meaning, values = partial(read, heading=self.extract.heading(name)), self.extract.values_of(name)
            if len(values) > _SHARED and 2 * len(values) > values.total() and kind == WORKER_TYPE:
                values = Counter(
                    {cell: rows for cell, rows in values.items() if rows >= _SHARED or meaning(text_of(cell))}
                )
            if values:
                found[name] = self._read(kind, values, meaning, (STAYS, LEFT, LEAVE_OUT))
                _guess_statuses(list(found[name].values()), LEAVE_OUT if kind == WORKER_TYPE else LEFT)
        return found

    def near_duplicates(self, name: str) -> Labels:
        """Rare names of industries or lines that look like slips for common ones."""
        values, labels = self.extract.values_of(name), {}
        common = {text_of(cell): rows for cell, rows in values.most_common(_MOST_COMPARED)}
        for cell, rows in values.most_common()[:-_MOST_COMPARED:-1]:
            text = text_of(cell)
            others = [one for one, count in common.items() if count >= rows and key(one) != key(text)]
            alike = [
                one
                for one in others
                if words_of(one) == words_of(text) and (common[one], len(text), text) > (rows, len(one), one)
            ]
            slip = slip_for(text, (one for one in others if common[one] >= 5 * rows and _may_be_a_slip(one, text)))
            if meant := next(iter(alike), slip):
                labels[cell] = reading = self.readings.read(PRACTICE, text, "", (meant, text))
                reading.rows, reading.guess, reading.note = rows, meant, f"Is it '{meant}', or another practice?"
        return labels

    def support(self) -> set[Cell]:
        """The departments that the user has marked as not billing."""
        values = self.extract.values_of("line").most_common()
        labels = {
            cell: self.readings.read(DEPARTMENT, text_of(cell), BILLS, (BILLS, DOES_NOT_BILL))
            for place, (cell, _) in enumerate(values)
            if len(values) > 1 and (place < _MOST_COMPARED or self.readings.chosen(DEPARTMENT, text_of(cell)))
        }
        return {cell for cell, reading in labels.items() if reading.value == DOES_NOT_BILL}

    def reasons(self, of_leavers: Counter[Cell]) -> Labels:
        labels = self._read(REASON, of_leavers, vocabulary.reason_of, (*RATED_REASONS, LAID_OFF, LEAVE_OUT))
        for one in (one for one in labels.values() if not one.value):
            one.guess = RATED_REASONS[2] if "voluntar" in key(one.label) else RATED_REASONS[0]
        return labels

    def ftes(self) -> Labels:
        values = self.extract.values_of("count")
        words = Counter({cell: rows for cell, rows in values.items() if not re.search(r"\d", str(cell))})
        return self._read(FTE, words, vocabulary.fte_of, ())

    def periods(self) -> Labels:
        values = self.extract.values_of("pay_per")
        return self._read(PERIOD, values, vocabulary.period_of, (*PERIODS_IN_A_YEAR, LEAVE_OUT))

    def _read(self, kind: str, values: Counter[Cell], meaning: Callable[[str], str], allowed: Sequence[str]) -> Labels:
        labels, are_remarks = {}, len(values) > 30 and 2 * len(values) > values.total()
        for cell, rows in values.most_common():
            if vocabulary.is_nothing(text := text_of(cell)):
                continue
            found = meaning(text)
            if self._is_free_text(text, kind, rows) or (are_remarks and rows < _SHARED and kind != GRADE):
                text = f"(free text that reads as {found})" if found else "(free text, not shown)"
            reading = labels[cell] = self.readings.read(kind, text, found, allowed)
            reading.rows = (reading.rows or 0) + rows
        return labels

    def _is_free_text(self, text: str, kind: str, rows: int) -> bool:
        if kind == GRADE:
            return len(text) > 60 or "@" in text
        words = key(text).replace(",", " ").replace(".", " ").replace("'s", "").split()
        is_sentence = sum(word.isalpha() for word in words) > 4 or bool(re.search(r"\d{4}", text))
        return "@" in text or (rows < _SHARED and (is_sentence or not self._names.isdisjoint(words)))
