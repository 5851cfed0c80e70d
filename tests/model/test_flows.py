import numpy as np

from consultplan.model.flows import play
from consultplan.model.moves import HIRED

from ..support.tabs import base_firm


def test_hiring_into_a_grade_first_promotes_all_who_are_eligible_for_it(tabs):
    moves = np.zeros((2, 4, 2, 2))
    moves[0, HIRED, 1, 0] = 1
    assert play(base_firm(tabs), moves).promoted_in[:, 1, 0].tolist() == [
        4,
        0,
    ]  # a fifth of Audit's 20 juniors
