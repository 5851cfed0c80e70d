"""The seam between the master problem and the searches inside one practice."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.limits import Limit
from ...model.moves import HEADCOUNT, HIRED
from ..clock import Clock

# A charge is known at so many people from its centre: closely near it, and ever more
# widely out to beyond any headcount.
_OUTWARDS = np.unique(np.rint(1.45 ** np.arange(34)))
CHARGE_OFFSETS = np.concatenate([-_OUTWARDS[::-1], [0], _OUTWARDS])


class HeadcountCharge(NamedTuple):
    """A convex charge falls on each place's headcount.

    It is known at CHARGE_OFFSETS from a centre, and straight between them.
    """

    centre: Floats  # [grade, year]
    charges: Floats  # [grade, year, offset]

    def at(self, headcounts: Floats) -> Floats:
        """Return the charges for [grade, year, any number of headcounts]."""
        offsets = headcounts - self.centre[:, :, None]
        last = len(CHARGE_OFFSETS) - 1
        right = np.clip(np.searchsorted(CHARGE_OFFSETS, offsets), 1, last)
        left = right - 1
        at_left = np.take_along_axis(self.charges, left, axis=2)
        at_right = np.take_along_axis(self.charges, right, axis=2)
        width = CHARGE_OFFSETS[right] - CHARGE_OFFSETS[left]
        along = (offsets - CHARGE_OFFSETS[left]) / width
        return np.asarray(at_left + along * (at_right - at_left))


class Subsidy(NamedTuple):
    """A subsidy is what a minimum on hires pays a place for each hire.

    It stops at the hires that would meet the minimum alone.
    """

    rate: Floats  # [grade, year]
    ceiling: Floats  # [grade, year]


@dataclass(frozen=True)
class Terms:
    """Terms say what one practice maximises.

    That is its profit × `profit_weight`, less the prices on its moves and any charge,
    plus any subsidy.
    """

    prices: Floats  # [move, grade, year]
    profit_weight: float = 1.0
    charge: HeadcountCharge | None = None
    # What other practices leave of the limits. A search that keeps it bounds nothing.
    room: tuple[Limit, ...] = ()
    # [move, grade, year]: the least of each move, which a search must keep.
    floors: Floats | None = None
    subsidy: Subsidy | None = None

    def floors_of(self, firm: Firm) -> Floats:
        """Return the least of each move, with the practice's own minimums."""
        minimums = firm.least_allowed[:, 0]
        return minimums if self.floors is None else np.maximum(minimums, self.floors)

    def charges(self, moves: Floats) -> Floats:
        """Return what each plan pays, for moves given as [plan, move, grade, year]."""
        paid = np.einsum("kmgt,mgt->k", moves, self.prices)
        if self.subsidy:
            subsidised = np.minimum(moves[:, HIRED], self.subsidy.ceiling)
            paid = paid - (subsidised * self.subsidy.rate).sum(axis=(1, 2))
        if self.charge:
            headcounts = moves[:, HEADCOUNT].transpose(1, 2, 0)
            paid = paid + self.charge.at(headcounts).sum(axis=(0, 1))
        return np.asarray(paid)


class Effort(NamedTuple):
    """An effort says how hard a practice is searched."""

    tolerance: float  # stop once the bound is this close to the best plan, in money
    depth: int = 0  # 0 for a quick answer; each step up allows several times the work


class PracticePlans(NamedTuple):
    """A search of one practice gives its best plans, and a bound on all the others."""

    bound: float  # no plan within the caps is worth more
    moves: Floats  # [plan, move, grade, year], best first
    values: Floats  # [plan], on the terms of the search


class PracticeSearch(Protocol):
    """A practice search finds the best plans of one practice, on any terms."""

    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        """Find plans worth more than `floor` whose moves stay within `caps`.

        The caps are [move, grade, year].
        """
        ...
