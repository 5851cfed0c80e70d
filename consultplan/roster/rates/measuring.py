"""Decides which rates and costs an export can support, and says what stands behind them."""

from __future__ import annotations

import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ...report.wording import counted
from ..people import People, Person
from ..reading.readings import CURRENCY, OPTION, REASON, QuestionError
from ..reading.vocabulary import RATED_REASONS, TURNOVER, currency_of
from . import estimates
from .estimates import FEWEST_TO_HIDE_PAY, Estimate, History

if TYPE_CHECKING:
    from ..census import Census

_MOST_UNKNOWN = 0.05  # of those that a figure rests on
_MOST_LEAVING = 0.6  # in a year
_ODD_PAY = 5  # times, or parts of, the grade's median: another period or currency


def measure(
    census: Census, years: float | None, is_stale: bool, overhead: float | None, currency: str
) -> list[Estimate]:
    history = History.of(census.people, census.as_of, years)
    found = [*_exits(census, history, is_stale, years is not None), *_promotions(census, history)]
    found += _costs(census, overhead, currency) if overhead else []
    return sorted(found, key=lambda one: (one.practice is not None, one.practice or (), census.grades.index(one.grade)))


def _exits(census: Census, history: History, is_stale: bool, is_history_given: bool) -> list[Estimate]:
    people, leavers = census.people, census.people.leavers
    if not leavers:
        return []
    reasons = Counter(one.reason for one in leavers)
    has_reasons = bool(census.readings.made(REASON)) or set(reasons) != {TURNOVER}
    if has_reasons:
        told = (f"{reason.lower() or 'unknown'} {count:,}" for reason, count in reasons.items())
        people.notes.append(f"Leavers' reasons were read as: {', '.join(told)}. Layoffs count in no rate.")
    if reasons[""] > _MOST_UNKNOWN * len(leavers):
        people.notes.append("No leaving rates are written until the unknown leaving reasons are answered.")
        return []
    exposed = estimates.exposures(people, history)
    left = sum(one.person.count for one in exposed if one.left_for is not None)
    years = sum(one.person.count * one.years for one in exposed)
    if not left or (is_stale and people.outcomes is None and all(one.left_on for one in leavers)):
        people.notes.append("The export doesn't cover recent leavers, so it gives no leaving rates.")
        return []
    if left > max(20, _MOST_LEAVING * years) and not is_history_given:
        raise QuestionError(
            f"This reading has {left / years:.0%} of the staff leave in a year, which is implausible. Check the "
            "statuses and the leaving date, or give the Years of history that the leavers cover (--history-years)."
        )
    if people.outcomes is None:
        people.notes.append(f"Leavers are counted over {history.years:g} year(s) to {history.as_of}.")
    return list(estimates.exit_rates(exposed, RATED_REASONS[: 3 if has_reasons else 1]))


def _promotions(census: Census, history: History) -> list[Estimate]:
    people = census.people
    before = [one.previous_grade for one in people.everyone if one.previous_grade is not None]
    if people.outcomes:
        found = list(estimates.promotions_seen(people.outcomes, census.grades))
    elif before.count("") > _MOST_UNKNOWN * len(before):
        people.notes.append("No promotion rates are written until the unknown previous grades are answered.")
        return []
    else:
        found = list(estimates.promotion_rates(people, history, census.grades)) if before else []
    if found:
        people.notes.append("Promotion eligibility is the share promoted in a year. Raise it if more were ready.")
    return found


def _costs(census: Census, overhead: float, own_currency: str) -> list[Estimate]:
    people = census.people
    paid = [one for one in people.staff if one.pay and one.count]
    if unpaid := sum(one.pay is None for one in people.staff):
        people.notes.append(f"Counted as staff, but not towards cost: {counted(unpaid, 'row')} with no readable pay.")
    if currencies := Counter(one.currency for one in paid if one.currency):
        usual = currency_of(own_currency) or currencies.most_common(1)[0][0]
        usual = "$" if usual.endswith("D") and set(currencies) == {"$"} else usual
        note = "Only pay in this currency counts towards cost"
        currency = currency_of(census.readings.read(OPTION, CURRENCY, usual, note=note).value)
        if others := sum(rows for name, rows in currencies.items() if name != currency):
            people.notes.append(f"Left out of cost: {counted(others, 'row')} paid in another currency than {currency}.")
        paid = [one for one in paid if one.currency in (currency, "")]
    usual_pay = _without_odd_pay(paid, people)
    people.notes.append(
        f"Labour cost is mean full-time pay for a year × an overhead factor of {overhead:g}. A grade of fewer than "
        f"{FEWEST_TO_HIDE_PAY} people gets no mean, to keep their pay private."
    )
    return list(estimates.labour_costs(usual_pay, overhead))


def _without_odd_pay(paid: Sequence[Person], people: People) -> list[Person]:
    by_grade: dict[str, list[Person]] = defaultdict(list)
    for one in paid:
        by_grade[one.grade].append(one)
    kept = []
    for grade, group in by_grade.items():
        median = statistics.median_high(one.pay or 0 for one in group)
        usual = [one for one in group if median / _ODD_PAY <= (one.pay or 0) <= median * _ODD_PAY]
        if odd := len(group) - len(usual):
            people.notes.append(
                f"{odd:,} of {len(group):,} in {grade} have pay so unlike the rest that it may be for another period "
                "or currency. It is left out of cost."
            )
        kept += usual
    return kept
