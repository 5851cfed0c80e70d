"""The path search finds the best plans of one practice in whole people.

This module is the face that it shows to the master. `exploration.py` runs the kernel.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ....model.arrays import Floats
from ....model.firm import Firm
from ....model.moves import no_moves
from ....model.work import Curve
from ... import tuning
from ...clock import Clock
from ..practice_lp import marginal_costs
from ..seam import Effort, PracticePlans, Terms
from .alarm import TimeIsUpError, alarm
from .beam import beam_search
from .exploration import PLANS_KEPT, Exploration
from .jit import announcing_compilation, first_call
from .layout import NEVER, POSSIBLE, Paths, lay_out
from .places import PLACE_RECORD, PlaceRecords, weighted_places
from .sweep import sweep_back, sweep_forward
from .teams import Teams

# These fields of a place follow from how a team's income is split.
_SPLIT_FIELDS = ("worth", *Curve._fields, "pieces")


class PathSearch:
    """A path search sweeps for a bound, finds plans by a beam, and then branches."""

    def __init__(self, firm: Firm) -> None:
        self.firm = firm
        self._by_weight: dict[float, tuple[PlaceRecords, Teams | None]] = {}

    def best_plans(
        self, terms: Terms, caps: Floats, floor: float, effort: Effort, clock: Clock
    ) -> PracticePlans:
        """Find plans worth more than `floor` whose moves stay within `caps`."""
        places, teams = self._weighted(terms.profit_weight)
        exploration = Exploration(
            floor=max(float(floor), NEVER),
            tolerance=effort.tolerance,
            clock=clock,
            teams=teams,
        )
        if teams and teams.trusts_lp:
            exploration.lp_costs = partial(
                marginal_costs, self.firm, terms, caps=caps, clock=clock
            )
        rounds = tuning.TEAM_ROUNDS if teams else tuning.PATH_ROUNDS
        branches = tuning.TEAM_BRANCHES if teams else tuning.PATH_BRANCHES

        bound = math.inf
        with alarm(clock) as stop, suppress(TimeIsUpError):
            paths = lay_out(self.firm, places, terms, caps=caps, stop=stop)
            root = exploration.explore(
                paths, rounds[min(effort.depth, len(rounds) - 1)]
            )
            bound = root.bound  # It stands if time runs out from here on.
            if teams:
                # The next search starts from this split.
                for name in _SPLIT_FIELDS:
                    places[name] = paths.places[name]
            bound = exploration.branch(root, branches[effort.depth])

        moves = np.concatenate([no_moves(0, *places.shape), *exploration.moves])
        values = np.concatenate([np.empty(0), *exploration.values])
        return PracticePlans(
            bound=bound if bound > POSSIBLE else -np.inf,
            moves=moves[:PLANS_KEPT],
            values=values[:PLANS_KEPT],
        )

    def _weighted(self, weight: float) -> tuple[PlaceRecords, Teams | None]:
        """Return what all the searches with this weight on profit share."""
        if weight not in self._by_weight:
            has_teams = self.firm.whole_teams and weight != 0
            teams = Teams(self.firm, weight) if has_teams else None
            self._by_weight[weight] = weighted_places(self.firm, weight), teams
        return self._by_weight[weight]


def load_kernel(announce_compiling: Callable[[], None]) -> None:
    """Load or compile the kernel. Call this before any clock starts."""
    # Only the types of the arguments matter.
    paths = Paths(
        places=np.zeros((1, 1), PLACE_RECORD),
        automatic=True,
        charge=np.zeros((2, 2, 2)),
        before=np.zeros((2, 2, 2)),
        after=np.zeros((2, 2, 2)),
        payment=np.zeros((2, 2, 2)),
        through=np.zeros((2, 2, 2)),
        arrivals=np.zeros(2),
        best=np.zeros(1),
        uses=np.zeros((1, 0, 1, 1)),
        room=np.zeros((1, 0)),
        stop=np.zeros(1, bool),
    )
    with announcing_compilation(announce_compiling):
        first_call(sweep_back, paths, floor=NEVER, settled=False)
        first_call(sweep_forward, paths, floor=NEVER)
        first_call(beam_search, paths, width=1, floor=-NEVER, as_teams=False)
