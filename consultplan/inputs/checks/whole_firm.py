"""Checks on a firm as a whole, one function each: what can't be right, then what is probably wrong."""

from __future__ import annotations

import numpy as np

from ... import schema
from ...errors import Address, Problems
from ...model.firm import MOST_IN_A_GRADE
from ...money import in_figures
from ...schema import PARAMETERS, Column
from ..firms import Draft, FirmBuilder
from ..structure import Slice
from ..values import shown
from .case import Case
from .idle import warn_of_double_growth, warn_of_staff_without_work
from .move_checks import MOVE_CHECKS
from .neighbours import NEIGHBOUR_CHECKS
from .scale import SCALE_CHECKS

_EXITS = (
    schema.PROMOTION_ELIGIBILITY,
    schema.TURNOVER,
    schema.RETIREMENT,
    schema.POOR_PERFORMANCE,
)


def check_firm(draft: Draft, builder: FirmBuilder, problems: Problems) -> None:
    case = Case(draft, builder, problems)
    for check in (
        _check_whole_staff,
        _check_min_and_max,
        _check_exit_rates,
        _check_team_mix,
        _check_income_is_set,
        _check_income_has_a_price,
        _check_income_has_hours,
        _check_labour_cost,
        _check_cover_has_a_cost,
        _check_size,
        *MOVE_CHECKS,
        *SCALE_CHECKS,
        *NEIGHBOUR_CHECKS,
        warn_of_double_growth,
        warn_of_staff_without_work,
        _warn_of_missing_years,
        _warn_of_losses,
        _warn_of_idle_staff,
        _warn_of_impossible_bands,
        _warn_of_weak_penalty,
    ):
        check(case)


def _check_whole_staff(case: Case) -> None:
    opening = case.firm.opening
    for p, g in np.argwhere((opening % 1 > 0) & case.firm.whole_people)[:50]:
        case.problems.error(
            case.staff_cell(p, g, fractional=True),
            f"{case.firm.grades[g]}, {case.firm.practices[p]} has {opening[p, g]:g} people, and Rounding is Whole "
            "people. Type a whole number, or set Rounding to FTE on the Settings tab.",
        )


def _check_min_and_max(case: Case) -> None:
    for low, high in (
        (schema.MIN_SHARE, schema.MAX_SHARE),
        (schema.MIN_INCOME, schema.MAX_INCOME),
    ):
        least, most = case.draft.parameters[low], case.draft.parameters[high]
        for place, words in case.faults(
            (least.values > most.values * (1 + 1e-12)) & most.typed, low, high
        ):
            case.problems.error(
                case.cell(low, place),
                f"{low} for {words} is {case.value(low, place)}, above its {high} of {case.value(high, place)} "
                f"in {case.cell(high, place)}. Lower the one or raise the other.",
            )


def _check_exit_rates(case: Case) -> None:
    firm = case.firm
    total = (
        firm.promotion_eligibility
        + firm.turnover
        + firm.retirement
        + firm.poor_performance
    )
    for place, words in case.faults(total > 1 + 1e-9, *_EXITS):
        rates = sorted(
            (name for name in _EXITS if getattr(firm, name.field)[place]),
            key=lambda name: -case.draft.parameters[name].at(place),
        )
        terms = ", ".join(
            f"{name} {case.value(name, place)} ({case.cell(name, place)})"
            for name in rates
        )
        case.problems.error(
            case.cell(rates[0], place),
            f"For {words} the rates add up to {total[place]:.1%}, more than everyone: {terms}. Lower one of them.",
        )


def _check_team_mix(case: Case) -> None:
    typed, total = (
        case.draft.parameters[schema.SHARE].typed,
        case.firm.team_share.sum(axis=1),
    )
    if case.builder.tables[schema.TEAM_MIX].damaged:
        return
    has_rows, firm = np.asarray(typed.any(axis=1)), case.firm
    wrong, by_year = (
        has_rows & (np.abs(total - 1) > 0.01 + 1e-9),
        case.draft.parameters[schema.SHARE].source,
    )
    for p in map(int, np.flatnonzero(wrong.any(axis=1))):
        t = int(wrong[p].argmax())
        own = (
            by_year[p, :, t] != by_year[p, :, int(wrong[p].argmin())]
        )  # typed for that year alone
        when = "" if wrong[p].all() else f" in {firm.years[t]}"
        case.problems.error(
            case.cell(
                schema.SHARE,
                (p, int((typed[p, :, t] & (own | ~own.any())).argmax()), t),
            ),
            f"The team mix of {firm.practices[p]} adds up to {total[p, t]:.1%}{when}. Make its shares add up to 100%.",
        )
    # Years before the first typed one have today's mix, as anyone would expect. Going back to it is a surprise.
    for p, t in np.argwhere(has_rows[:, :-1] & ~has_rows[:, 1:])[:1]:
        case.problems.warn(
            case.cell(schema.SHARE, (p, int(typed[p, :, t].argmax()), t)),
            f"{firm.practices[p]} has a team mix for {firm.years[t]} and none for {firm.years[t + 1]}, which goes back "
            "to that of today's staff. Add rows for it, or rows with a blank year.",
        )


def _check_income_is_set(case: Case) -> None:
    unset = case.unset(schema.MAX_INCOME)
    expected = ~unset.all(axis=2, keepdims=True) | (
        case.firm.min_income[:, None, :] > 0
    )
    for place, words in case.faults(unset & expected, by_axis=0):
        text = f"There is no Max income for {words}. Add one: 0 if there is no work."
        case.problems.error(case.cell(schema.MAX_INCOME, place), text)


def _check_income_has_a_price(case: Case) -> None:
    firm, parameters = case.firm, case.draft.parameters
    earns = firm.max_income[:, None, :] > 0
    in_team = firm.team_share > 0
    no_rate = case.unset(schema.BILL_RATE) & (
        not case.builder.tables[schema.DEMAND].damaged
    )
    free = parameters[schema.BILL_RATE].typed & (firm.blended_price == 0)
    no_price = (earns & in_team & (no_rate | free)).any(axis=1, keepdims=True)
    for (p, _, t), words in case.faults(no_price, schema.PRICE_PER_HOUR, by_axis=0):
        lacking = (in_team & (no_rate | free))[p, :, t]
        place = p, int(lacking.argmax()), t
        has_card = (in_team & ~no_rate)[p, :, t].any() and not free[place]
        what = (
            f"Bill rate or Price per hour for {firm.grades[place[1]]}"
            if has_card
            else schema.PRICE_PER_HOUR.name
        )
        blamed = (
            schema.REALISATION
            if not parameters[schema.REALISATION].at(place)
            else schema.BILL_RATE
        )
        what = blamed.name if blamed is schema.REALISATION else what
        text = f"{words} has income ({case.cell(schema.MAX_INCOME, place)}) but no {what}. Type one above 0."
        case.problems.error(
            case.cell(
                blamed if has_card or free[place] else schema.PRICE_PER_HOUR, place
            ),
            text,
        )


def _check_income_has_hours(case: Case) -> None:
    firm, parameters = case.firm, case.draft.parameters
    earns, in_team = firm.max_income[:, None, :] > 0, firm.team_share > 0
    must_earn = (
        (firm.min_income[:, None, :] > 0)
        | firm.whole_teams
        | (firm.max_subcontracted == 1)
    )
    none = parameters[schema.PROJECT_HOURS].typed & (firm.hours_per_head == 0)
    whole_team = (none | ~in_team).all(axis=1, keepdims=True)
    no_hours = case.unset(schema.PROJECT_HOURS) | (none & (must_earn | whole_team))
    for place, words in case.faults(
        earns & in_team & no_hours, schema.PROJECT_HOURS, by_axis=1
    ):
        text = f"{words} has income to earn but no Project hours, after absence. Type some, or a Share of 0 in Team mix."
        case.problems.error(
            case.cell(
                schema.ABSENCE if firm.absence[place] == 1 else schema.PROJECT_HOURS,
                place,
            ),
            text,
        )

    if (
        not case.builder.tables[schema.STAFF].damaged
        and not np.isnan(firm.opening).any()
    ):
        no_team = case.unset(schema.SHARE).all(axis=1, keepdims=True) & ~in_team.any(
            axis=1, keepdims=True
        )
        for place, words in case.faults(earns & no_team, by_axis=0):
            text = f"{words} has income but no team. Add its staff, or its rows in Team mix, or mend its name."
            case.problems.error(case.cell(schema.MAX_INCOME, place), text)


def _check_labour_cost(case: Case) -> None:
    for place, words in case.faults(case.unset(schema.LABOUR_COST), by_axis=1):
        text = f"There is no Labour cost for {words}. Add a row: a blank industry or line means each."
        case.problems.error(case.cell(schema.LABOUR_COST, place), text)


def _check_cover_has_a_cost(case: Case) -> None:
    for share, cost in (
        (schema.MAX_OVERTIME, schema.OVERTIME_COST),
        (schema.MAX_SUBCONTRACTED, schema.SUBCONTRACTOR_COST),
    ):
        can_be_used = (case.draft.parameters[share].values > 0) & (
            case.firm.max_hours > 0
        )
        for place, words in case.faults(can_be_used & case.unset(cost), by_axis=1):
            text = f"{words} has a {share} ({case.cell(share, place)}) but no {cost}. Type one, by the hour."
            case.problems.error(case.cell(cost, place), text)


def _check_size(case: Case) -> None:
    advice = f"The limit for one grade of one practice is {MOST_IN_A_GRADE // 2:,}."
    for p, g in np.argwhere(case.firm.opening > MOST_IN_A_GRADE // 2):
        case.problems.error(
            case.staff_cell(p, g),
            f"This makes {case.firm.opening[p, g]:,.0f} people. {advice}",
        )
    for place, words in case.faults(
        case.firm.max_heads > MOST_IN_A_GRADE // 2, schema.MAX_INCOME
    ):
        case.problems.error(
            case.cell(schema.MAX_INCOME, place),
            f"This income is work for {case.firm.max_heads[place]:,.0f} people in {words}. {advice} "
            "Check the units of income, price and hours.",
        )


def check_there_is_demand(
    draft: Draft, builder: FirmBuilder, problems: Problems
) -> None:
    """Of Base alone: a scenario may wind the firm down."""
    demand = builder.tables[schema.DEMAND]
    if not demand.damaged and (draft.firm.max_income == 0).all():
        text = "No practice has any Max income in the plan's years, so the plan would keep nobody. Type the forecast."
        problems.error(demand.heading(schema.MAX_INCOME), text)


def _warn_of_missing_years(case: Case) -> None:
    """A growth rate or a limit may be for one year alone, so only a run of years that stops short counts there."""
    years = case.firm.years
    for name, entries in case.builder.entries.items():
        tab, column = PARAMETERS[name], name
        typed: dict[Slice, dict[int | None, Address]] = {}
        for entry in entries:
            typed.setdefault(entry.part._replace(year=None), {})[entry.part.year] = (
                entry.cell
            )
        for part, cells in (
            typed.items() if not column.required and not tab.adds_up else ()
        ):
            given = [year for year in years if year in cells]
            if None in cells or not given:
                continue
            lacking = [
                year
                for year in years
                if year not in cells and _is_unset(case, name, part._replace(year=year))
            ]
            if column.low < 0 or tab is schema.LIMITS:
                lacking = lacking if len(cells) > 1 and lacking == [years[-1]] else []
            if lacking:
                instead = (
                    ("no limit" if tab is schema.LIMITS else "none")
                    if column.default is None
                    else shown(column.default, column)
                )
                case.problems.warn(
                    cells[given[-1]],
                    f"{name} is typed for {given[-1]} but not for {', '.join(map(str, lacking))}, which gets "
                    f"{instead}. Add a row for it, or one with a blank year.",
                )
                break


def _is_unset(case: Case, name: Column, part: Slice) -> bool:
    resolved = case.draft.parameters.get(
        name
    )  # limits have none: no other row stands in for one
    if resolved is None:
        return True
    return bool(
        (
            case.builder.structure.mask(part, case.firm.years, resolved.values.shape)
            & ~resolved.typed
        ).any()
    )


def _warn_of_losses(case: Case) -> None:
    firm = case.firm
    if firm.whole_teams:
        _warn_of_losing_teams(case)
        return
    for place, words in case.faults(
        (firm.labour_cost > firm.income_per_head) & (firm.max_heads > 0), by_axis=1
    ):
        case.problems.warn(
            case.cell(schema.LABOUR_COST, place),
            f"{words} costs {in_figures(firm.labour_cost[place])} a year, more than the "
            f"{in_figures(firm.income_per_head[place])} it can bill, so the plan keeps as few as it may. Check the "
            "cost, hours and price.",
        )


def _warn_of_losing_teams(case: Case) -> None:
    """In a whole team a grade may cost more than it bills."""
    firm = case.firm
    cost, income = (
        (one * firm.max_heads).sum(axis=1, keepdims=True)
        for one in (firm.labour_cost, firm.income_per_head)
    )
    for (p, _, t), words in case.faults(cost > income, by_axis=0):
        case.problems.warn(
            case.cell(
                schema.LABOUR_COST,
                (p, int((firm.labour_cost * firm.max_heads)[p, :, t].argmax()), t),
            ),
            f"The team of {words} costs {cost[p, 0, t] / income[p, 0, t]:.0%} of what it can bill, so the plan "
            "sells as little as it may. Check the costs, hours and prices.",
        )


def _warn_of_idle_staff(case: Case) -> None:
    if case.builder.tables[schema.DEMAND].damaged:
        return
    for p in np.flatnonzero(
        (case.firm.opening.sum(axis=1) > 0) & (case.firm.max_income == 0).all(axis=1)
    )[:50]:
        text = f"{case.firm.practices[p]} has staff but no income, so the plan may dismiss them. Add it to Demand."
        case.problems.warn(case.staff_cell(p), text)


def _warn_of_impossible_bands(case: Case) -> None:
    least, most = case.firm.min_share.sum(axis=0), case.firm.max_share.sum(axis=0)
    for name, total, wrong in (
        (schema.MIN_SHARE, least, least > 1 + 1e-9),
        (schema.MAX_SHARE, most, most < 1 - 1e-9),
    ):
        for t in np.flatnonzero(wrong)[:1]:
            case.problems.warn(
                case.cell(
                    name,
                    (
                        0,
                        int(case.draft.parameters[name].typed[0, :, t].argmax()),
                        int(t),
                    ),
                ),
                f"The grades' {name}s add up to {total[t]:.1%} in {case.firm.years[t]}, so the pyramid's bands "
                "can't all hold. Widen them.",
            )


def _warn_of_weak_penalty(case: Case) -> None:
    """Too small: with a tenth of the firm outside the band, one more costs under 1% of a salary."""
    firm = case.firm
    has_band = ((firm.min_share > 0) | (firm.max_share < 1)).any(axis=1)
    one_more = 2 * firm.pyramid_penalty * max(firm.opening.sum() / 10, 1)
    weak = np.flatnonzero(
        has_band & (one_more < firm.labour_cost.mean(axis=(0, 2)) / 100)
    )
    if weak.size:
        case.problems.warn(
            case.cell(schema.PYRAMID_PENALTY, (0, int(weak[0]), 0)),
            f"The Pyramid penalty of {', '.join(firm.grades[g] for g in weak)} is too small to matter beside labour "
            "costs, so the band will hardly change the plan. 'Price the pyramid' shows what larger ones do.",
        )
