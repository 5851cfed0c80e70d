"""This module turns rows into arrays.

A blank key means each, and the row with more keys filled wins.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import Address, Problems
from ..model.arrays import Floats
from ..schema import GRADE, INDUSTRY, PARAMETERS, YEAR, Column, Tab
from .structure import Slice, Structure
from .values import shown

Indices = NDArray[np.intp]

# The key column behind each axis of a [practice, grade, year] array.
AXIS_KEYS = (INDUSTRY, GRADE, YEAR)

# The source of a place that no row sets. As an index it picks the last item, which is
# why the default comes after the typed values, and the heading after their cells.
NO_ROW = -1

# Two values agree if they differ by no more than this share.
_TOLERANCE = 1e-12


class TypedValue(NamedTuple):
    """A typed value comes with the places that it is for, and its cell."""

    value: float
    part: Slice
    cell: Address


@dataclass(frozen=True)
class Resolved:
    """A resolved parameter has a value and a cell for every place.

    Attributes:
        values: The values by [practice, grade, year]. An axis that the parameter's tab
            has no key for has length one.
        source: For each place, the index of its cell in `cells`, or NO_ROW.
        cells: The cells. The last is the column's heading, for places that no row sets.
    """

    values: Floats
    source: Indices
    cells: tuple[Address, ...]

    @property
    def typed(self) -> NDArray[np.bool_]:
        """Return which places a row sets."""
        return np.asarray(self.source != NO_ROW)

    def cell(self, place: Sequence[int]) -> Address:
        """Return the cell behind a place: the indices of a practice, grade and year."""
        return self.cells[int(self.source[self._index(place)])]

    def at(self, place: Sequence[int]) -> float:
        """Return the value at a place: the indices of a practice, grade and year."""
        return float(self.values[self._index(place)])

    def overlaid(self, other: Resolved) -> Resolved:
        """Return a copy that has `other`'s values wherever that sets any."""
        *own_cells, heading = self.cells
        return Resolved(
            values=np.where(other.typed, other.values, self.values),
            source=np.where(other.typed, other.source + len(own_cells), self.source),
            cells=(*own_cells, *other.cells[:-1], heading),
        )

    def scaled(
        self, factor: float, places: NDArray[np.bool_], cell: Address
    ) -> Resolved:
        """Return a copy in which a cell has multiplied these places by a factor.

        A place that is 0 only by default still counts as not typed.
        """
        changed = places & (self.typed | (self.values != 0))
        products = Resolved(
            values=self.values * factor,
            source=np.where(changed, 0, NO_ROW),
            cells=(cell, cell),
        )
        return self.overlaid(products)

    def _index(self, place: Sequence[int]) -> tuple[int, ...]:
        """Return a place's index, which is 0 on each axis of length one."""
        sizes = self.values.shape
        return tuple(
            min(index, size - 1) for index, size in zip(place, sizes, strict=True)
        )


class _Filled(NamedTuple):
    """These flags say which keys of a slice are filled in."""

    grade: bool
    industry: bool
    line: bool
    year: bool


class _Covering(NamedTuple):
    """Of the entries that cover each place, these are the first and the last.

    Each is an index into the entries, or NO_ROW.
    """

    first: Indices
    last: Indices


@dataclass(frozen=True)
class Resolver:
    """A resolver makes arrays for one firm's practices and grades, and these years."""

    structure: Structure
    years: tuple[int, ...]

    def shape_of(self, tab: Tab) -> tuple[int, ...]:
        """Return the shape of a tab's arrays, with 1 for each key that it lacks."""
        structure = self.structure
        sizes = (len(structure.practices), len(structure.grades), len(self.years))
        return tuple(
            size if key in tab.keys else 1
            for size, key in zip(sizes, AXIS_KEYS, strict=True)
        )

    def resolve(
        self,
        parameter: Column,
        entries: Sequence[TypedValue],
        *,
        heading: Address,
        problems: Problems,
    ) -> Resolved:
        """Give each place the value of its most specific entry, or else the default.

        It is an error if two entries that are equally specific disagree.
        """
        years = (None, *self.years)
        entries = [entry for entry in entries if entry.part.year in years]
        # In order of value, the first and last entry for a place differ if any two do.
        entries.sort(key=lambda entry: entry.value)
        lowest, highest = self._winners(entries, self.shape_of(PARAMETERS[parameter]))

        default = float(parameter.default or 0)
        values = np.array([*(entry.value for entry in entries), default])
        difference = np.abs(values[highest] - values[lowest])
        disputed = difference > _TOLERANCE * np.abs(values[highest])
        pairs = zip(lowest[disputed].tolist(), highest[disputed].tolist(), strict=True)
        for low, high in set(pairs):
            text = _conflict(parameter, entries[high], entries[low])
            problems.error(entries[high].cell, text)
        cells = (*(entry.cell for entry in entries), heading)
        return Resolved(values=values[highest], source=highest, cells=cells)

    def _winners(
        self, entries: Sequence[TypedValue], shape: tuple[int, ...]
    ) -> _Covering:
        """Return the first and last of the most specific entries for each place."""
        by_keys: dict[tuple[bool, ...], dict[int, Slice]] = {}
        for index, entry in enumerate(entries):
            filled = tuple(name is not None for name in entry.part)
            by_keys.setdefault(filled, {})[index] = entry.part

        specificity = np.full(shape, NO_ROW)
        lowest = np.full(shape, NO_ROW)
        highest = np.full(shape, NO_ROW)
        for filled in sorted(by_keys, key=sum):
            first, last = self._covering(by_keys[filled], _Filled(*filled), shape)
            is_covered = last != NO_ROW
            wins = is_covered & (specificity < sum(filled))
            ties = is_covered & ~wins
            lowest = np.where(ties, np.minimum(lowest, first), lowest)
            lowest = np.where(wins, first, lowest)
            highest = np.where(ties, np.maximum(highest, last), highest)
            highest = np.where(wins, last, highest)
            specificity[wins] = sum(filled)
        return _Covering(lowest, highest)

    def _covering(
        self, parts: dict[int, Slice], filled: _Filled, shape: tuple[int, ...]
    ) -> _Covering:
        """Return the first and last for each place, of entries with the same keys.

        `parts` has the slices of those entries, by their indices.
        """
        practices, grades, years = shape
        # The practices that these keys don't tell apart form one group.
        groups: dict[tuple[str | None, str | None], int] = {}
        group_of_practice = []
        for practice in self.structure.practices[:practices]:
            industry = practice.industry if filled.industry else None
            line = practice.business_line if filled.line else None
            group_of_practice.append(groups.setdefault((industry, line), len(groups)))

        grades = grades if filled.grade else 1
        years = years if filled.year else 1
        first = np.full((len(groups), grades, years), NO_ROW)
        last = first.copy()
        for index, part in parts.items():
            g = self.structure.grades.index(part.grade) if part.grade else 0
            t = part.year - self.years[0] if part.year else 0
            place = (groups[part.industry, part.business_line], g, t)
            last[place] = index
            if first[place] == NO_ROW:
                first[place] = index
        return _Covering(first[group_of_practice], last[group_of_practice])


def _conflict(parameter: Column, entry: TypedValue, other: TypedValue) -> str:
    """Return the error for an entry that disagrees with another where they overlap."""
    overlap = Slice._make(
        mine or theirs for mine, theirs in zip(entry.part, other.part, strict=True)
    )
    return (
        f"{parameter.name} for {overlap.words('the whole firm')} is "
        f"{shown(entry.value, parameter)} here and {shown(other.value, parameter)} in "
        f"{other.cell}. Make them agree, or add a row with more keys to settle it."
    )
