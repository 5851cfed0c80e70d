"""Today's firm, from the inputs alone, for a partner to hold against last year's accounts."""

from __future__ import annotations

from collections.abc import Iterator

from ..inputs.loading import Inputs
from ..model.arrays import divide
from ..report.blocks import Block, Entry, Table, Text
from ..report.formats import TEXT, WHOLE, in_currency, money_format, people_format
from .today import by_grade, in_a_sentence


def todays_firm(inputs: Inputs) -> Iterator[Block]:
    yield Text(in_a_sentence(inputs.today, inputs.currency))
    yield todays_grades(inputs)


def todays_grades(inputs: Inputs) -> Table:
    today, currency = inputs.today, inputs.currency
    costs, prices = (
        by_grade(today, divide(today.labour_cost, today.hours_per_head)),
        by_grade(today, today.price),
    )
    pay, hourly = (
        by_grade(today, today.labour_cost),
        money_format([*costs, *prices], in_full=True),
    )
    columns = (
        today.grades,
        today.opening.sum(axis=0).tolist(),
        by_grade(today, today.hours_per_head),
        pay,
        costs,
        prices,
    )
    rows: list[list[Entry]] = [list(row) for row in zip(*columns, strict=True)]
    header = [
        "Grade",
        "Staff",
        "Hours a year",
        "Cost a year",
        "Cost an hour",
        "Price an hour",
    ]
    formats = [
        TEXT,
        people_format(today.whole_people),
        WHOLE,
        money_format(pay, in_full=True),
        hourly,
        hourly,
    ]
    return Table(in_currency("Today's firm", currency), header, rows, formats)
