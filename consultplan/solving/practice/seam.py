"""The seam between the master problem and the searches inside one practice."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from ...model.firm import HEADCOUNT, Floats, Limit
from ..clock import Clock

_OUTWARDS = np.unique(np.rint(1.45 ** np.arange(34)))
PULL_OFFSETS = np.concatenate([-_OUTWARDS[::-1], [0], _OUTWARDS])


class Pull(NamedTuple):
    """A convex charge on each headcount, known at PULL_OFFSETS from a centre and straight between them."""

    centre: Floats  # [grade, year]
    charges: Floats  # [grade, year, offset]

    def at(self, headcounts: Floats) -> Floats:
        """For [grade, year, any number of headcounts]."""
        offsets = headcounts - self.centre[:, :, None]
        right = np.clip(np.searchsorted(PULL_OFFSETS, offsets), 1, len(PULL_OFFSETS) - 1)
        low, high = (np.take_along_axis(self.charges, index, axis=2) for index in (right - 1, right))
        along = (offsets - PULL_OFFSETS[right - 1]) / (PULL_OFFSETS[right] - PULL_OFFSETS[right - 1])
        return np.asarray(low + along * (high - low))


@dataclass(frozen=True)
class Terms:
    """What one practice maximises: its profit × `profit_weight`, less prices on its moves and any pull."""

    prices: Floats  # [headcount | hired | dismissed, grade, year]
    profit_weight: float = 1.0
    pull: Pull | None = None
    room: tuple[Limit, ...] = ()  # what other practices leave of the limits; a search keeps it if it can

    def charges(self, moves: Floats) -> Floats:
        """For each of several plans, [plan, move, grade, year]."""
        priced = np.einsum("kmgt,mgt->k", moves[:, :3], self.prices)
        pulled = self.pull.at(moves[:, HEADCOUNT].transpose(1, 2, 0)).sum(axis=(0, 1)) if self.pull else 0
        return np.asarray(priced + pulled)


class Effort(NamedTuple):
    tolerance: float  # stop once the bound is this close to the best plan, in money
    depth: int = 0  # 0 for a quick answer; each step up allows several times the work


class Found(NamedTuple):
    bound: float  # no plan within the caps is worth more
    moves: Floats  # [plan, move, grade, year], best first
    values: Floats


class PracticeSearch(Protocol):
    def best_plans(self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock) -> Found:
        """Plans worth more than `floor` whose headcount, hires and dismissals stay within `caps`."""
        ...
