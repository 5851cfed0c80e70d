"""The arrays that the kernel works on. docs/search.md explains the method."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.caps import fewest_needed
from ....model.firm import Firm, Floats
from ....model.flows import counted
from ....model.moves import DISMISSED, HEADCOUNT, HIRED
from ....model.plan import from_below
from ..seam import Terms
from .alarm import Flag

NEVER = -1e30  # the value of what can't happen
POSSIBLE = NEVER / 2
WAYS = 3  # to a new headcount: see rules.py
_RANGE_TABLE_STEPS = 20  # for each headcount: a few ways, by about as many levels

_RATES = ("promotion_eligibility", "turnover", "passed_over_turnover", "retirement", "poor_performance")
_AS_TYPED = ("min_heads", "max_heads", *_RATES)
_MONEY = ("income_per_head", "promotion_cost", "dismissal_cost", "retirement_cost")
_DERIVED = ("promotion_learning_loss", "hiring_learning_loss", "head_price", "hire_price", "dismissal_price")
_COUNTS = ("fewest", "most", "most_before", "most_hired", "most_dismissed", "links", "table_start")
_SPAN = ("fewest_stayers", "most_stayers")  # narrows as the search rules headcounts out
CELL = np.dtype(
    [(name, np.float64) for name in (*_AS_TYPED, *_MONEY, *_DERIVED)]
    + [(name, np.int64) for name in (*_COUNTS, *_SPAN)]
)
Cell = Any  # one record of CELL: a grade in a year


class Paths(NamedTuple):
    """Each grade's headcount through the years, as a longest-path problem.

    A link is what a grade gets from the one below in a year: 2 × promotions + (1 if that was all the eligible).
    Links at index g join grades g − 1 and g. Headcounts at index t are those before year t's moves.
    """

    cells: NDArray[np.void]  # [grade, year]
    automatic: bool
    charge: Floats  # [grade, year, headcount]: a charge on top of the cell's prices
    before: Floats  # [grade, year + 1, headcount]: the best value of the years up to here
    after: Floats  # the same for the years from here on
    payment: Floats  # [grade + 1, year, link]: what the upper grade pays the lower
    through: Floats  # the same shape: how far below the bound a plan with this link is; NEVER closes it
    arrivals: Floats  # each cell's [link, stayers] table of the best value from there on, end to end
    best: Floats  # [grade]: each path's optimum. Their sum bounds every plan
    stop: Flag  # raised when time is up. Every long loop looks at it

    def branch(self) -> Paths:
        """A copy to search on its own. It shares `arrivals`, so sweep it backwards before anything else."""
        own = {name: getattr(self, name).copy() for name in ("cells", "before", "after", "payment", "through", "best")}
        return self._replace(**own)


def table_sizes(firm: Firm, most: Floats) -> Floats:
    """By [grade, year]: the entries in `arrivals`. Time and memory grow with their sum."""
    links, staff = _links_and_staff(firm, most)
    return links // (1 + firm.automatic_promotion) * (staff + 1)


def work_within(firm: Firm, most: Floats) -> float:
    """About the steps of one sweep: who arrives, the range tables, and each headcount's ways out if those are more."""
    staff = _links_and_staff(firm, most)[1]
    departures = 0 if firm.automatic_promotion else (firm.promotion_eligibility[0] * staff**2).sum() / 2
    return float(max(table_sizes(firm, most).sum(), departures) + _RANGE_TABLE_STEPS * most.max() * most.size)


def _links_and_staff(firm: Firm, most: Floats) -> tuple[Floats, Floats]:
    """By [grade, year]: the links from below, and the most staff last year."""
    staff = np.concatenate([firm.opening[0, :, None], most[:, :-1]], axis=1)
    return 2 * from_below(counted(firm, slice(None), staff).eligible)[0] + 2, staff


def blank_cells(firm: Firm) -> NDArray[np.void]:
    """What no prices or caps change."""
    cells = np.zeros(firm.shape[1:], CELL)
    for name in _AS_TYPED:
        cells[name] = getattr(firm, name)[0]
    cells["promotion_learning_loss"] = firm.promotion_learning_loss[:, None]
    cells["hiring_learning_loss"] = firm.hiring_learning_loss[:, None]
    cells["fewest"] = fewest_needed(firm)[0]
    return cells


def lay_out(firm: Firm, blank: NDArray[np.void], terms: Terms, caps: Floats, stop: Flag) -> Paths:
    cells, weight = blank.copy(), terms.profit_weight
    for name in _MONEY:
        cells[name] = weight * getattr(firm, name)[0]
    cells["head_price"] = weight * firm.labour_cost[0] + terms.prices[HEADCOUNT]
    cells["hire_price"] = weight * firm.hiring_cost[0] + terms.prices[HIRED]
    cells["dismissal_price"] = weight * firm.dismissal_cost[0] + terms.prices[DISMISSED]
    cells["most"], cells["most_hired"], cells["most_dismissed"] = caps[[HEADCOUNT, HIRED, DISMISSED]]
    cells["links"], cells["most_before"] = _links_and_staff(firm, caps[HEADCOUNT])
    sizes = table_sizes(firm, caps[HEADCOUNT]).astype(np.int64)
    cells["table_start"] = (sizes.cumsum() - sizes.ravel()).reshape(sizes.shape)

    grades, years = cells.shape
    headcounts = np.arange(max(cells["most"].max(), cells["most_before"].max()) + 1)
    allowed = np.empty((grades, years + 1, len(headcounts)), bool)
    allowed[:, 0] = headcounts == firm.opening[0, :, None]
    allowed[:, 1:] = (headcounts >= cells["fewest"][:, :, None]) & (headcounts <= cells["most"][:, :, None])
    before = np.where(allowed, 0, NEVER)
    through = np.zeros((grades + 1, years, cells["links"].max()))
    # Under automatic promotion, and at both ends of the ladder, nobody is passed over.
    through[slice(None) if firm.automatic_promotion else [0, grades], :, ::2] = NEVER
    return Paths(
        cells,
        firm.automatic_promotion,
        terms.charge.at(headcounts) if terms.charge else np.zeros((grades, years, len(headcounts))),
        before,
        before.copy(),
        np.zeros_like(through),
        through,
        np.empty(sizes.sum()),
        np.zeros(grades),
        stop,
    )
