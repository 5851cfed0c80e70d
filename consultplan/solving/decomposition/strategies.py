"""The ways to spend effort on practices, chosen by what one search of a practice costs."""

from __future__ import annotations

import math
from typing import NamedTuple

from ...model.firm import Firm
from .. import tuning
from ..practice.paths import has_numba


class Strategy(NamedTuple):
    corridor_work: float  # a practice that takes more steps to sweep is searched only in a corridor around its best
    corridor_share: float  # of each headcount, to either side
    guides_first_search: bool  # its first corridor lies around a plan in FTE, or one under other offsets
    squeezes: tuple[float, ...]  # factors on the limits' prices, to mend an overrun without the integer master
    spares_proofs: bool  # a proof goes on from the last one, and leaves open what the target gap allows
    passes: int  # of all the steps, where one long proof may use up the others' turn


# Each search looks at every likely headcount, and starts afresh.
WHOLE_WINDOW = Strategy(math.inf, tuning.CORRIDOR_SHARE, False, (), False, 1)
# Whole teams make the kernel's searches dearer, and carried remainders repeat them.
CORRIDORS = Strategy(tuning.CORRIDOR_WORK, tuning.CORRIDOR_SHARE, True, tuning.SQUEEZES, True, 2)
NARROW_CORRIDORS = CORRIDORS._replace(corridor_share=tuning.CORRIDOR_SHARE_WITH_TRANSFERS)


def strategy_for(firm: Firm) -> Strategy:
    is_dear = firm.whole_people and (firm.whole_teams or firm.carries_remainders) and has_numba()
    if not is_dear:
        return WHOLE_WINDOW
    return NARROW_CORRIDORS if firm.takes_transfers.any() and firm.pool.any() else CORRIDORS
