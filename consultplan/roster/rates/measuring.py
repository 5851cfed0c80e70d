"""Decides which rates an export can support, and says what stands behind them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import date

from ..counting.history import History
from ..people import CHANGES_GRADE, UNGRADED_LEAVER, People
from ..reading.readings import A_RATE, QuestionError, Reading, Readings
from ..reading.vocabulary import RATED_REASONS, TURNOVER
from . import estimates
from .estimates import Estimate

_MOST_UNKNOWN = 0.05  # of those that a figure rests on
_USUAL, _MANY_IN_A_YEAR, _MOST_LEAVING = 0.13, 0.2, 0.6  # of the staff leave in a year
_FEW, _ENOUGH = 5, 12  # leavers


def exit_rates(people: People, end: date, years: float | None, gives_reasons: bool) -> list[Estimate]:
    leavers = people.leavers or [one.now for one in people.outcomes or () if one.has_left]  # who all came back
    if not leavers:
        return []
    history = History.covering([one.left_on for one in leavers if one.left_on], end, years)
    reasons = Counter(one.reason for one in leavers)
    has_reasons = gives_reasons or set(reasons) != {TURNOVER}
    if has_reasons:
        told = (f"{reason.lower() or 'unknown'} {count:,}" for reason, count in reasons.items())
        people.notes.append(f"Leavers' reasons were read as: {', '.join(told)}. Layoffs count in no rate.")
    exposed = estimates.exposures(people, history)
    left = sum(one.person.count for one in exposed if one.left_for is not None)
    if why_not := _why_no_rates(people, history, left):
        people.notes.append(why_not)
        return []
    person_years = sum(one.person.count * one.years for one in exposed)
    if left > max(20, _MOST_LEAVING * person_years) and not years:
        raise QuestionError(
            f"This reading has {left / person_years:.0%} of the staff leave in a year, which is implausible. Check the "
            "statuses and the leaving date, or give the Years of history that the leavers cover (--history-years)."
        )
    if people.outcomes is None:
        people.notes.append(f"Leavers are counted over {history.years:g} year(s) to {history.end}.")
    return list(estimates.exit_rates(exposed, RATED_REASONS[: 3 if has_reasons else 1]))


def years_of_undated_leavers(people: People, reading: Reading, readings: Readings) -> float | None:
    """A bare flag usually covers a year. An export that has dates, or many leavers, more likely keeps them all."""
    undated = sum(one.count for one in people.leavers if one.left_on is None)
    share = undated / max(sum(one.count for one in people.everyone), 1)
    has_dates = any(one.joined_on for one in people.leavers)
    is_in_doubt = undated >= _FEW if has_dates else undated >= _ENOUGH and share > _MANY_IN_A_YEAR
    if not is_in_doubt or 2 * undated < len(people.leavers):
        return None
    text = f"{undated:,.10g} leavers have no leaving date. How many years of history are they (--history-years)?"
    return float(readings.ask(reading, text, str(max(round(share / (1 - share + 1e-9) / _USUAL), 1)), A_RATE))


def _why_no_rates(people: People, history: History, left: float) -> str:
    ungraded = sum(one.count for one in people.skipped.get(UNGRADED_LEAVER, ()) if history.exposure(one)[1])
    if ungraded > _MOST_UNKNOWN * left:
        return f"No leaving rates are written, as {ungraded:,.10g} of the recent leavers have no known grade."
    return "" if left else "The export doesn't cover recent leavers, so it gives no leaving rates."


def promotion_rates(people: People, end: date, grades: Sequence[str]) -> list[Estimate]:
    before = [one.previous_grade for one in people.everyone if one.previous_grade is not None]
    if people.promotion_outcomes and any(one.kind == CHANGES_GRADE for one in people.moves):
        found = list(estimates.promotions_seen(people.promotion_outcomes, grades))
    elif before.count("") > _MOST_UNKNOWN * len(before):
        people.notes.append("No promotion rates are written until the unknown previous grades are answered.")
        return []
    else:
        found = list(estimates.promotion_rates(people, History(end, 1), grades)) if before else []
    if found:
        people.notes.append("Promotion eligibility is the share promoted in a year. Raise it if more were ready.")
    return found
