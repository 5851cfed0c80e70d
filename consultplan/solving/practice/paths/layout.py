"""The arrays that the kernel works on. docs/search.md explains the method."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.arrays import Floats
from ....model.firm import Firm
from ....model.flows import Rated, eligible_of
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from ....model.plan import from_below
from ....model.work import PIECES, Cover, Curve, Sales
from ..seam import Terms
from .alarm import Flag

NEVER = -1e30  # the value of what can't happen
POSSIBLE = NEVER / 2
_RANGE_TABLE_STEPS = 20  # for each headcount: a few ways, by about as many levels

_RATES = (
    "promotion_eligibility",
    "turnover",
    "passed_over_turnover",
    "retirement",
    "poor_performance",
)
_AS_TYPED = ("max_heads", *_RATES)
_OFFSETS = tuple(f"{name}_offset" for name in Rated._fields)
_LOSSES = ("promotion_learning_loss", "hiring_learning_loss")
_MONEY = (
    "dismissal_cost",
    "retirement_cost",
    "head_price",
    "hire_price",
    "dismissal_price",
    "promotion_price",
)
_KNOWN = ("joining", "leaving")
# What a head's work is worth to this grade, and the part of `max_heads` that it may sell.
_SALES = ("worth", "least_fraction", "most_fraction", "min_heads")
_COUNTS = (
    "fewest",
    "most",
    "most_before",
    "fewest_hired",
    "most_hired",
    "most_dismissed",
    "links",
    "table_start",
)
_RULES = ("is_flexible", "most_subsidised", "fewest_dismissed", *_KNOWN)
_SPAN = ("fewest_stayers", "most_stayers")  # narrows as the search rules headcounts out
CELL = np.dtype(
    [
        (name, np.float64)
        for name in (*_AS_TYPED, *_OFFSETS, *_LOSSES, *_MONEY, *_SALES, *Cover._fields)
    ]
    + [("subsidy", np.float64), ("joiners_cost", np.float64)]
    + [(name, np.float64, (PIECES,)) for name in Curve._fields]
    + [(name, np.int64) for name in (*_COUNTS, *_RULES, *_SPAN, "pieces")]
)
Cell = Any  # one record of CELL: a grade in a year


class Paths(NamedTuple):
    """Each grade's headcount through the years, as a longest-path problem.

    A link is what a grade gets from the one below in a year: 2 × promotions + (1 if it may then hire).
    Links at index g join grades g − 1 and g. Headcounts at index t are those before year t's moves.
    """

    cells: NDArray[np.void]  # [grade, year]
    automatic: bool
    charge: Floats  # [grade, year, headcount]: a charge on top of the cell's prices
    before: (
        Floats  # [grade, year + 1, headcount]: the best value of the years up to here
    )
    after: Floats  # the same for the years from here on
    payment: Floats  # [grade + 1, year, link]: what the upper grade pays the lower
    through: Floats  # the same shape: how far below the bound a plan with this link is; NEVER closes it
    arrivals: Floats  # each cell's [link, stayers] table of the best value from there on, end to end
    best: Floats  # [grade]: each path's optimum. Their sum bounds every plan
    # Caps on sums of grades, which only the beam can keep: what each move uses of each, and how much there is.
    uses: Floats  # [year, cap, move, grade]
    room: Floats  # [year, cap]
    stop: Flag  # raised when time is up. Every long loop looks at it

    def branch(self) -> Paths:
        """A copy to search on its own. It shares `arrivals`, so sweep it backwards before anything else."""
        own = {
            name: getattr(self, name).copy()
            for name in ("cells", "before", "after", "payment", "through", "best")
        }
        return self._replace(**own)


def _table_sizes(firm: Firm, links: Floats, staff: Floats) -> Floats:
    """By [grade, year]: the entries in `arrivals`. Time and memory grow with their sum."""
    return links // (2 if _may_always_hire(firm) else 1) * (staff + 1)


def _may_always_hire(firm: Firm) -> bool:
    """Then only the odd links are used."""
    return firm.automatic_promotion or firm.flexible_promotion


def work_within(firm: Firm, most: Floats) -> float:
    """About the steps of one sweep: who arrives, the range tables, and each headcount's ways out if those are more."""
    links, staff = _links_and_staff(firm, most)
    departures = (
        0
        if firm.automatic_promotion
        else (firm.promotion_eligibility[0] * staff**2).sum() / 2
    )
    return float(
        max(_table_sizes(firm, links, staff).sum(), departures)
        + _RANGE_TABLE_STEPS * most.max() * most.size
    )


def _links_and_staff(firm: Firm, most: Floats) -> tuple[Floats, Floats]:
    """By [grade, year]: the links from below, and the most staff last year."""
    staff = np.concatenate([firm.opening[0, :, None], most[:, :-1]], axis=1)
    return 2 * from_below(eligible_of(firm, slice(None), staff))[0] + 2, staff


def _blank_cells(firm: Firm) -> NDArray[np.void]:
    """What no prices or caps change."""
    cells = np.zeros(firm.shape[1:], CELL)
    for name in (*_AS_TYPED, *_KNOWN):
        cells[name] = getattr(firm, name)[0]
    for name, offsets in zip(_OFFSETS, firm.offsets[:, 0], strict=True):
        cells[name] = offsets
    for name in _LOSSES:
        cells[name] = getattr(firm, name)[:, None]
    cells["is_flexible"] = firm.flexible_promotion
    cells["fewest"], cells["min_heads"] = firm.fewest_needed[0], firm.min_heads[0]
    cells["least_fraction"], cells["most_fraction"] = (
        firm.least_fraction[0] * firm.whole_teams,
        1,
    )
    return cells


def weighted_cover(firm: Firm, profit_weight: float) -> Cover:
    """By the head, [grade, year]."""
    return Cover._make(
        one[0] for one in firm.cover.times(profit_weight * firm.hours_per_head)
    )


def weighted_cells(firm: Firm, profit_weight: float) -> NDArray[np.void]:
    """With the money that no prices change."""
    cells = _blank_cells(firm)
    cells["dismissal_cost"], cells["retirement_cost"] = (
        profit_weight * np.stack([firm.dismissal_cost, firm.retirement_cost])[:, 0]
    )
    cells["joiners_cost"] = profit_weight * (firm.hiring_cost * firm.joining)[0]
    cells["worth"] = profit_weight * firm.solo_income[0]
    cover = weighted_cover(firm, profit_weight)
    for name, values in cover._asdict().items():
        cells[name] = values
    set_curves(cells, cover)
    return cells


def sales_of(cells: NDArray[np.void]) -> Sales:
    """In heads."""
    least = np.maximum(cells["min_heads"], cells["least_fraction"] * cells["max_heads"])
    return Sales(least, cells["most_fraction"] * cells["max_heads"], cells["min_heads"])


def set_curves(cells: NDArray[np.void], cover: Cover) -> None:
    """After a change to what is sold, or to its worth. Pieces with no length are left out."""
    curve = Curve.of(cover, cells["worth"], sales_of(cells))
    is_empty = np.diff(curve.starts, axis=0, append=np.inf) <= 0
    order = is_empty.argsort(axis=0, kind="stable")
    for name, values in zip(
        Curve._fields, np.take_along_axis(np.array(curve), order[None], 1), strict=True
    ):
        cells[name] = values.transpose(1, 2, 0)
    cells["pieces"] = PIECES - is_empty.sum(axis=0)
    cells["fewest"] = np.maximum(cells["fewest"], np.ceil(curve.starts[0] - 1e-9))


def _room(firm: Firm, terms: Terms) -> tuple[Floats, Floats]:
    _, grades, years = firm.shape
    sums = [
        [one for one in terms.room if one.year == year and len(one.grades) > 1]
        for year in range(years)
    ]
    uses, room = (
        np.zeros((years, max(map(len, sums)), MOVE_COUNT, grades)),
        np.zeros((years, max(map(len, sums)))),
    )
    for year, caps in enumerate(sums):
        for index, cap in enumerate(caps):
            uses[year, index, cap.move], room[year, index] = (
                firm.limit_weights(cap)[0],
                firm.allowance(cap) + 1e-6,
            )
    return uses, room


def lay_out(
    firm: Firm, weighted: NDArray[np.void], terms: Terms, caps: Floats, stop: Flag
) -> Paths:
    cells, weight, floors = weighted.copy(), terms.profit_weight, terms.floors_of(firm)
    cells["head_price"] = weight * firm.labour_cost[0] + terms.prices[HEADCOUNT]
    cells["hire_price"] = weight * firm.hiring_cost[0] + terms.prices[HIRED]
    cells["dismissal_price"] = weight * firm.dismissal_cost[0] + terms.prices[DISMISSED]
    cells["promotion_price"] = (
        weight * firm.promotion_cost[0] + terms.prices[PROMOTED_IN]
    )
    cells["most"], cells["most_hired"], cells["most_dismissed"] = caps[
        [HEADCOUNT, HIRED, DISMISSED]
    ]
    cells["fewest"], cells["fewest_hired"] = (
        np.maximum(cells["fewest"], floors[HEADCOUNT]),
        floors[HIRED],
    )
    cells["fewest_dismissed"] = floors[DISMISSED]
    if terms.subsidy:
        cells["subsidy"], cells["most_subsidised"] = terms.subsidy
    cells["links"], cells["most_before"] = _links_and_staff(firm, caps[HEADCOUNT])
    sizes = _table_sizes(firm, cells["links"], cells["most_before"]).astype(np.int64)
    cells["table_start"] = (sizes.cumsum() - sizes.ravel()).reshape(sizes.shape)

    grades, years = cells.shape
    headcounts = np.arange(max(cells["most"].max(), cells["most_before"].max()) + 1)
    allowed = np.empty((grades, years + 1, len(headcounts)), bool)
    allowed[:, 0] = headcounts == firm.opening[0, :, None]
    allowed[:, 1:] = (headcounts >= cells["fewest"][:, :, None]) & (
        headcounts <= cells["most"][:, :, None]
    )
    before = np.where(allowed, 0, NEVER)
    through = np.zeros((grades + 1, years, cells["links"].max()))
    # At both ends of the ladder nobody is passed over.
    through[slice(None) if _may_always_hire(firm) else [0, grades], :, ::2] = NEVER
    promoted = np.arange(through.shape[2]) // 2
    through[:-1][
        (promoted < floors[PROMOTED_IN, :, :, None])
        | (promoted > caps[PROMOTED_IN, :, :, None])
    ] = NEVER
    return Paths(
        cells,
        firm.automatic_promotion,
        terms.charge.at(headcounts)
        if terms.charge
        else np.zeros((grades, years, len(headcounts))),
        before,
        before.copy(),
        np.zeros_like(through),
        through,
        np.empty(sizes.sum()),
        np.zeros(grades),
        *_room(firm, terms),
        stop,
    )
