"""Playing moves follows the rules for people."""

from consultplan.model.flows import play
from consultplan.model.moves import HIRED, no_moves

from ..support.tabs import base_firm

AUDIT = 0
TAX = 1
SENIOR = 1
FIRST_YEAR = 0


def test_hiring_into_a_grade_first_promotes_all_who_are_eligible_for_it(tabs):
    firm = base_firm(tabs)
    moves = no_moves(*firm.shape)
    moves[AUDIT, HIRED, SENIOR, FIRST_YEAR] = 1

    plan = play(firm, moves)

    # A fifth of Audit's 20 juniors are eligible.
    assert plan.promoted_in[AUDIT, SENIOR, FIRST_YEAR] == 4
    assert plan.promoted_in[TAX, SENIOR, FIRST_YEAR] == 0
