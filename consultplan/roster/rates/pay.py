"""From what each row is paid to a full-time year's pay, in one currency."""

from __future__ import annotations

import math
import re
import statistics
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...answers.wording import counted
from ..people import SUPPORT, People, Person
from ..reading.readings import A_RATE, CURRENCY, OPTION, PART_TIME_PAY, Readings
from ..reading.vocabulary import currency_of, words_of
from .estimates import FEWEST_TO_HIDE_PAY

PRO_RATA, FULL_TIME = "For their own hours", "For full time"
_ODD_PAY = 5  # times, or parts of, the grade's median: another period or currency
_PART_TIME = 0.95


def full_time_pay(people: People, readings: Readings, own_currency: str, heading: str) -> list[Person]:
    """The staff whose pay can be used."""
    paid = [one for one in people.staff if one.pay and one.count]
    if unpaid := sum(one.pay is None for one in people.staff):
        people.notes.append(f"Counted as staff, but not towards cost: {counted(unpaid, 'row')} with no readable pay.")
    paid = _in_one_currency(paid, people, readings, own_currency)
    if any(one.count < _PART_TIME for one in paid) and _is_pro_rata(paid, readings, heading):
        people.notes.append("Part-timers' pay is for their own hours, and was scaled up to full time.")
        paid = [replace(one, pay=(one.pay or 0) / min(one.count, 1)) for one in paid]
    return _without_odd_pay(paid, people)


def _in_one_currency(paid: list[Person], people: People, readings: Readings, own: str) -> list[Person]:
    if not (currencies := Counter(one.currency for one in paid if one.currency)):
        return paid
    usual = currency_of(own) or currencies.most_common(1)[0][0]
    usual = "$" if usual.endswith("D") and set(currencies) == {"$"} else usual
    note = "Only pay in this currency counts towards cost"
    currency = currency_of(readings.read(OPTION, CURRENCY, usual, note=note).value)
    if others := sum(rows for name, rows in currencies.items() if name != currency):
        people.notes.append(f"Left out of cost: {counted(others, 'row')} paid in another currency than {currency}.")
    return [one for one in paid if one.currency in (currency, "")]


def _is_pro_rata(paid: Sequence[Person], readings: Readings, heading: str) -> bool:
    """Part-timers' pay is nearer either to their full-time colleagues', or to their own share of that."""
    medians = _medians([one for one in paid if one.count >= _PART_TIME])
    compared = [one for one in paid if one.count < _PART_TIME and one.grade in medians]
    shortfall = sum(math.log((one.pay or 0) / medians[one.grade]) * math.log(one.count) for one in compared)
    slope = shortfall / sum(math.log(one.count) ** 2 for one in compared) if compared else 0.5
    found = PRO_RATA if slope > 0.65 else FULL_TIME if slope < 0.35 else ""
    if re.search(r"\b(fte|full ?time|hourly|daily)\b", words_of(heading)):
        found = found or FULL_TIME
    reading = readings.read(OPTION, PART_TIME_PAY, found, (PRO_RATA, FULL_TIME))
    text = f"Is '{heading}' what part-timers get, or what they would get for full time (--part-time-pay)?"
    return (reading.value or readings.ask(reading, text, PRO_RATA if slope >= 0.5 else FULL_TIME, A_RATE)) == PRO_RATA


def support_pay(people: People, readings: Readings) -> float | None:
    """For a year, of those who don't bill. None where so few are paid that it would give their pay away."""
    paid = [one for one in people.skipped.get(SUPPORT, ()) if one.pay and not one.has_left]
    is_pro_rata = any(one.label == PART_TIME_PAY and one.value == PRO_RATA for one in readings.made(OPTION))
    total = sum((one.pay or 0) * (max(one.count, 1) if is_pro_rata else one.count) for one in paid)
    return total if sum(max(one.count, 1) for one in paid) >= FEWEST_TO_HIDE_PAY else None


def _medians(paid: Sequence[Person]) -> dict[str, float]:
    by_grade: dict[str, list[float]] = defaultdict(list)
    for one in paid:
        by_grade[one.grade].append(one.pay or 0)
    return {grade: statistics.median_high(amounts) for grade, amounts in by_grade.items()}


def _without_odd_pay(paid: Sequence[Person], people: People) -> list[Person]:
    medians = _medians(paid)
    usual = [one for one in paid if 1 / _ODD_PAY <= (one.pay or 0) / medians[one.grade] <= _ODD_PAY]
    sizes = Counter(one.grade for one in paid)
    for grade, odd in (sizes - Counter(one.grade for one in usual)).items():
        people.notes.append(
            f"{odd:,} of {sizes[grade]:,} in {grade} have pay so unlike the rest that it may be for another period "
            "or currency. It is left out of cost."
        )
    return usual
