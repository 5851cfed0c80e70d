"""A plan's figures over all the years shown."""

from __future__ import annotations

from dataclasses import dataclass
from math import nan
from typing import NamedTuple


class StaffingGain(NamedTuple):
    """Staffing levels change the profit by this much, against the plain plan."""

    on_average: float
    in_a_bad_future: float
    cost_if_the_forecast_holds: float


@dataclass(frozen=True)
class Totals:
    """These are a plan's figures over the years shown, for the whole firm.

    Each is a sum over the years, unless its comment says otherwise. A figure is not a
    number where there is no plan, where it is a share of nothing, or where the version
    that stored the plan didn't work it out. Workbooks store the figures by these names.
    """

    # People.
    opening: float = nan  # the staff before the first year
    headcount: float = nan  # the staff in the last year
    hired: float = nan
    known_joiners: float = nan
    eligible: float = nan
    promoted_in: float = nan
    promoted_out: float = nan
    transferred_in: float = nan
    transferred_out: float = nan
    dismissed: float = nan
    known_leavers: float = nan
    turnover: float = nan
    retired: float = nan
    poor_performance: float = nan
    exits: float = nan  # turnover, retirements and poor performance together
    partners: float = nan  # the people in the top grade
    idle_people: float = nan  # a mean over the years
    outside_band: float = nan  # people outside the pyramid, a mean over the years

    # Hours.
    min_hours: float = nan
    max_hours: float = nan
    capacity_hours: float = nan
    hours_sold: float = nan
    overtime_hours: float = nan
    subcontracted_hours: float = nan
    short_hours: float = nan
    own_hours: float = nan  # sold, and worked by the staff
    done_hours: float = nan  # sold, and worked by anyone
    unserved_hours: float = nan
    working_hours: float = nan
    billable_hours: float = nan  # the own hours of those with Working hours

    # Money.
    income: float = nan
    unserved_income: float = nan
    labour_cost: float = nan
    hiring_cost: float = nan
    promotion_cost: float = nan
    dismissal_cost: float = nan
    retirement_cost: float = nan
    overtime_cost: float = nan
    subcontractor_cost: float = nan
    transfer_cost: float = nan
    overheads: float = nan
    cost: float = nan  # all the costs above
    partners_pay: float = nan  # only where the partners share the profit
    profit: float = nan
    penalty: float = nan
    objective: float = nan  # profit less penalty
    beyond: float = nan  # the same for the look-ahead years
    worth: float = nan  # the same for all years, look-ahead years included

    # Ratios of the sums above. One that is per head is per head and year.
    utilisation: float = nan
    billable_utilisation: float = nan
    margin: float = nan
    income_per_head: float = nan
    leverage: float = nan
    profit_per_partner: float = nan
    share_subcontracted: float = nan

    # What the plan is set against.
    rule_of_thumb_profit: float = nan
    broken_limits: float = nan  # how many an own plan breaks
    chance: float = nan  # how far the profit may move with who happens to leave

    # These come from playing the futures, and are None until that has been done.
    likely_low: float | None = None
    likely_high: float | None = None
    likely_mean: float | None = None
    staffing_gain: StaffingGain | None = None  # only with staffing levels

    def named(self, figure: str) -> float:
        """Return the total of a column of `figures.by_year`."""
        return float(getattr(self, figure))
