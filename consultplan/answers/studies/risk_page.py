"""The page that shows how risky a plan is."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...money import in_words
from ...report import style
from ...report.blocks import Block, Charts, Entry, Page, Table, Text, Tone
from ...report.charts.chart import Chart, legend, scaled, value_axis, year_axis
from ...report.formats import (
    PERCENT,
    TENTHS,
    TEXT,
    WHOLE,
    Format,
    in_currency,
    money_format,
)
from ...results.likely_range import RANGE_FUTURES, Hiring
from ...results.named_figures import YEARLY
from ...results.totals import StaffingGain
from ..scenario.staffing_gain import chance_sentence
from ..wording import LIKELY_RANGE
from .risk import Risk
from .study import Subject

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Fan(NamedTuple):
    """This is a planned figure by year, with its likely range."""

    years: list[int]
    planned: list[float]
    low: list[float]
    high: list[float]


def risk_page(risk: Risk, subject: Subject) -> Page:
    """Show the likely range, what topping up is worth, and where hours run short."""
    currency = subject.currency
    blocks: list[Block] = [
        Text(_verdict(risk, currency), Tone.STRONG, sheet_only=True),
        Text(_placing(risk, currency)),
    ]
    if risk.for_chance:
        blocks.append(Text(_hint(risk.for_chance, currency)))
    blocks += [
        Charts(_charts(risk, currency)),
        _by_year(risk, currency),
        Text(_without_topping_up(risk, currency)),
        _short_places(risk),
        Text(LIKELY_RANGE, Tone.QUIET),
        Text(_assumptions(risk), Tone.QUIET),
    ]
    return Page(f"How risky the plan is: {subject.scenario}", subject.byline, blocks)


def _verdict(risk: Risk, currency: str) -> str:
    profit = in_words(risk.planned["profit"].sum(), currency)
    low = in_words(risk.outlook.low[-1])
    high = in_words(risk.outlook.high[-1])
    return (
        f"Over all years the plan earns {profit}, likely {low} to {high}. "
        "That assumes that the firm tops its hiring up to the plan each year."
    )


def _placing(risk: Risk, currency: str) -> str:
    text = (
        "The range is placed around the forecast, as typed hours are averages that "
        "already hold ordinary bad luck."
    )
    if risk.outlook.moved <= 1e-6 * risk.planned["income"].sum():
        return f"{text} Were they a ceiling, the futures would earn no less."
    less = in_words(risk.outlook.moved, currency)
    return f"{text} If they are really a ceiling, expect {less} less over all years."


def _hint(gain: StaffingGain, currency: str) -> str:
    text = chance_sentence(gain, currency, "Staffing for chance would bring")
    if gain.on_average > 0:
        text += " To try it, set Staff for to Chance."
    return text


def _without_topping_up(risk: Risk, currency: str) -> str:
    amount = in_words(abs(risk.top_up_worth), currency)
    direction = "less" if risk.top_up_worth >= 0 else "more"
    text = (
        "A firm that kept its decisions fixed, whoever left, "
        f"would earn {amount} {direction} on average"
    )
    if missed := risk.misses_minimum[Hiring.KEPT_FIXED]:
        text += f", and would miss its Min income in {missed:.0%} of the futures"
    return f"{text}."


def _assumptions(risk: Risk) -> str:
    chances = risk.chances
    return (
        "In each future every person leaves or becomes eligible by chance, at the "
        f"typed rates. Each year's demand varies by {chances.firm_spread:.0%} "
        f"firm-wide, and by {chances.practice_spread:.0%} between practices. The range "
        f"of profit comes from {RANGE_FUTURES} futures, and all else from "
        f"{chances.futures:,} (seed {chances.seed})."
    )


def _by_year(risk: Risk, currency: str) -> Table:
    planned = risk.planned
    futures = risk.cases[Hiring.TOPPED_UP]
    money = money_format(risk.outlook.high[:-1])
    figures: dict[str, tuple[Iterable[float], Format]] = {
        in_currency("Profit", currency): (planned["profit"], money),
        "Likely from": (risk.outlook.low[:-1], money),
        "Likely up to": (risk.outlook.high[:-1], money),
        "Hires, planned": (planned["hired"], WHOLE),
        "Hires, topped up": (futures["hired"], WHOLE),
        "Exits, planned": (planned["exits"], WHOLE),
        "Exits in the futures": (futures["exits"], WHOLE),
        "Chance of missing minimum income": (futures["misses_minimum"], PERCENT),
        "Practices under their minimum": (futures["practices_under_minimum"], TENTHS),
    }
    # A row of zeros is left out, unless all of them are.
    shown = [label for label, (values, _) in figures.items() if any(values)]
    rows: list[list[Entry]] = []
    formats = []
    for label in shown or figures:
        values, number_format = figures[label]
        rows.append([label, *map(float, values)])
        formats.append(number_format)
    header = ["Figure", *map(str, planned.index)]
    return Table("By year", header, rows, formats, by_row=True)


def _short_places(risk: Risk) -> Table:
    header = ["Practice", "Grade", "Final headcount", "Topped up", "Kept fixed"]
    places = risk.short[["practice", "grade", "planned", "topped_up", "kept_fixed"]]
    rows = places.to_numpy().tolist()
    if not rows:
        rows = [["None", None, None, None, None]]
    formats = [TEXT, TEXT, WHOLE, PERCENT, PERCENT]
    return Table("Most likely to lack hours in some year", header, rows, formats)


def _charts(risk: Risk, currency: str) -> list[Chart]:
    years = risk.planned.index.tolist()
    futures = risk.cases[Hiring.TOPPED_UP]
    profit = _Fan(
        years=years,
        planned=risk.planned["profit"].tolist(),
        low=risk.outlook.low[:-1],
        high=risk.outlook.high[:-1],
    )
    hires = _Fan(
        years=years,
        planned=risk.planned["hired"].tolist(),
        low=futures["hired_low"].tolist(),
        high=futures["hired_high"].tolist(),
    )
    size, unit = scaled([*profit.low, *profit.high], currency or "Money")
    return [
        Chart(YEARLY["profit"], partial(_draw_fan, profit, size, unit)),
        Chart(YEARLY["hired"], partial(_draw_fan, hires, 1, "People")),
    ]


def _draw_fan(fan: _Fan, size: float, unit: str, axes: Axes) -> None:
    places = range(len(fan.years))
    low = np.divide(fan.low, size)
    high = np.divide(fan.high, size)
    axes.fill_between(
        places,
        low,
        high,
        color=style.BLUE,
        alpha=0.2,
        linewidth=0,
        label="Likely range",
    )
    axes.vlines(places, low, high, color=style.BLUE, alpha=0.4)
    axes.plot(
        places, np.divide(fan.planned, size), "o-", color=style.BLUE, label="Plan"
    )
    year_axis(axes, fan.years)
    value_axis(axes, "y", unit)
    legend(axes)
