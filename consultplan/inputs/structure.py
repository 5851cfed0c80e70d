"""A firm is made of grades and practices, and a row's keys pick a slice of them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import schema
from ..errors import Problems
from ..model.firm import Practice
from ..schema import GRADE, INDUSTRY, LINE, YEAR, Column
from .headers import TOTAL_WORDS
from .names import did_you_mean, key, slip_for
from .tables import Row

# The industry of a firm that names none, and likewise its business line.
GENERAL = "General"


class Slice(NamedTuple):
    """A slice holds a row's keys, in their usual spelling. None means each."""

    grade: str | None = None
    industry: str | None = None
    business_line: str | None = None
    year: int | None = None

    @property
    def specificity(self) -> int:
        """Return how many of the keys are filled in."""
        return sum(part is not None for part in self)

    def words(self, whole: str = "") -> str:
        """Return words such as "Analyst, Retail / Tax, 2027", or else `whole`."""
        names = [name for name in (self.industry, self.business_line) if name]
        practice = " / ".join(names)
        parts = [str(part) for part in (self.grade, practice, self.year) if part]
        return ", ".join(parts) or whole

    def year_by_year(self, years: tuple[int, ...]) -> list[Slice]:
        """Return a slice for each of these years that this one covers."""
        return [self._replace(year=year) for year in years if self.year in (None, year)]


@dataclass(frozen=True)
class Structure:
    """The structure lists a firm's grades, the most junior first, and its practices."""

    grades: tuple[str, ...]
    practices: tuple[Practice, ...]

    def practices_in(self, part: Slice) -> list[int]:
        """Return the indices of the practices that a slice covers."""
        return self._members.get((part.industry, part.business_line), [])

    def grades_in(self, part: Slice) -> list[int]:
        """Return the indices of the grades that a slice covers."""
        if part.grade is None:
            return list(range(len(self.grades)))
        return [self.grades.index(part.grade)]

    def mask(
        self, part: Slice, years: tuple[int, ...], shape: tuple[int, ...]
    ) -> NDArray[np.bool_]:
        """Return which places of a [practice, grade, year] array a slice covers.

        An axis of `shape` that has length one stands for all of its kind.
        """
        mask = np.zeros((len(self.practices), len(self.grades), len(years)), bool)
        in_years = [t for t, year in enumerate(years) if part.year in (None, year)]
        mask[np.ix_(self.practices_in(part), self.grades_in(part), in_years)] = True
        return mask[: shape[0], : shape[1], : shape[2]]

    def slice_of(
        self, row: Row, problems: Problems, strict: bool = False
    ) -> Slice | None:
        """Return the slice that a row is about, or None if this firm has none such.

        With `strict`, a row that is about nothing is always an error.
        """
        names: list[str | None] = []
        for column, spellings in self._spellings.items():
            typed = row.text(column)
            name = spellings.get(key(typed))
            if typed and name is None:
                name = self._explain_unknown(row, column, problems, strict=strict)
                if name is None:
                    return None
            names.append(name)
        grade, industry, line = names
        typed_year = row.text(YEAR).removesuffix(schema.ONWARDS)
        year = int(float(typed_year)) if typed_year else None
        part = Slice(grade=grade, industry=industry, business_line=line, year=year)
        if self.practices_in(part):
            return part
        report = problems.error if strict else problems.warn
        report(
            row.cell(LINE), f"There is no practice {industry} / {line} for this row."
        )
        return None

    def _explain_unknown(
        self, row: Row, column: Column, problems: Problems, *, strict: bool
    ) -> str | None:
        """Report a name that the firm lacks, and return any that was surely meant.

        The reading carries on with that name, so that one slip causes no more errors.
        """
        known = list(self._spellings[column].values())
        typed = row.text(column)
        meant = slip_for(typed, known)
        guess = did_you_mean(typed, known)
        text = f"There is no {column.name.lower()} '{typed}'.{guess}"
        if key(typed) in TOTAL_WORDS and not strict:
            problems.note(row.cell(column), "This totals row was skipped.")
        elif meant or strict or column is GRADE:
            problems.error(row.cell(column), text)
        else:
            problems.warn(row.cell(column), f"{text} The row isn't used.")
        return meant

    @cached_property
    def _spellings(self) -> dict[Column, dict[str, str]]:
        """Return the usual spelling of each name, by its column and then its key."""
        industries = {practice.industry for practice in self.practices}
        lines = {practice.business_line for practice in self.practices}
        return {
            GRADE: {key(grade): grade for grade in self.grades},
            INDUSTRY: {key(industry): industry for industry in industries},
            LINE: {key(line): line for line in lines},
        }

    @cached_property
    def _members(self) -> dict[tuple[str | None, str | None], list[int]]:
        """Return the indices of the practices by industry and line. None means each."""
        members: dict[tuple[str | None, str | None], list[int]] = {}
        for p, (industry, line) in enumerate(self.practices):
            groups = [(industry, line), (industry, None), (None, line), (None, None)]
            for group in groups:
                members.setdefault(group, []).append(p)
        return members
