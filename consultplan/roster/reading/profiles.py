"""What a column looks like, before anyone knows what it is for."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property

from ...inputs.files.grid import Cell
from .dates import is_blank_date, is_date
from .vocabulary import is_nothing, words_of

_SAMPLE = 300  # of a column's commonest values
# A heading that is missing here only costs a question.
_ABOUT_SOMETHING_ELSE = re.compile(
    r"\b(birth\w*|dob|age|gender|sex|marital|ethnic\w*|race|nationality|citizen\w*|visa|veteran|disability|"
    r"supervisor|managers?|mgr|boss|mentor|reports to|probation|review|appraisal|performance|training|satisfaction|"
    r"e ?mail|phone|address|city|zip|postal|postcode|country|office|location|site|region|cost cent\w+|education|"
    r"bonus|holiday|absence|promotion date|last promot\w+|contract end|updated?|modified|recruit\w*|source)\b"
)
_SEXES = ({"m", "f"}, {"male", "female"}, {"m", "w"})
_NAMES_A_PERSON = re.compile(
    r"((employee|worker|full|first|last|staff) )?name|employee|worker|person|incumbent|surname"
)


@dataclass(frozen=True)
class Profile:
    heading: str
    values: Counter[Cell]
    rows: int  # of the whole table

    @property
    def words(self) -> str:
        return words_of(self.heading)

    @property
    def is_about_something_else(self) -> bool:
        return bool(_ABOUT_SOMETHING_ELSE.search(self.words)) or {*map(words_of, map(str, self._two))} in _SEXES

    @property
    def _two(self) -> Collection[Cell]:
        return self.values if len(self.values) == 2 else ()

    @property
    def may_be_a_grade(self) -> bool:
        is_personal = self.names_people or (self.is_mostly_unique and self.rows > 20)
        return not (self.holds_figures or self.is_about_something_else or is_personal)

    @property
    def names_people(self) -> bool:
        return bool(_NAMES_A_PERSON.fullmatch(self.words))

    @property
    def is_opaque(self) -> bool:
        """Such as X7, or Column 12."""
        return not re.search(r"[^\W\d]{4}", re.sub(r"column|field|unnamed|custom|value|attr\w*", "", self.words))

    def shares(self, kind_of: Callable[[Cell], object]) -> dict[object, float]:
        total, shares = sum(count for _, count in self._sample), defaultdict[object, float](float)
        for cell, count in self._sample:
            shares[kind_of(f"{cell:.15g}" if isinstance(cell, float) else cell)] += count / total
        return shares

    def share(self, test: Callable[[Cell], object]) -> float:
        return self.shares(lambda cell: bool(test(cell)))[True]

    @cached_property
    def _sample(self) -> list[tuple[Cell, int]]:
        return self.values.most_common(_SAMPLE)

    @cached_property
    def holds_dates(self) -> bool:
        """Bare numbers may be anything, so they don't count here."""
        kinds = self.shares(_kind_of_date)
        return kinds["date"] > 0 and kinds["date"] > 9 * kinds[""]

    @cached_property
    def holds_numbers(self) -> bool:
        return not self.holds_dates and self.share(lambda cell: re.fullmatch(r"[\d\s.,]+%?", str(cell))) > 0.9

    @cached_property
    def holds_figures(self) -> bool:
        """Numbers, with or without a currency."""
        return not self.holds_dates and self.share(is_figure) > 0.7

    @cached_property
    def filled(self) -> int:
        """Without the words that stand for nothing, and dates that stand for none."""
        is_blank = is_blank_date if self.holds_dates else lambda cell: is_nothing(str(cell))
        return self.values.total() - sum(count for cell, count in self._sample if is_blank(cell))

    @property
    def is_sparse(self) -> bool:
        return 0 < self.filled < self.rows

    @property
    def is_mostly_unique(self) -> bool:
        return 2 * len(self.values) > self.values.total()

    def has_few_labels(self, most: int) -> bool:
        """An empty cell is a label too."""
        return not self.holds_dates and 1 < len(self.values) + (self.values.total() < self.rows) <= most


def is_figure(cell: Cell) -> bool:
    return bool(re.fullmatch(r"\D{0,4}\d[\d\s.,']*([eE][-+]?\d+)?\D{0,4}", str(cell)))


def _kind_of_date(cell: Cell) -> str:
    return (
        "none"
        if is_blank_date(cell)
        else "date"
        if not str(cell).replace(".", "", 1).isdecimal() and is_date(cell)
        else ""
    )
