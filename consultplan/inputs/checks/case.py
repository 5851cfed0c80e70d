"""A case is a firm under check, with the cell behind each of its values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import schema
from ...errors import Address, Problems
from ...model.arrays import Floats
from ...model.firm import Firm
from ...schema import PARAMETERS, Column, Tab
from ..firms import Draft, FirmBuilder
from ..structure import Slice
from ..values import shown

# A spot is the indices of a practice, a grade and a year.
Spot = tuple[int, int, int]
# A mask says which places of an array something is true of.
Mask = NDArray[np.bool_]

# A sum may miss a bound by this much through rounding alone.
ROUNDING_ERROR = 1e-9

# Each share of hours that may be covered in some other way, and the cost of an hour.
COVER_COSTS = {
    schema.MAX_OVERTIME: schema.OVERTIME_COST,
    schema.MAX_SUBCONTRACTED: schema.SUBCONTRACTOR_COST,
}


class Axis(IntEnum):
    """These are the axes of a [practice, grade, year] array."""

    PRACTICE = 0
    GRADE = 1
    YEAR = 2


class Fault(NamedTuple):
    """A fault is a spot that stands for all that are wrong through the same cells.

    Its words name them, as in "Analyst, Retail / Tax, 2027 (and 3 more)".
    """

    spot: Spot
    words: str


@dataclass
class Case:
    """A case is what each check of a firm is given.

    Attributes:
        draft: The firm and its parameters.
        builder: What drafted it, which has the tabs as they were read.
        problems: The problems so far, which the checks add to.
    """

    draft: Draft
    builder: FirmBuilder
    problems: Problems

    @property
    def firm(self) -> Firm:
        """Return the firm in the years that are shown."""
        return self.draft.firm.shown

    def values(self, parameter: Column) -> Floats:
        """Return a parameter before growth, by [practice, grade, year].

        An axis that its tab has no key for has length one.
        """
        return self.draft.parameters[parameter].values

    def typed(self, parameter: Column) -> Mask:
        """Return where a row sets a parameter."""
        return self.draft.parameters[parameter].typed

    def unset(self, parameter: Column) -> Mask:
        """Return where no row sets a parameter.

        Nothing counts as missing from a tab that couldn't be read in full.
        """
        typed = self.typed(parameter)
        if self.is_damaged(PARAMETERS[parameter]):
            return np.zeros_like(typed)
        return ~typed

    def is_damaged(self, tab: Tab) -> bool:
        """Return whether something on a tab couldn't be read."""
        return self.builder.tables[tab].damaged

    def value(self, parameter: Column, spot: Spot) -> float:
        """Return a parameter at one spot, before growth."""
        return self.draft.parameters[parameter].at(spot)

    def shown(self, parameter: Column, spot: Spot) -> str:
        """Return that value as a message shows it."""
        return shown(self.value(parameter, spot), parameter)

    def cell(self, parameter: Column, spot: Spot) -> Address:
        """Return the cell behind a parameter at one spot, or else its heading."""
        return self.draft.parameters[parameter].cell(spot)

    def error(self, parameter: Column, spot: Spot, text: str) -> None:
        """Report an error in the cell behind a parameter at one spot."""
        self.problems.error(self.cell(parameter, spot), text)

    def warn(self, parameter: Column, spot: Spot, text: str) -> None:
        """Report a warning in the cell behind a parameter at one spot."""
        self.problems.warn(self.cell(parameter, spot), text)

    def faults(
        self, wrong: Mask, *blamed: Column, each: Axis | None = None
    ) -> Iterator[Fault]:
        """Yield one fault for each set of cells that makes some places wrong.

        Args:
            wrong: The places that are wrong, by [practice, grade, year]. An axis may
                have length one.
            blamed: The parameters whose cells are to blame.
            each: An axis on which every position gets faults of its own.
        """
        if not wrong.any():
            return
        spots = np.argwhere(wrong)
        causes = []
        for parameter in blamed:
            source = self.draft.parameters[parameter].source
            causes.append(np.broadcast_to(source, wrong.shape)[wrong])
        if each is not None:
            causes.append(spots[:, each])

        _, firsts, counts = np.unique(
            causes, axis=1, return_index=True, return_counts=True
        )
        for first, count in zip(firsts, counts, strict=True):
            p, g, t = spots[first].tolist()
            words = self._slice_at((p, g, t), wrong.shape).words("the firm")
            if count > 1:
                words += f" (and {count - 1:,} more)"
            yield Fault((p, g, t), words)

    def staff_cell(
        self, practice: int, grade: int | None = None, *, fractional: bool = False
    ) -> Address:
        """Return the first headcount of a practice, or of one of its grades.

        With `fractional`, whole numbers are passed over. If there is none, this returns
        the header of Staff.
        """
        structure = self.builder.structure
        table = self.builder.tables[schema.STAFF]
        for row in table.rows:
            if schema.HEADCOUNT not in row.values:
                continue
            part = structure.slice_of(row, Problems())
            if part is None or practice not in structure.practices_in(part):
                continue
            if grade is not None and grade not in structure.grades_in(part):
                continue
            if fractional and row.number(schema.HEADCOUNT).is_integer():
                continue
            return row.cell(schema.HEADCOUNT)
        return table.where

    def _slice_at(self, spot: Spot, shape: tuple[int, ...]) -> Slice:
        """Return the keys of a spot, on the axes that an array has in full."""
        firm = self.firm
        p, g, t = spot
        part = Slice()
        if shape[Axis.PRACTICE] == len(firm.practices):
            industry, line = firm.practices[p]
            part = part._replace(industry=industry, business_line=line)
        if shape[Axis.GRADE] == len(firm.grades):
            part = part._replace(grade=firm.grades[g])
        if shape[Axis.YEAR] == len(firm.years):
            part = part._replace(year=firm.years[t])
        return part


def first_true(flags: Mask) -> int:
    """Return the index of the first flag that is set, or 0 if none is."""
    return int(flags.argmax())
