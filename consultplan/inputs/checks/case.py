"""A firm under check, with the cell behind each of its values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ... import schema
from ...errors import Address, Problems
from ...model.firm import Firm
from ...schema import PARAMETERS, Column
from ..firms import Draft, FirmBuilder
from ..structure import Slice
from ..values import shown

Place = tuple[int, int, int]


@dataclass
class Case:
    draft: Draft
    builder: FirmBuilder
    problems: Problems

    @property
    def firm(self) -> Firm:
        return self.draft.firm.shown

    def cell(self, name: Column, place: Place) -> Address:
        return self.draft.parameters[name].cell(place)

    def value(self, name: Column, place: Place) -> str:
        return shown(self.draft.parameters[name].at(place), name)

    def unset(self, name: Column) -> NDArray[np.bool_]:
        """Nothing counts as missing from a tab that couldn't be read in full."""
        return ~self.draft.parameters[name].typed & (
            not self.builder.tables[PARAMETERS[name]].damaged
        )

    def faults(
        self, wrong: NDArray[np.bool_], *names: Column, by_axis: int | None = None
    ) -> Iterator[tuple[Place, str]]:
        """One place for each set of cells to blame (and each position on an axis), with words for it."""
        if not wrong.any():
            return
        places = np.argwhere(wrong)
        blamed = [
            np.broadcast_to(self.draft.parameters[name].source, wrong.shape)[wrong]
            for name in names
        ]
        blamed += [] if by_axis is None else [places[:, by_axis]]
        _, firsts, counts = np.unique(
            blamed, axis=1, return_index=True, return_counts=True
        )
        for first, count in zip(firsts, counts, strict=True):
            p, g, t = map(int, places[first])
            by_practice, by_grade, by_year = (
                size == whole
                for size, whole in zip(wrong.shape, self.firm.shape, strict=True)
            )
            industry, line = self.firm.practices[p] if by_practice else (None, None)
            part = Slice(
                self.firm.grades[g] if by_grade else None,
                industry,
                line,
                self.firm.years[t] if by_year else None,
            )
            yield (
                (p, g, t),
                part.words("the firm")
                + (f" (and {count - 1:,} more)" if count > 1 else ""),
            )

    def staff_cell(
        self, practice: int, grade: int | None = None, fractional: bool = False
    ) -> Address:
        structure, table = (
            self.builder.structure,
            self.builder.tables[schema.STAFF],
        )
        for row in (row for row in table.rows if schema.HEADCOUNT in row.values):
            part = structure.slice_of(row, Problems())
            here = (
                part
                and practice in structure.practices_in(part)
                and grade in (None, *structure.grades_in(part))
            )
            if here and not (fractional and row.number(schema.HEADCOUNT).is_integer()):
                return row.cell(schema.HEADCOUNT)
        return table.where
