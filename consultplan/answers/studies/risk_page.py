"""The page that shows how risky a plan is."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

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
from ..scenario.staffing_gain import chance_sentence
from ..wording import LIKELY_RANGE
from .risk import Risk

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def risk_page(risk: Risk, scenario: str, currency: str, byline: str) -> Page:
    topped_up, outlook = risk.cases[Hiring.TOPPED_UP], risk.outlook
    bands = {
        "profit": (currency or "Money", outlook.low[:-1], outlook.high[:-1]),
        "hired": (
            "People",
            topped_up["hired_low"].tolist(),
            topped_up["hired_high"].tolist(),
        ),
    }
    blocks: list[Block] = [
        Text(_verdict(risk, currency), Tone.STRONG, sheet_only=True),
        Text(_placing(risk, currency)),
        *for_chance(risk, currency),
        Charts(
            [
                Chart(YEARLY[name], partial(_fan, risk.planned[name], *band))
                for name, band in bands.items()
            ]
        ),
        _by_year(risk, currency),
        Text(_without_topping_up(risk, currency)),
        Table(
            "Most likely to lack hours in some year",
            ["Practice", "Grade", "Final headcount", "Topped up", "Kept fixed"],
            risk.short.to_numpy().tolist() or [["None", *[None] * 4]],
            [TEXT, TEXT, WHOLE, PERCENT, PERCENT],
        ),
        Text(LIKELY_RANGE, Tone.QUIET),
        Text(_assumptions(risk), Tone.QUIET),
    ]
    return Page(f"How risky the plan is: {scenario}", byline, blocks)


def _verdict(risk: Risk, currency: str) -> str:
    profit, low, high = (
        risk.planned["profit"].sum(),
        risk.outlook.low[-1],
        risk.outlook.high[-1],
    )
    return (
        f"Over all years the plan earns {in_words(profit, currency)}, likely {in_words(low)} to {in_words(high)}. "
        "That assumes that the firm tops its hiring up to the plan each year."
    )


def _placing(risk: Risk, currency: str) -> str:
    text = "The range is placed around the forecast, as typed hours are averages that already hold ordinary bad luck."
    if risk.outlook.moved <= 1e-6 * risk.planned["income"].sum():
        return f"{text} Were they a ceiling, the futures would earn no less."
    return f"{text} If they are really a ceiling, expect {in_words(risk.outlook.moved, currency)} less over all years."


def for_chance(risk: Risk, currency: str) -> Iterator[Text]:
    if risk.for_chance:
        how = (
            " To try it, set Staff for to Chance."
            if risk.for_chance.on_average > 0
            else ""
        )
        yield Text(
            chance_sentence(
                risk.for_chance, currency, "Staffing for chance would bring"
            )
            + how
        )


def _without_topping_up(risk: Risk, currency: str) -> str:
    worth, missed = risk.top_up_worth, risk.misses_minimum[Hiring.KEPT_FIXED]
    minimum = (
        f", and would miss its Min income in {missed:.0%} of the futures"
        if missed
        else ""
    )
    return (
        f"A firm that kept its decisions fixed, whoever left, would earn {in_words(abs(worth), currency)} "
        f"{'less' if worth >= 0 else 'more'} on average{minimum}."
    )


def _assumptions(risk: Risk) -> str:
    chances = risk.chances
    return (
        f"In each future every person leaves or becomes eligible by chance, at the typed rates. Each "
        f"year's demand varies by {chances.firm_spread:.0%} firm-wide, and by {chances.practice_spread:.0%} between "
        f"practices. The range of profit comes from {RANGE_FUTURES} futures, and all else from {chances.futures:,} "
        f"(seed {chances.seed})."
    )


def _by_year(risk: Risk, currency: str) -> Table:
    frame, planned, money = (
        risk.cases[Hiring.TOPPED_UP],
        risk.planned,
        money_format(risk.outlook.high[:-1]),
    )
    rows: dict[str, tuple[Any, Format]] = {
        in_currency("Profit", currency): (planned["profit"], money),
        "Likely from": (risk.outlook.low[:-1], money),
        "Likely up to": (risk.outlook.high[:-1], money),
        "Hires, planned": (planned["hired"], WHOLE),
        "Hires, topped up": (frame["hired"], WHOLE),
        "Exits, planned": (planned["exits"], WHOLE),
        "Exits in the futures": (frame["exits"], WHOLE),
        "Chance of missing minimum income": (frame["misses_minimum"], PERCENT),
        "Practices under their minimum": (frame["practices_under_minimum"], TENTHS),
    }
    rows = {label: row for label, row in rows.items() if any(row[0])} or rows
    cells: list[list[Entry]] = [
        [label, *map(float, values)] for label, (values, _) in rows.items()
    ]
    return Table(
        "By year",
        ["Figure", *map(str, planned.index)],
        cells,
        [one for _, one in rows.values()],
        by_row=True,
    )


def _fan(
    planned: pd.Series[float],
    unit: str,
    low: list[float],
    high: list[float],
    axes: Axes,
) -> None:
    size, label = scaled([*low, *high], unit) if planned.name == "profit" else (1, unit)
    places, ends = range(len(planned)), np.divide([low, high], size)
    axes.fill_between(
        places,
        ends[0],
        ends[1],
        color=style.BLUE,
        alpha=0.2,
        linewidth=0,
        label="Likely range",
    )
    axes.vlines(places, ends[0], ends[1], color=style.BLUE, alpha=0.4)
    axes.plot(places, planned / size, "o-", color=style.BLUE, label="Plan")
    year_axis(axes, list(planned.index))
    value_axis(axes, "y", label)
    legend(axes)
