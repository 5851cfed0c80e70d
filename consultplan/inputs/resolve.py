"""Rows to arrays: a blank key means each, and the row with more keys filled wins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import Address, Problems
from ..model.arrays import Floats
from ..schema import GRADE, INDUSTRY, YEAR, Column, Tab
from .structure import Slice, Structure
from .values import shown

Indices = NDArray[np.intp]
_NOBODY = -1


class TypedValue(NamedTuple):
    """One typed value and the places it is for."""

    value: float
    part: Slice
    cell: Address


@dataclass(frozen=True)
class Resolved:
    """One parameter by [practice, grade, year]; an axis that its tab has no key for has length one."""

    values: Floats
    source: Indices  # into `cells`
    cells: tuple[
        Address, ...
    ]  # the last is the column's heading, for places that no row sets

    @property
    def typed(self) -> NDArray[np.bool_]:
        return np.asarray(self.source != _NOBODY)

    def _own(self, place: Sequence[int]) -> tuple[int, ...]:
        return tuple(
            min(at, size - 1) for at, size in zip(place, self.values.shape, strict=True)
        )

    def cell(self, place: Sequence[int]) -> Address:
        return self.cells[int(self.source[self._own(place)])]

    def at(self, place: Sequence[int]) -> float:
        return float(self.values[self._own(place)])

    def overlaid(self, other: Resolved) -> Resolved:
        """With `other`'s values wherever it sets any."""
        return Resolved(
            np.where(other.typed, other.values, self.values),
            np.where(other.typed, other.source + len(self.cells) - 1, self.source),
            (*self.cells[:-1], *other.cells[:-1], self.cells[-1]),
        )

    def scaled(
        self, factor: float, places: NDArray[np.bool_], cell: Address
    ) -> Resolved:
        changed = places & (self.typed | (self.values != 0))
        return self.overlaid(
            Resolved(self.values * factor, np.where(changed, 0, _NOBODY), (cell, cell))
        )


@dataclass(frozen=True)
class Resolver:
    structure: Structure
    years: tuple[int, ...]

    def shape_of(self, tab: Tab) -> tuple[int, ...]:
        sizes = (
            len(self.structure.practices),
            len(self.structure.grades),
            len(self.years),
        )
        return tuple(
            size if key in tab.keys else 1
            for size, key in zip(sizes, (INDUSTRY, GRADE, YEAR), strict=True)
        )

    def resolve(
        self,
        tab: Tab,
        column: Column,
        entries: Sequence[TypedValue],
        heading: Address,
        problems: Problems,
    ) -> Resolved:
        # In order of value, so that the first and last entry for a place differ if any two do.
        entries = sorted(
            (one for one in entries if one.part.year in (None, *self.years)),
            key=lambda one: one.value,
        )
        lowest, highest = self._winners(entries, list(self.shape_of(tab)))
        values = np.array(
            [*(entry.value for entry in entries), float(column.default or 0)]
        )
        disputed = np.abs(values[highest] - values[lowest]) > 1e-12 * np.abs(
            values[highest]
        )
        for low, high in set(
            zip(lowest[disputed].tolist(), highest[disputed].tolist(), strict=True)
        ):
            problems.error(
                entries[high].cell, _conflict(column, entries[high], entries[low])
            )
        return Resolved(
            values[highest], highest, (*(entry.cell for entry in entries), heading)
        )

    def _winners(
        self, entries: Sequence[TypedValue], shape: list[int]
    ) -> tuple[Indices, Indices]:
        """For each place, the first and last of the most specific entries that cover it."""
        patterns: dict[tuple[bool, ...], list[int]] = {}
        for index, entry in enumerate(entries):
            patterns.setdefault(
                tuple(part is not None for part in entry.part), []
            ).append(index)
        specificity, lowest, highest = (np.full(shape, _NOBODY) for _ in range(3))
        for pattern in sorted(patterns, key=sum):
            first, last = self._covering(entries, patterns[pattern], pattern, shape)
            wins = (last != _NOBODY) & (specificity < sum(pattern))
            ties = (last != _NOBODY) & ~wins
            lowest = np.where(
                wins, first, np.where(ties, np.minimum(lowest, first), lowest)
            )
            highest = np.where(
                wins, last, np.where(ties, np.maximum(highest, last), highest)
            )
            specificity[wins] = sum(pattern)
        return lowest, highest

    def _covering(
        self,
        entries: Sequence[TypedValue],
        indices: list[int],
        pattern: tuple[bool, ...],
        shape: list[int],
    ) -> tuple[Indices, Indices]:
        """The same, among entries that fill the same keys."""
        by_grade, by_industry, by_line, by_year = pattern
        groups: dict[tuple[str | None, str | None], int] = {}
        group_of = [
            groups.setdefault(
                (industry if by_industry else None, line if by_line else None),
                len(groups),
            )
            for industry, line in self.structure.practices[: shape[0]]
        ]
        first = np.full(
            (len(groups), shape[1] if by_grade else 1, shape[2] if by_year else 1),
            _NOBODY,
        )
        last = first.copy()
        for index in indices:
            grade, industry, line, year = entries[index].part
            at = (
                groups[industry, line],
                self.structure.grades.index(grade) if grade else 0,
                year - self.years[0] if year else 0,
            )
            last[at] = index
            if first[at] == _NOBODY:
                first[at] = index
        return first[group_of], last[group_of]


def _conflict(column: Column, one: TypedValue, other: TypedValue) -> str:
    place = Slice._make(
        mine or theirs for mine, theirs in zip(one.part, other.part, strict=True)
    )
    return (
        f"{column.name} for {place.words('the whole firm')} is {shown(one.value, column)} here and "
        f"{shown(other.value, column)} in {other.cell}. Make them agree, or add a row with more keys to settle it."
    )
