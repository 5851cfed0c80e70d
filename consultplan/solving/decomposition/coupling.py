"""All that joins the practices, as rows: each edge of the pyramid's bands, then each limit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...model.accounts import band_excess
from ...model.firm import LIMITED_MOVE, Firm, Floats, Limit, divide
from ...model.moves import HEADCOUNT, MOVE_COUNT

_ROOM = 1e-6  # people by which a limit may be missed through rounding


class Coupling:
    """A row's excess is the practices' use of it less its allowance, in people. A multiplier prices one row."""

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        _, grades, years = firm.shape
        self.bands = slice(0, 2 * grades * years)  # [above | below, grade, year]
        self.limits = slice(self.bands.stop, None)
        weights = np.array([firm.limit_weights(limit) for limit in firm.limits]).reshape(-1, *firm.shape[:2])
        self.limit_units = np.array([weight[weight > 0].mean() if weight.any() else 1.0 for weight in weights])
        self._weights = weights / self.limit_units[:, None, None]
        moves, in_years = np.array([(LIMITED_MOVE[one.kind], one.year) for one in firm.limits], int).reshape(-1, 2).T
        self._places: Any = moves, slice(None), in_years  # picks [limit, grade] out of [move, grade, year]
        caps = np.array([limit.cap for limit in firm.limits])
        counts = np.array([firm.whole_people and limit.kind != "Max labour cost" for limit in firm.limits], bool)
        caps = np.where(counts, np.floor(caps + 1e-9), caps) / self.limit_units
        self.allowance = np.concatenate([np.zeros(self.bands.stop), caps])
        self.penalty = np.tile(np.repeat(firm.pyramid_penalty, years), 2)

    @property
    def size(self) -> int:
        return len(self.allowance)

    def use(self, practice: int, moves: Floats) -> Floats:
        """[plan, row], for plans of one practice."""
        bands = np.stack(band_excess(self.firm, moves[:, HEADCOUNT]), axis=1).reshape(len(moves), self.bands.stop)
        limits = np.einsum("lkg,lg->kl", moves[:, *self._places], self._weights[:, practice])
        return np.concatenate([bands, limits], axis=1)

    def prices(self, practice: int, multipliers: Floats) -> Floats:
        """[move, grade, year]: what the multipliers charge a practice for each."""
        firm = self.firm
        above, below = multipliers[self.bands].reshape(2, *firm.shape[1:])
        prices = np.zeros((MOVE_COUNT, *firm.shape[1:]))
        prices[HEADCOUNT] = above - below - (above * firm.max_share - below * firm.min_share).sum(axis=0)
        charged = multipliers[self.limits, None] * self._weights[:, practice]
        np.add.at(prices, self._places, charged)
        return prices

    def most_within(self, practice: int, room: Floats) -> Floats:
        """[move, grade, year]: the most that one place could have if it took all the `room` in each limit."""
        most = np.full((MOVE_COUNT, *self.firm.shape[1:]), np.inf)
        each = divide(np.maximum(room, 0)[:, None] + _ROOM, self._weights[:, practice], np.inf)
        np.minimum.at(most, self._places, each)
        return np.floor(most) if self.firm.whole_people else most

    def limits_within(self, practice: int, room: Floats) -> tuple[Limit, ...]:
        """The limits on the practice as a firm of its own, if it may use only this much of each."""
        caps = np.maximum(room, 0) * self.limit_units
        limits = zip(self.firm.limits, caps.tolist(), strict=True)
        return tuple(replace(one, practices=(0,), cap=cap) for one, cap in limits if practice in one.practices)

    def refund(self, multipliers: Floats) -> float:
        """Added to the practices' best values at these multipliers, this bounds every plan."""
        bands = divide(multipliers[self.bands] ** 2, 4 * self.penalty)
        return float(bands.sum() + multipliers @ self.allowance)

    def pyramid_cost(self, excess: Floats) -> Floats:
        return np.asarray(np.maximum(excess[..., self.bands], 0) ** 2 @ self.penalty)

    def overrun(self, excess: Floats) -> Floats:
        """People beyond the limits, in all."""
        return np.asarray(np.maximum(excess[..., self.limits] - _ROOM, 0).sum(axis=-1))

    def aim(self, multipliers: Floats) -> Floats:
        """The excess in each band's row at which the penalty's slope equals the multiplier."""
        return divide(multipliers[self.bands], 2 * self.penalty)
