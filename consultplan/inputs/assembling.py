"""This module lays a scenario's settings and parameters out as the model's Firm."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import schema
from ..model.arrays import Floats, divide
from ..model.firm import Firm, dropping_remainders
from ..schema import PARAMETERS, Column, PromotionPolicy, TransferPool
from .growth import GROWTHS, with_growth
from .limits_tab import TypedLimits, limits_from
from .resolve import AXIS_KEYS, Resolved, Resolver
from .settings_tab import Settings
from .structure import Structure

Parameters = dict[Column, Resolved]

# A parameter goes to the firm's field of the same name, except for these.
_OTHER_FIELDS = {
    schema.SHARE: "team_share",
    schema.BILL_RATE: "price",
    schema.AMOUNT: "overheads",
}
# These have no field, as they are worked into the others.
_WORKED_IN = {*GROWTHS, schema.PRICE_PER_HOUR, schema.REALISATION}


def assemble_firm(
    *,
    settings: Settings,
    parameters: Parameters,
    limits: TypedLimits,
    resolver: Resolver,
    opening: Floats,
    earlier_rates: dict[Column, Floats],
    overhead_factors: Floats,
) -> Firm:
    """Return a scenario's firm, before its levers and its own plan.

    Args:
        settings: The scenario's settings.
        parameters: Its parameters, for the years that are shown.
        limits: Its limits, for the same years.
        resolver: The resolver that made the parameters.
        opening: Today's staff, by [practice, grade].
        earlier_rates: The rates of growth between the base year and the first.
        overhead_factors: How far the overheads have grown, by year.
    """
    structure = resolver.structure
    ahead = _years_ahead(settings)
    policy = settings.text(schema.PROMOTION_POLICY)
    whole_people = settings.text(schema.ROUNDING) == schema.PeopleRounding.WHOLE_PEOPLE
    whole_teams = settings.text(schema.WORK_SOLD) == schema.WorkSold.WHOLE_TEAMS
    carries = settings.text(schema.REMAINDERS) == schema.Remainders.CARRIED
    shares_profit = settings.text(schema.PARTNERS_SHARE_THE_PROFIT) == schema.YesNo.YES
    pool = _pools(structure, settings.text(schema.TRANSFERS))
    has_transfer_cost = _with_years_ahead(parameters[schema.TRANSFER_COST].typed, ahead)

    arrays = _arrays(settings, parameters, earlier_rates)
    arrays[schema.AMOUNT][: len(settings.years)] *= overhead_factors
    if not whole_teams:
        arrays[schema.MAX_SHORT] *= 0
    return Firm(
        grades=structure.grades,
        practices=structure.practices,
        years=tuple(range(resolver.years[0], resolver.years[-1] + 1 + ahead)),
        automatic_promotion=policy == PromotionPolicy.AUTOMATIC,
        flexible_promotion=policy == PromotionPolicy.FLEXIBLE,
        whole_people=whole_people,
        whole_teams=whole_teams,
        carries_remainders=whole_people and carries,
        look_ahead=ahead,
        spreads=_spreads(settings),
        limits=limits_from(limits, resolver, ahead),
        opening=opening,
        partners_share_profit=shares_profit,
        offsets=dropping_remainders(arrays[schema.BILL_RATE].shape),
        pool=pool,
        takes_transfers=has_transfer_cost * float(pool.any()),
        **_by_field(arrays),
    )


def with_levers(firm: Firm, levers: dict[Column, Floats]) -> Firm:
    """Return the firm after Fees, Work and Effort, given for the years that are shown.

    Its least and most hours are × work × effort, and its prices × fees ÷ effort. A firm
    holds those as incomes, a team mix and prices.
    """
    fees = _with_years_ahead(levers[schema.FEES], firm.look_ahead)
    work = _with_years_ahead(levers[schema.WORK], firm.look_ahead)
    effort = _with_years_ahead(levers[schema.EFFORT], firm.look_ahead)
    if (np.array([fees, work, effort]) == 1).all():
        return firm

    hours = firm.team_share * work * effort
    hours_before = firm.team_share.sum(axis=1, keepdims=True)
    hours_factor = divide(hours.sum(axis=1, keepdims=True), hours_before, 1)
    shares = np.where(hours_factor > 0, divide(hours, hours_factor), firm.team_share)
    priced = replace(firm, team_share=shares, price=divide(firm.price * fees, effort))

    price_factor = divide(priced.blended_price, firm.blended_price, 1)
    income_factor = (hours_factor * price_factor)[:, 0]
    return replace(
        priced,
        min_income=firm.min_income * income_factor,
        max_income=firm.max_income * income_factor,
    )


def with_held_years(firm: Firm, settings: Settings) -> Firm:
    """Return the firm with its held years marked.

    In those it follows its parent's plan or its own numbers. They aren't searched, so
    its limits don't bind them.
    """
    held_years = max(settings.years_until_known, firm.typed_years)
    binding = [limit for limit in firm.limits if limit.year >= held_years]
    waived = [limit for limit in firm.limits if limit.year < firm.typed_years]
    return replace(
        firm,
        held_years=held_years,
        limits=tuple(binding),
        waived_limits=tuple(waived),
    )


def on_own_axes(parameter: Column, values: Floats) -> Floats:
    """Drop each axis of [practice, grade, year] that the tab has no key for."""
    keys = PARAMETERS[parameter].keys
    index = tuple(slice(None) if key in keys else 0 for key in AXIS_KEYS)
    return values[index]


def _arrays(
    settings: Settings, parameters: Parameters, earlier_rates: dict[Column, Floats]
) -> dict[Column, Floats]:
    """Return each parameter on its own axes, for all planned years, and with growth."""
    ahead = _years_ahead(settings)
    years = settings.years
    arrays = {}
    for parameter, resolved in parameters.items():
        tab = PARAMETERS[parameter]
        values = resolved.values
        if schema.YEAR in tab.keys:
            values = _with_years_ahead(values, ahead)
        if tab.adds_up:
            # Known moves and overheads aren't repeated in the years ahead.
            values[..., len(years) :] = 0
        arrays[parameter] = on_own_axes(parameter, values)

    grows = settings.base_year < years[0]
    arrays = with_growth(arrays, earlier_rates, grows_in_first_year=grows)
    # The firm has a staffing level of 0 where none is typed.
    has_level = parameters[schema.STAFFING_LEVEL].typed
    arrays[schema.STAFFING_LEVEL] *= _with_years_ahead(has_level, ahead)
    # Nobody is promoted out of the top grade.
    arrays[schema.PROMOTION_ELIGIBILITY][:, -1] = 0
    return arrays


def _by_field(arrays: dict[Column, Floats]) -> dict[str, Any]:
    return {
        _OTHER_FIELDS.get(parameter, parameter.field): values
        for parameter, values in arrays.items()
        if parameter not in _WORKED_IN
    }


def _years_ahead(settings: Settings) -> int:
    """Return how many years are planned but not shown, or 0 if that can't be read."""
    return int(np.nan_to_num(settings.number(schema.LOOK_AHEAD)))


def _with_years_ahead(values: NDArray[Any], ahead: int) -> NDArray[Any]:
    """Return a copy of a [practice, grade, year] array that repeats its last year."""
    repeats = [values[:, :, -1:]] * ahead
    return np.concatenate([values, *repeats], axis=2)


def _spreads(settings: Settings) -> tuple[float, ...]:
    """Return the spreads of demand, if the firm staffs for chance."""
    if settings.text(schema.STAFF_FOR) != schema.StaffFor.CHANCE:
        return ()
    return (
        settings.number(schema.FIRM_INCOME_SPREAD),
        settings.number(schema.PRACTICE_INCOME_SPREAD),
    )


def _pools(structure: Structure, transfers: str) -> Floats:
    """Return each practice's pool, counted from 1. All are 0 if nobody may move."""
    practices = structure.practices
    if transfers == TransferPool.NONE:
        return np.zeros(len(practices))
    if transfers == TransferPool.INDUSTRY:
        names = [practice.industry for practice in practices]
    elif transfers == TransferPool.LINE:
        names = [practice.business_line for practice in practices]
    else:
        return np.ones(len(practices))
    _, pools = np.unique(names, return_inverse=True)
    return np.asarray(pools + 1.0)
