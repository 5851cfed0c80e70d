"""The arrays that the kernel works on, and how they are laid out for one search."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....model.arrays import Floats
from ....model.firm import Firm
from ....model.flows import eligible_of
from ....model.moves import DISMISSED, HEADCOUNT, HIRED, MOVE_COUNT, PROMOTED_IN
from ....model.plan import from_below
from ..seam import Terms
from .alarm import Flag
from .places import PlaceRecords

# What can't happen has the value NEVER. Money that is added to it leaves it far below
# POSSIBLE, and every real value is above that.
NEVER = -1e30
POSSIBLE = NEVER / 2
# The range tables take so many steps for each headcount: a few ways, times about as
# many levels.
_RANGE_TABLE_STEPS = 20
_ROOM_FOR_ROUNDING = 1e-6


class Paths(NamedTuple):
    """Each grade's headcount through the years is a longest-path problem.

    In a year, a grade first loses those who leave or are promoted out, which leaves
    the *stayers*. Then come its *arrivals*: promotions from below, and hires or
    dismissals.

    A *link* is what a grade gets from the one below in a year. It is 2 × the
    promotions, plus 1 if the grade may then hire. Links at index g join grades g − 1
    and g. Headcounts at index t are those before year t's moves.
    """

    # [grade, year]
    places: PlaceRecords
    # Whether all the eligible are promoted.
    automatic: bool
    # [grade, year, headcount]: a charge on top of the place's prices.
    charge: Floats
    # [grade, year + 1, headcount]: the best value of the years up to here.
    before: Floats
    # [grade, year + 1, headcount]: the best value of the years from here on.
    after: Floats
    # [grade + 1, year, link]: what the upper grade pays the lower.
    payment: Floats
    # [grade + 1, year, link]: how far below the bound a plan with this link is. NEVER
    # closes the link.
    through: Floats
    # Each place's [link, stayers] table of the best value from there on, end to end.
    arrivals: Floats
    # [grade]: each path's optimum. Their sum bounds every plan.
    best: Floats
    # [year, cap, move, grade]: what each move uses of a cap on several grades. Only
    # the beam can keep such caps.
    uses: Floats
    # [year, cap]: how much there is of each.
    room: Floats
    # It is raised when time is up. Every long loop looks at it.
    stop: Flag

    def branch(self) -> Paths:
        """Return a copy to search on its own.

        It shares `arrivals`, so sweep it backwards before anything else.
        """
        return self._replace(
            places=self.places.copy(),
            before=self.before.copy(),
            after=self.after.copy(),
            payment=self.payment.copy(),
            through=self.through.copy(),
            best=self.best.copy(),
        )


def lay_out(
    firm: Firm, weighted: PlaceRecords, terms: Terms, *, caps: Floats, stop: Flag
) -> Paths:
    """Return the arrays for one search of a practice, ready for a backward sweep.

    `weighted` comes from `weighted_places`, and `caps` is [move, grade, year].
    """
    places = weighted.copy()
    floors = terms.floors_of(firm)
    _set_prices(places, firm, terms)
    _set_ranges(places, floors, caps)

    links, staff = _links_and_staff(firm, caps[HEADCOUNT])
    places["links"] = links
    places["most_before"] = staff
    sizes = _table_sizes(firm, places["links"], places["most_before"]).astype(np.int64)
    places["table_start"] = (sizes.cumsum() - sizes.ravel()).reshape(sizes.shape)

    grades, years = places.shape
    headcounts = np.arange(max(places["most"].max(), places["most_before"].max()) + 1)
    charge = np.zeros((grades, years, len(headcounts)))
    if terms.charge:
        charge = terms.charge.at(headcounts)
    before = _open_headcounts(firm, places, headcounts)
    through = _open_links(firm, places, floors=floors, caps=caps)
    uses, room = _caps_on_several_grades(firm, terms)
    return Paths(
        places=places,
        automatic=firm.automatic_promotion,
        charge=charge,
        before=before,
        after=before.copy(),
        payment=np.zeros_like(through),
        through=through,
        arrivals=np.empty(sizes.sum()),
        best=np.zeros(grades),
        uses=uses,
        room=room,
        stop=stop,
    )


def work_within(firm: Firm, most: Floats) -> float:
    """Estimate the steps of one sweep within these headcounts, [grade, year].

    It counts the range tables, and the arrivals or the departures, whichever are more.
    """
    links, staff = _links_and_staff(firm, most)
    arrivals = _table_sizes(firm, links, staff).sum()
    departures = 0
    if not firm.automatic_promotion:
        departures = (firm.promotion_eligibility[0] * staff**2).sum() / 2
    range_tables = _RANGE_TABLE_STEPS * most.max() * most.size
    return float(max(arrivals, departures) + range_tables)


def _set_prices(places: PlaceRecords, firm: Firm, terms: Terms) -> None:
    weight = terms.profit_weight
    prices = terms.prices
    places["head_price"] = weight * firm.labour_cost[0] + prices[HEADCOUNT]
    places["hire_price"] = weight * firm.hiring_cost[0] + prices[HIRED]
    places["dismissal_price"] = weight * firm.dismissal_cost[0] + prices[DISMISSED]
    places["promotion_price"] = weight * firm.promotion_cost[0] + prices[PROMOTED_IN]
    if terms.subsidy:
        places["subsidy"] = terms.subsidy.rate
        places["most_subsidised"] = terms.subsidy.ceiling


def _set_ranges(places: PlaceRecords, floors: Floats, caps: Floats) -> None:
    """Set the range of each move but promotions, whose range is in the links."""
    places["fewest"] = np.maximum(places["fewest"], floors[HEADCOUNT])
    places["most"] = caps[HEADCOUNT]
    places["fewest_hired"] = floors[HIRED]
    places["most_hired"] = caps[HIRED]
    places["fewest_dismissed"] = floors[DISMISSED]
    places["most_dismissed"] = caps[DISMISSED]


def _links_and_staff(firm: Firm, most: Floats) -> tuple[Floats, Floats]:
    """Return the links from below, and the most staff last year, by [grade, year]."""
    staff = np.concatenate([firm.opening[0, :, None], most[:, :-1]], axis=1)
    most_promoted = from_below(eligible_of(firm, slice(None), staff))[0]
    return 2 * most_promoted + 2, staff


def _table_sizes(firm: Firm, links: Floats, staff: Floats) -> Floats:
    """Count each place's entries in `arrivals`. Time and memory grow with their sum."""
    rows = links // 2 if _may_always_hire(firm) else links
    return rows * (staff + 1)


def _may_always_hire(firm: Firm) -> bool:
    """Tell whether promotions never stand in the way of hiring, so links are odd."""
    return firm.automatic_promotion or firm.flexible_promotion


def _open_headcounts(firm: Firm, places: PlaceRecords, headcounts: Floats) -> Floats:
    """Return the first `before`: zero where a headcount is allowed, or else NEVER."""
    grades, years = places.shape
    fewest = places["fewest"][:, :, None]
    most = places["most"][:, :, None]
    allowed = np.empty((grades, years + 1, len(headcounts)), bool)
    allowed[:, 0] = headcounts == firm.opening[0, :, None]
    allowed[:, 1:] = (headcounts >= fewest) & (headcounts <= most)
    return np.where(allowed, 0, NEVER)


def _open_links(
    firm: Firm, places: PlaceRecords, *, floors: Floats, caps: Floats
) -> Floats:
    """Return the first `through`: zero where a link is allowed, or else NEVER."""
    grades, years = places.shape
    through = np.zeros((grades + 1, years, places["links"].max()))
    if _may_always_hire(firm):
        through[:, :, ::2] = NEVER
    else:
        # At both ends of the ladder nobody is passed over.
        through[[0, grades], :, ::2] = NEVER
    promoted = np.arange(through.shape[2]) // 2
    too_few = promoted < floors[PROMOTED_IN, :, :, None]
    too_many = promoted > caps[PROMOTED_IN, :, :, None]
    through[:-1][too_few | too_many] = NEVER
    return through


def _caps_on_several_grades(firm: Firm, terms: Terms) -> tuple[Floats, Floats]:
    """Return `uses` and `room`. A year with fewer caps than others has empty ones."""
    _, grades, years = firm.shape
    by_year = [
        [cap for cap in terms.room if cap.year == year and len(cap.grades) > 1]
        for year in range(years)
    ]
    most_caps = max(map(len, by_year))
    uses = np.zeros((years, most_caps, MOVE_COUNT, grades))
    room = np.zeros((years, most_caps))
    for year, caps in enumerate(by_year):
        for index, cap in enumerate(caps):
            uses[year, index, cap.move] = firm.limit_weights(cap)[0]
            room[year, index] = firm.allowance(cap) + _ROOM_FOR_ROUNDING
    return uses, room
