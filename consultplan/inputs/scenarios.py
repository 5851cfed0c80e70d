"""A scenario is a list of changes, each of which sets or multiplies a parameter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby

from .. import schema
from ..errors import Address
from ..schema import ChangeKind, Column, Value
from .structure import Slice
from .values import shown


@dataclass(frozen=True)
class Change:
    """A change is one row of a scenario.

    Attributes:
        parameter: The column or setting that it changes.
        value: The new value, or the factor.
        multiplies: Whether it scales the value, rather than replacing it.
        part: The places that it is for.
        cell: Where its value was typed.
        onwards: Whether it also holds in all years after its own.
        generation: How many scenarios lie between its own and Base. Each generation
            acts on the outcome of the one before.
    """

    parameter: Column
    value: Value
    multiplies: bool = False
    part: Slice = field(default_factory=Slice)
    cell: Address = field(default_factory=lambda: Address(schema.SCENARIOS.name))
    onwards: bool = False
    generation: int = 0

    def as_row(self, scenario: str) -> list[Value | None]:
        """Return the cells that would make this change on the Scenarios tab."""
        part = self.part
        kind = ChangeKind.MULTIPLY if self.multiplies else ChangeKind.SET
        cells: dict[Column, Value | None] = {
            schema.SCENARIO: scenario,
            schema.PARAMETER: self.parameter.name,
            schema.GRADE: part.grade,
            schema.INDUSTRY: part.industry,
            schema.LINE: part.business_line,
            schema.YEAR: f"{part.year}{schema.ONWARDS}" if self.onwards else part.year,
            schema.CHANGE: kind.value,
            schema.SCENARIO_VALUE: self.value,
        }
        return [cells.get(column) for column in schema.SCENARIOS.columns]

    def __str__(self) -> str:
        name = self.parameter.name
        if self.parameter is schema.OWN_NUMBERS:
            return name
        words = [name]
        if self.multiplies:
            words.append(f"× {self.value:g}")
        else:
            words.append(f"= {shown(self.value, self.parameter)}")
        part = self.part._replace(year=None) if self.onwards else self.part
        if part.specificity:
            words.append(f"({part.words()})")
        if self.onwards:
            words.append(f"from {self.part.year}")
        return " ".join(words)


def by_generation(changes: Iterable[Change]) -> list[list[Change]]:
    """Return the changes of each generation, starting with that nearest to Base."""
    ordered = sorted(changes, key=lambda change: change.generation)
    groups = groupby(ordered, key=lambda change: change.generation)
    return [list(group) for _, group in groups]


def year_by_year(changes: Iterable[Change], years: tuple[int, ...]) -> Iterator[Change]:
    """Yield the changes, with one for each of the years that a `2028+` stands for."""
    for change in changes:
        start = change.part.year
        if not (change.onwards and start):
            yield change
            continue
        for year in years:
            if year >= start:
                part = change.part._replace(year=year)
                yield replace(change, part=part, onwards=False)


def in_words(changes: Iterable[Change]) -> str:
    """Describe the changes. Those that differ only in their year are told as one."""
    years_by_text: dict[str, list[int | None]] = {}
    for change in changes:
        year = None if change.onwards else change.part.year
        part = change.part._replace(year=None) if year else change.part
        text = str(replace(change, part=part))
        years_by_text.setdefault(text, []).append(year)

    told = []
    for text, years in years_by_text.items():
        if None in years:
            told.append(text)
        if named_years := sorted({year for year in years if year}):
            told.append(f"{text} in {_years_in_words(named_years)}")
    return "; ".join(told)


def _years_in_words(years: list[int]) -> str:
    """List rising years, or give their range if three or more run without a gap."""
    has_no_gap = years[-1] - years[0] == len(years) - 1
    if len(years) > 2 and has_no_gap:
        return f"{years[0]}–{years[-1]}"
    return ", ".join(map(str, years))
