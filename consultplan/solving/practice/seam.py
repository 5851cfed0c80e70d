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

_OUTWARDS = np.unique(np.rint(1.45 ** np.arange(34)))
CHARGE_OFFSETS = np.concatenate([-_OUTWARDS[::-1], [0], _OUTWARDS])


class HeadcountCharge(NamedTuple):
    """A convex charge on each headcount, known at CHARGE_OFFSETS from a centre and straight between them."""

    centre: Floats  # [grade, year]
    charges: Floats  # [grade, year, offset]

    def at(self, headcounts: Floats) -> Floats:
        """For [grade, year, any number of headcounts]."""
        offsets = headcounts - self.centre[:, :, None]
        right = np.clip(
            np.searchsorted(CHARGE_OFFSETS, offsets), 1, len(CHARGE_OFFSETS) - 1
        )
        low, high = (
            np.take_along_axis(self.charges, index, axis=2)
            for index in (right - 1, right)
        )
        along = (offsets - CHARGE_OFFSETS[right - 1]) / (
            CHARGE_OFFSETS[right] - CHARGE_OFFSETS[right - 1]
        )
        return np.asarray(low + along * (high - low))


class Subsidy(NamedTuple):
    """What a minimum on hires pays, [grade, year]. It stops at the hires that would meet the minimum alone."""

    rate: Floats
    ceiling: Floats


@dataclass(frozen=True)
class Terms:
    """What one practice maximises: its profit × `profit_weight`, less prices on its moves and any charge."""

    prices: Floats  # [move, grade, year]
    profit_weight: float = 1.0
    charge: HeadcountCharge | None = None
    room: tuple[
        Limit, ...
    ] = ()  # what other practices leave of the limits; a search that keeps it bounds nothing
    floors: Floats | None = (
        None  # [move, grade, year]: the least of each, which a search must keep
    )

    subsidy: Subsidy | None = None

    def floors_of(self, firm: Firm) -> Floats:
        """With the practice's own minimums."""
        own = firm.least_allowed[:, 0]
        return own if self.floors is None else np.maximum(own, self.floors)

    def charges(self, moves: Floats) -> Floats:
        """For each of several plans, [plan, move, grade, year]."""
        priced = np.einsum("kmgt,mgt->k", moves, self.prices)
        charged = (
            self.charge.at(moves[:, HEADCOUNT].transpose(1, 2, 0)).sum(axis=(0, 1))
            if self.charge
            else 0
        )
        if self.subsidy:
            priced = priced - (
                np.minimum(moves[:, HIRED], self.subsidy.ceiling) * self.subsidy.rate
            ).sum(axis=(1, 2))
        return np.asarray(priced + charged)


class Effort(NamedTuple):
    tolerance: float  # stop once the bound is this close to the best plan, in money
    depth: int = 0  # 0 for a quick answer; each step up allows several times the work


class PracticePlans(NamedTuple):
    bound: float  # no plan within the caps is worth more
    moves: Floats  # [plan, move, grade, year], best first
    values: Floats


class PracticeSearch(Protocol):
    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        """Plans worth more than `floor` whose moves stay within `caps`."""
        ...
