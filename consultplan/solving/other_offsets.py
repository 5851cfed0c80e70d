"""Where one set of offsets has no plan: the whole model with each count free to round either way."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pulp
from numpy.typing import NDArray

from ..model.arrays import Floats
from ..model.caps import likely_caps
from ..model.firm import Firm
from ..model.flows import Rated
from ..model.formulation import Model, Term
from ..model.guesses import first_guess
from ..model.moves import HEADCOUNT
from ..model.remainders import FIRM_TOLERANCE, GRADE_TOLERANCE, PLACE_TOLERANCE, centred
from . import tuning
from .backends.reply import ReplyStatus, Request
from .backends.solvers import HIGHS
from .clock import Clock

_FURTHEST = 0.998  # that a count may be from its rate: offsets come in thousandths


class Found(NamedTuple):
    firm: Firm  # with the offsets
    moves: Floats


class _AnyOffsets(Model):
    def __init__(self, firm: Firm, caps: Floats, furthest: float) -> None:
        self.furthest, self.counts = furthest, dict[str, tuple[Term, Term]]()
        # Until the model is built, the most that any offsets could make eligible.
        super().__init__(
            replace(firm, offsets=np.full(firm.offsets.shape, 1 - 1e-9)),
            caps,
            firm.money_unit,
        )

    @property
    def nothing(self) -> Term:
        """A row needs a variable."""
        return 0 * self.places[0, 0, 0].headcount

    def sure_arrivals(self) -> NDArray[np.bool_]:
        return np.zeros(self.firm.shape, bool)

    def whole(self, name: str, people: Term, offset: float) -> Term:
        people = pulp.lpSum([people])
        if not people.constant and not any(people.values()):
            return 0
        self.counts[name] = count, _ = self.people(name), people
        self.require(f"{name}_at_most", count <= people + self.furthest)
        self.require(f"{name}_at_least", count >= people - self.furthest)
        return count

    def pairs(self) -> dict[tuple[int, int, int, int], tuple[Term, Term]]:
        """Each count and its rate, by [count, practice, grade, year]."""
        names = {
            (k, *at): f"{name}_{one.name}"
            for at, one in self.places.items()
            for k, name in enumerate(Rated._fields)
        }
        return {
            at: self.counts[name] for at, name in names.items() if name in self.counts
        }


def offsets_with_a_plan(firm: Firm, clock: Clock) -> Found | None:
    """A plan whose counts keep their tolerances, and the firm's offsets changed only where it needs others."""
    guess = first_guess(firm)
    model = _AnyOffsets(firm, 2 * likely_caps(firm, guess.headcount), _FURTHEST)
    _require_tolerances(model, is_proof=False)
    model.problem.setObjective(
        -pulp.lpSum(one.headcount for one in model.places.values())
    )
    if not HIGHS.solve(model.problem, Request(math.inf), clock).has_solution:
        return None
    counts, rates = np.zeros((2, *firm.offsets.shape))
    for at, (count, rate) in model.pairs().items():
        counts[at], rates[at] = round(count.value()), rate.value()
    offsets = np.where(
        np.floor(rates + firm.offsets) == counts, firm.offsets, centred(counts, rates)
    )
    return Found(replace(firm, offsets=offsets), model.solved_moves())


def no_offsets_have_a_plan(firm: Firm, clock: Clock) -> bool:
    """A proof, so it allows any headcount."""
    model = _AnyOffsets(firm, firm.most_allowed[HEADCOUNT], 1 - 1e-5)
    _require_tolerances(model, is_proof=True)
    model.problem.setObjective(
        -pulp.lpSum(one.headcount for one in model.places.values())
    )
    return (
        HIGHS.solve(
            model.problem, Request(math.inf, 10 * tuning.FEW_NODES), clock
        ).status
        == ReplyStatus.INFEASIBLE
    )


def _require_tolerances(model: _AnyOffsets, is_proof: bool) -> None:
    """Each is a share of the rates, or so many people if more. A plan keeps the second, and a proof their sum."""
    firm, groups = (
        model.firm,
        dict[tuple[tuple[float, float], str], list[tuple[Term, Term]]](),
    )
    shown = [
        (at[:3], pair) for at, pair in model.pairs().items() if at[3] < firm.shown_years
    ]
    held = [
        (at, (float(firm.earlier_counts[at]), float(one)))
        for at, one in np.ndenumerate(firm.earlier_rates)
        if one
    ]
    for (count, practice, grade), pair in (*shown, *held):
        keys = [(FIRM_TOLERANCE, "eligible")]
        if Rated._fields[count] != "eligible":
            keys = [
                (FIRM_TOLERANCE, "exits"),
                (GRADE_TOLERANCE, f"{grade}"),
                (PLACE_TOLERANCE, f"{practice} {grade}"),
            ]
        for key in keys:
            groups.setdefault(key, []).append(pair)
    for index, (((share, people), _), pairs) in enumerate(groups.items()):
        counts, rates = (pulp.lpSum(pair[side] for pair in pairs) for side in (0, 1))
        allowed = people + share * rates if is_proof else people - 1e-3
        for side, sign in enumerate((1, -1)):
            model.require(
                f"tolerance_{index}_{side}",
                sign * (counts - rates) + model.nothing <= allowed,
            )
