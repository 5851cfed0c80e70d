"""Carried remainders: offsets for rounding, chosen so that whole people follow the rates over time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .arrays import Floats
from .firm import ROUNDING_NUDGE, Firm
from .flows import implied, implied_by
from .plan import Plan, staff_at_risk

# How far the counts may be from the rates over the years shown: a share, or so many people if that is more.
FIRM_TOLERANCE, GRADE_TOLERANCE, PLACE_TOLERANCE = (0.01, 2.0), (0.02, 2.0), (0.0, 2.5)
_AIM = (
    0.4  # of a tolerance: mending goes this far, as the next search undoes some of it
)
_NEAR_THE_EDGE = 0.8  # of a tolerance: beyond this a count is mended, before the next search takes it over
_EXITS, _ELIGIBLE = slice(-1), slice(-1, None)  # of the counts


def off_the_rates(firm: Firm, plan: Plan) -> float:
    """By how many people the counts are further from the rates than they may be."""
    rates, counts = (
        _shown(firm, *pair).sum(axis=-1) for pair in _rates_and_counts(firm, plan)
    )
    exits = rates[_EXITS].sum(axis=0), counts[_EXITS].sum(axis=0)
    return float(
        _beyond(*exits, PLACE_TOLERANCE).sum()
        + _beyond(exits[0].sum(), exits[1].sum(), FIRM_TOLERANCE)
        + _beyond(exits[0].sum(axis=0), exits[1].sum(axis=0), GRADE_TOLERANCE).sum()
        + _beyond(rates[_ELIGIBLE].sum(), counts[_ELIGIBLE].sum(), FIRM_TOLERANCE)
    )


def counts_of(plan: Plan) -> Floats:
    """[count, practice, grade, year]"""
    return np.stack([plan.poor_performance, plan.retired, plan.turnover, plan.eligible])


def _rates_and_counts(firm: Firm, plan: Plan) -> tuple[tuple[Floats, Floats], ...]:
    return (firm.earlier_rates, np.array(implied_by(firm, plan))), (
        firm.earlier_counts,
        counts_of(plan),
    )


def _shown(firm: Firm, earlier: Floats, by_year: Floats) -> Floats:
    """The years shown, after one that stands for any held years."""
    return np.concatenate(
        [earlier[..., None], by_year[..., : firm.shown_years]], axis=-1
    )


def _beyond(rates: Floats, counted: Floats, tolerance: tuple[float, float]) -> Floats:
    return np.asarray(
        np.maximum(np.abs(counted - rates) - _allowed(rates, tolerance) + 1e-6, 0)
    )


def _allowed(rates: Floats, tolerance: tuple[float, float]) -> Floats:
    share, people = tolerance
    return np.asarray(np.maximum(share * rates, people))


def offsets_for(firm: Firm, guide: Plan) -> Floats:
    """Offsets under which a plan with the guide's headcounts follows the rates.

    Each count gets the whole part of its rate. The remainders add up to so many more people, who go where most is owed.
    """
    rates = np.array(implied_by(firm, guide))
    counts, owed = np.floor(rates + ROUNDING_NUDGE), np.zeros(rates.shape[:3])
    room = _room(firm, guide, counts)
    for year in range(len(firm.years)):
        left = (rates - counts)[..., year]
        owed += left
        for part in (_EXITS, _ELIGIBLE):  # exits first
            extra = _handed_out(owed[part], left[part] > 1e-3, room[:, :, year])
            counts[part, :, :, year] += extra
            owed[part] -= extra
    return centred(counts, rates)


def mended_offsets(firm: Firm, plan: Plan) -> Floats:
    """The firm's offsets, with as few changed as bring the plan's counts well within their tolerances.

    A search steers round exits that cost it, and would do so afresh if all offsets were chosen again.
    """
    rates = np.array(implied_by(firm, plan))
    before = counts_of(plan)
    room = _shown(
        firm, np.full(firm.opening.shape, -np.inf), _room(firm, plan, before)
    )  # held years can't change
    mender = _Mender(
        _shown(firm, firm.earlier_counts, before),
        _shown(firm, firm.earlier_rates, rates),
        room,
    )
    error = (mender.counts - mender.rates)[_EXITS].sum(axis=(0, 3))
    for practice, grade in np.argwhere(np.abs(error) > PLACE_TOLERANCE[1] - 1e-6):
        mender.mend(
            np.s_[_EXITS, practice : practice + 1, grade : grade + 1], PLACE_TOLERANCE
        )
    for grade in range(len(firm.grades)):
        mender.mend(np.s_[_EXITS, :, grade : grade + 1], GRADE_TOLERANCE)
    for part in (_EXITS, _ELIGIBLE):
        mender.mend(np.s_[part, :, :], FIRM_TOLERANCE)
    counts = np.concatenate(
        [mender.counts[..., 1:], before[..., firm.shown_years :]], axis=-1
    )
    return np.where(counts == before, firm.offsets, centred(counts, rates))


@dataclass
class _Mender:
    counts: Floats
    rates: Floats
    room: Floats

    def mend(
        self, part: tuple[slice, slice, slice], tolerance: tuple[float, float]
    ) -> None:
        """Round one count after another the other way, where its place and its grade are furthest out."""
        counts, rates, room = self.counts[part], self.rates[part], self.room[part[1:]]
        allowed, off = (
            float(_allowed(rates.sum(), tolerance)),
            float((counts - rates).sum()),
        )
        step = -np.sign(off)
        if abs(off) <= _NEAR_THE_EDGE * allowed:
            return
        for _ in range(round(abs(off) - _AIM * allowed)):
            owed = step * (rates - counts)
            by_place = owed.sum(axis=(0, 3), keepdims=True)
            by_grade = by_place.sum(axis=1, keepdims=True) / _allowed(
                rates.sum(axis=(0, 1, 3), keepdims=True), GRADE_TOLERANCE
            )
            claims = np.where(
                (owed > 1e-3) & (room >= step), owed + by_place + by_grade, -np.inf
            ).round(9)
            if claims.max() > -np.inf:
                at = np.unravel_index(claims.argmax(), claims.shape)
                counts[at] += step
                room[at[1:]] -= step


def _room(firm: Firm, plan: Plan, counts: Floats) -> Floats:
    """The people who are in none of the counts. The passed-over who leave are in two."""
    extra_turnover = implied(
        firm, slice(None), 0, plan.eligible - plan.promoted_out
    ).turnover
    return np.asarray(
        np.rint(staff_at_risk(firm, plan))
        + np.rint(extra_turnover).clip(0)
        - counts.sum(axis=0)
    )


def centred(counts: Floats, rates: Floats) -> Floats:
    """As far as can be from the next rounding step, so that a search gains little by steering.

    In thousandths and nudged, so that no rate puts a count within a solver's tolerance of a step.
    """
    return np.asarray(np.clip(counts - rates + 0.5, 0, 0.999).round(3) + ROUNDING_NUDGE)


def _handed_out(owed: Floats, is_open: NDArray[np.bool_], room: Floats) -> Floats:
    """One year's extra people, [count, practice, grade]: shared among grades, then counts, then practices."""
    extra = np.zeros(owed.shape)
    space = np.minimum(is_open.sum(axis=0), np.maximum(room, 0)).sum(axis=0)
    for grade, people in enumerate(
        _shares(round(owed.sum()), owed.sum(axis=(0, 1)), space)
    ):
        here, free = owed[:, :, grade], is_open[:, :, grade] & (room[:, grade] > 0)
        for count, wanted in enumerate(
            _shares(people, here.sum(axis=1), free.sum(axis=1))
        ):
            claims = here[count] + (here - extra[:, :, grade]).sum(axis=0)
            candidates = np.flatnonzero(free[count] & (room[:, grade] > 0))
            chosen = candidates[
                np.argsort(-claims[candidates].round(9), kind="stable")[:wanted]
            ]
            extra[count, chosen, grade] = 1
            room[chosen, grade] -= 1
    return extra


def _shares(people: int, owed: Floats, space: Floats) -> list[int]:
    """Largest remainders: each person in turn goes where most is still owed, and there is space."""
    shares = np.clip(np.floor(owed) - 1, 0, space)
    while shares.sum() < min(people, space.sum()):
        shares[np.where(shares < space, owed - shares, -np.inf).round(9).argmax()] += 1
    return [int(one) for one in shares]
