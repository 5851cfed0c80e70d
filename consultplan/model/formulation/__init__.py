"""The formulation states the model as a PuLP problem, with a function for each rule.

docs/model.md gives the same rules in words. `place_rules` has those for one grade of
one practice, and `firm_rules` those that join several. Both write into a `ModelDraft`.
"""

from __future__ import annotations

import pulp

from ..arrays import Floats
from ..firm import Firm
from ..moves import DISMISSED, HIRED, PROMOTED_IN, no_moves
from .firm_rules import define_limits, define_pyramid, define_transfers, limit_name
from .place_rules import define_year, profit_of
from .terms import ModelDraft, Place, Term

__all__ = ["Model", "Place", "Term", "define_pyramid", "limit_name"]


class Model(ModelDraft):
    """A model holds all plans of a firm whose headcounts stay within `caps`.

    It maximises profit, counted in `money_unit`. `define_pyramid` adds the penalty.

    The `relaxed` model is an LP that allows more: fractions of people, and both sides
    of each either-or rule.
    """

    def __init__(
        self, firm: Firm, caps: Floats, money_unit: float, relaxed: bool = False
    ) -> None:
        super().__init__(firm, caps, money_unit=money_unit, relaxed=relaxed)
        for practice in range(len(firm.practices)):
            for year in range(len(firm.years)):
                define_year(self, practice, year)
        define_transfers(self)
        define_limits(self)
        profit = pulp.lpSum(profit_of(self, place) for place in self.places.values())
        self.problem.setObjective(profit)

    def solved_moves(self) -> Floats:
        """Return the moves of the solution, by [practice, move, grade, year]."""
        moves = no_moves(*self.firm.shape)
        for (p, g, t), place in self.places.items():
            moves[p, :, g, t] = self._solved_moves_of(place)
        return moves

    def _solved_moves_of(self, place: Place) -> list[float]:
        moves = [pulp.value(term) or 0 for term in place.moves]
        # A switch that is off within the solver's tolerance still lets a sliver of a
        # person through.
        if place.dismisses is not None:
            if place.dismisses.value() > 0.5:
                moves[HIRED] = 0
                if not self.firm.flexible_promotion:
                    moves[PROMOTED_IN] = 0
            else:
                moves[DISMISSED] = 0
        if place.may_hire is not None and place.may_hire.value() < 0.5:
            moves[HIRED] = 0
        return moves
