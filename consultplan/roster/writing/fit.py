"""Fits what was assumed to last year's income and profit."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ... import schema
from ...inputs.values import BadValueError, Reader
from ...model.arrays import Floats
from ...model.firm import Firm
from ...model.steady_year import steady_year, todays_profit
from ...money import in_words
from ...schema import Column, Kind
from ..rates.card import HOURS_A_DAY, WORKING_DAYS
from ..reading.readings import FIT, OPTION, PROFIT, QuestionError, Readings

HOURS, RATES = schema.PROJECT_HOURS, schema.BILL_RATE
_UTILISATION, _TIMES_PAY = (0.2, 1.1), (1.0, 10.0)  # that a firm could have
ROUNDS = 20
COLUMNS = (
    schema.Column(
        name=FIT[0], kind=Kind.MONEY, unit="money", help="Type it to fit the firm to last year", low=1e-9, high=1e15
    ),
    schema.Column(
        name=FIT[1], kind=Kind.MONEY, unit="money", help="After everyone's pay, the partners' too", low=-1e15, high=1e15
    ),
    schema.Column(name=FIT[2], kind=Kind.PERCENT, unit="% a year", help="Of income, such as 5%", low=-0.9, high=1),
)


class LastYear(NamedTuple):
    income: float | None
    profit: float | None
    growth: float | None

    @classmethod
    def typed_in(cls, readings: Readings) -> LastYear:
        typed = [readings.read(OPTION, one.name, note=one.help).value for one in COLUMNS]
        reader = Reader.settled_by(typed, point_is_decimal=True)
        values: list[float | None] = []
        for text, column in zip(typed, COLUMNS, strict=True):
            try:
                values.append(float(reader.read(text, column)) if text else None)
            except BadValueError as error:
                raise QuestionError(f"{column.name}: {error}", about=column.name) from None
        return cls(*values)


def shares_of(income: float, today: Firm) -> Floats:
    """By what each practice can bill."""
    billable: Floats = (steady_year(today).capacity_hours * today.price).sum(axis=(1, 2))
    return np.asarray(income * billable / billable.sum())


def scale_for(income: float, today: Firm, lever: Column) -> float:
    """The least factor on the hours, or on the rates, at which today's staff earn that income."""
    today = replace(today, max_income=shares_of(income, today)[:, None], min_income=0 * today.min_income)
    field = "project_hours" if lever == HOURS else "price"
    scale = income / float((steady_year(today).capacity_hours * today.price).sum())
    for _ in range(ROUNDS):  # a typed team mix may leave some hours unsold
        scaled = replace(today, **{field: scale * getattr(today, field)})
        scale *= income / max(float(steady_year(scaled).income.sum()), income / 2)
    return scale


def what_it_implies(income: float, today: Firm, lever: Column, scale: float) -> str:
    """In the owner's terms. Refuses what no firm could have."""
    if lever == RATES:
        times = income / float((today.opening * today.labour_cost[:, :, 0]).sum())
        said, (least, most) = f"Your pay and income imply that staff bill {times:,.1f} times their cost", _TIMES_PAY
        causes = "Is the income in thousands, or a month's?", "Is the pay a month's, or are staff missing?"
    else:
        hours = scale * float((today.opening * today.hours_per_head[:, :, 0]).sum() / today.opening.sum())
        times, (least, most) = hours / HOURS_A_DAY / WORKING_DAYS, _UTILISATION
        said = (
            f"Your rates and income imply {times:.0%} utilisation: {times * WORKING_DAYS:,.0f} of {WORKING_DAYS} days"
        )
        causes = (
            "Is the income in thousands, or are day rates given as hourly ones?",
            "Are hourly rates given as day rates, are staff missing, or does the income include subcontractors' work?",
        )
    if not least <= times <= most:
        raise QuestionError(f"{said}, which no firm could have. {causes[times > most]}")
    return f"{said}."


def other_costs(profit: float, today: Firm) -> float:
    """What lies between today's profit and last year's."""
    before, income = todays_profit(today), float(steady_year(today).income.sum())
    if before < profit:
        raise QuestionError(
            f"Pay, hiring and any typed overheads leave {in_words(before)}, which is less than the profit of "
            f"{in_words(profit)}. Does that profit include the partners' pay? Take their salaries off it.",
            about=PROFIT,
        )
    if before - profit > income:
        raise QuestionError(
            f"A profit of {in_words(profit)} would need overheads above the whole income. Check it.", about=PROFIT
        )
    return before - profit
