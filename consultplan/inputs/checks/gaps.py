"""These checks find values that a plan needs, or that were meant, and aren't typed."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ... import schema
from ...errors import Address, Problems
from ...schema import PARAMETERS, Column
from ..firms import Draft, FirmBuilder
from ..growth import GROWTHS
from ..resolve import TypedValue
from ..structure import Slice
from ..values import shown
from .case import COVER_COSTS, Axis, Case, Mask, first_true

_MOST_GRADES_REPORTED = 20

# The cells of one parameter and slice, by their years. None stands for a blank year.
_CellsByYear = dict[int | None, Address]


def check_there_is_demand(
    draft: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    """Refuse a firm with no income. It is for Base alone: a scenario may wind down."""
    demand = builder.tables[schema.DEMAND]
    if not demand.damaged and (draft.firm.max_income == 0).all():
        problems.error(
            demand.heading(schema.MAX_INCOME),
            "No practice has any Max income in the plan's years, so the plan would "
            "keep nobody. Type the forecast.",
        )


def check_income_is_set(case: Case) -> None:
    """Refuse a blank Max income beside one for another year, or beside a Min income."""
    unset = case.unset(schema.MAX_INCOME)
    is_set_in_some_year = ~unset.all(axis=2, keepdims=True)
    expected = is_set_in_some_year | _must_earn(case)
    for spot, words in case.faults(unset & expected, each=Axis.PRACTICE):
        case.error(
            schema.MAX_INCOME,
            spot,
            f"There is no Max income for {words}. Add one: 0 if there is no work.",
        )


def check_income_has_a_price(case: Case) -> None:
    """Refuse income for a team in which a grade has no price, or in which all are 0."""
    in_team = case.firm.team_share > 0
    # A blank Bill rate takes the Price per hour, which is on Demand.
    no_rate = case.unset(schema.BILL_RATE) & (not case.is_damaged(schema.DEMAND))
    is_free = case.typed(schema.BILL_RATE) & (case.firm.blended_price == 0)
    unpriced = in_team & (no_rate | is_free)
    wrong = np.asarray((_earns(case) & unpriced).any(axis=1, keepdims=True))

    for fault in case.faults(wrong, schema.PRICE_PER_HOUR, each=Axis.PRACTICE):
        p, _, t = fault.spot
        g = first_true(unpriced[p, :, t])
        spot = (p, g, t)
        others_have_rates = (in_team & ~no_rate)[p, :, t].any() and not is_free[spot]
        nothing_is_paid = case.value(schema.REALISATION, spot) == 0

        if nothing_is_paid:
            lacking = schema.REALISATION.name
        elif others_have_rates:
            lacking = f"Bill rate or Price per hour for {case.firm.grades[g]}"
        else:
            lacking = schema.PRICE_PER_HOUR.name

        if not others_have_rates and not is_free[spot]:
            blamed = schema.PRICE_PER_HOUR
        elif nothing_is_paid:
            blamed = schema.REALISATION
        else:
            blamed = schema.BILL_RATE
        case.error(
            blamed,
            spot,
            f"{fault.words} has income ({case.cell(schema.MAX_INCOME, spot)}) "
            f"but no {lacking}. Type one above 0.",
        )


def check_income_has_hours(case: Case) -> None:
    """Refuse income for a grade with blank Project hours, or with 0 that are needed."""
    firm = case.firm
    in_team = firm.team_share > 0
    bills_nothing = case.typed(schema.PROJECT_HOURS) & (firm.hours_per_head == 0)
    team_bills_nothing = (bills_nothing | ~in_team).all(axis=1, keepdims=True)
    needs_hours = _must_earn(case) | firm.whole_teams | (firm.max_subcontracted == 1)
    lacks_hours = bills_nothing & (needs_hours | team_bills_nothing)
    wrong = _earns(case) & in_team & (case.unset(schema.PROJECT_HOURS) | lacks_hours)
    for spot, words in case.faults(wrong, schema.PROJECT_HOURS, each=Axis.GRADE):
        blamed = schema.ABSENCE if firm.absence[spot] == 1 else schema.PROJECT_HOURS
        case.error(
            blamed,
            spot,
            f"{words} has income to earn but no Project hours, after absence. "
            "Type some, or a Share of 0 in Team mix.",
        )


def check_income_has_a_team(case: Case) -> None:
    """Refuse income for a practice that has neither staff nor rows in Team mix."""
    firm = case.firm
    if case.is_damaged(schema.STAFF) or np.isnan(firm.opening).any():
        return
    has_no_rows = case.unset(schema.SHARE).all(axis=1, keepdims=True)
    has_a_team = (firm.team_share > 0).any(axis=1, keepdims=True)
    wrong = _earns(case) & has_no_rows & ~has_a_team
    for spot, words in case.faults(wrong, each=Axis.PRACTICE):
        case.error(
            schema.MAX_INCOME,
            spot,
            f"{words} has income but no team. "
            "Add its staff, or its rows in Team mix, or mend its name.",
        )


def check_labour_cost(case: Case) -> None:
    """Refuse a place that has no Labour cost."""
    for spot, words in case.faults(case.unset(schema.LABOUR_COST), each=Axis.GRADE):
        case.error(
            schema.LABOUR_COST,
            spot,
            f"There is no Labour cost for {words}. "
            "Add a row: a blank industry or line means each.",
        )


def check_cover_has_a_cost(case: Case) -> None:
    """Refuse overtime or subcontracting that could be used, and has no cost."""
    for share, cost in COVER_COSTS.items():
        can_be_used = (case.values(share) > 0) & (case.firm.max_hours > 0)
        for spot, words in case.faults(can_be_used & case.unset(cost), each=Axis.GRADE):
            case.error(
                cost,
                spot,
                f"{words} has a {share} ({case.cell(share, spot)}) but no {cost}. "
                "Type one, by the hour.",
            )


def warn_of_a_team_mix_that_ends(case: Case) -> None:
    """Warn of the first team mix that is typed for one year and not for the next.

    Years before the first typed one have today's mix, as anyone would expect. To go
    back to it is a surprise.
    """
    if case.is_damaged(schema.TEAM_MIX):
        return
    firm = case.firm
    typed = case.typed(schema.SHARE)
    has_rows = np.asarray(typed.any(axis=1))
    endings = np.argwhere(has_rows[:, :-1] & ~has_rows[:, 1:])
    if len(endings) == 0:
        return
    p, t = endings[0]
    case.warn(
        schema.SHARE,
        (p, first_true(typed[p, :, t]), t),
        f"{firm.practices[p]} has a team mix for {firm.years[t]} and none for "
        f"{firm.years[t + 1]}, which goes back to that of today's staff. "
        "Add rows for it, or rows with a blank year.",
    )


def warn_of_staff_without_a_share(case: Case) -> None:
    """Warn of a grade that has staff, but no row in its practice's team mix."""
    firm = case.firm
    typed = case.typed(schema.SHARE)
    has_staff = (firm.opening > 0)[:, :, None]
    left_out = typed.any(axis=1, keepdims=True) & ~typed & has_staff
    for p, g in np.argwhere(left_out.any(axis=2))[:_MOST_GRADES_REPORTED]:
        t = first_true(left_out[p, g])
        case.warn(
            schema.SHARE,
            (p, first_true(typed[p, :, t]), t),
            f"The team mix of {firm.practices[p]} has no row for {firm.grades[g]}, so "
            f"its {firm.opening[p, g]:g} there have no work. "
            "Add their Share: 0 if that is so.",
        )


def warn_of_missing_years(case: Case) -> None:
    """Warn, once in a column, of years that take the default while others are typed."""
    for parameter, entries in case.builder.entries.items():
        if parameter.required or PARAMETERS[parameter].adds_up:
            continue
        for part, cells in _by_slice_and_year(entries).items():
            given = [year for year in case.firm.years if year in cells]
            if None in cells or not given:
                continue
            missing = _missing_years(case, parameter, part=part, cells=cells)
            if missing:
                years = ", ".join(map(str, missing))
                case.problems.warn(
                    cells[given[-1]],
                    f"{parameter} is typed for {given[-1]} but not for {years}, which "
                    f"gets {_default_in_words(parameter)}. "
                    "Add a row for it, or one with a blank year.",
                )
                break


def _by_slice_and_year(entries: Iterable[TypedValue]) -> dict[Slice, _CellsByYear]:
    cells: dict[Slice, _CellsByYear] = {}
    for entry in entries:
        all_years = entry.part._replace(year=None)
        cells.setdefault(all_years, {})[entry.part.year] = entry.cell
    return cells


def _missing_years(
    case: Case, parameter: Column, *, part: Slice, cells: _CellsByYear
) -> list[int]:
    """Return the years that seem forgotten, of a slice that is typed year by year."""
    years = case.firm.years
    missing = []
    for year in years:
        if year not in cells and _is_unset(case, parameter, part._replace(year=year)):
            missing.append(year)
    # A rate of growth or a limit may be meant for one year alone. There, only a run of
    # years that stops one short counts.
    if parameter in GROWTHS or PARAMETERS[parameter] is schema.LIMITS:
        stops_one_short = len(cells) > 1 and missing == [years[-1]]
        if not stops_one_short:
            return []
    return missing


def _is_unset(case: Case, parameter: Column, part: Slice) -> bool:
    """Return whether some place in a slice gets a parameter from no row at all."""
    if PARAMETERS[parameter] is schema.LIMITS:
        # No other row stands in for a limit.
        return True
    typed = case.typed(parameter)
    places = case.builder.structure.mask(part, case.firm.years, typed.shape)
    return bool((places & ~typed).any())


def _default_in_words(parameter: Column) -> str:
    if parameter.default is not None:
        return shown(parameter.default, parameter)
    return "no limit" if PARAMETERS[parameter] is schema.LIMITS else "none"


def _earns(case: Case) -> Mask:
    """Return where there is a Max income, by [practice, 1, year]."""
    return case.firm.max_income[:, None, :] > 0


def _must_earn(case: Case) -> Mask:
    """Return where there is a Min income, by [practice, 1, year]."""
    return case.firm.min_income[:, None, :] > 0
