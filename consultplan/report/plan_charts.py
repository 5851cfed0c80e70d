"""The charts of one plan."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..analysis.figures import FLOWS
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..model.plan import Plan
from . import style
from .chart import Chart, grouped_bars, height_for, legend, name_axis, scaled, short, value_axis, year_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plan_charts(firm: Firm, plan: Plan, yearly: pd.DataFrame, currency: str) -> list[Chart]:
    by_grade, tall = plan.headcount.sum(axis=0), height_for(len(firm.grades))
    return [
        Chart("Capacity against demand", partial(_capacity, yearly)),
        Chart("People joining, moving up and leaving", partial(_flows, yearly)),
        Chart("Headcount by grade", partial(_headcount, firm, by_grade), tall),
        Chart(f"The pyramid in {firm.years[-1]} against its band", partial(_pyramid, firm, by_grade), tall),
        Chart("Income, cost and profit", partial(_money, yearly, currency), tall),
        Chart("Utilisation by grade, all years", partial(_utilisation, firm, plan), tall),
    ]


def _capacity(yearly: pd.DataFrame, axes: Axes) -> None:
    size, unit = scaled(yearly[["max_hours", "capacity_hours"]], "Hours")
    hours, places = yearly / size, range(len(yearly))
    band = hours["max_hours"] - hours["min_hours"]
    axes.bar(
        places, band, 0.6, hours["min_hours"], color="#CFE5F3", edgecolor=style.SKY, label="Demand, minimum to maximum"
    )
    axes.plot(places, hours["capacity_hours"], "o-", color=style.NAVY, label="Capacity")
    axes.plot(places, hours["hours_sold"], "D--", color=style.ORANGE, markersize=4, label="Hours sold")
    axes.use_sticky_edges = False
    axes.margins(y=0.15)
    year_axis(axes, list(yearly.index))
    value_axis(axes, "y", unit)
    legend(axes)


def _flows(yearly: pd.DataFrame, axes: Axes) -> None:
    grouped_bars(axes, {style.LABELS[flow]: yearly[flow] for flow in FLOWS}, style.SERIES)
    year_axis(axes, list(yearly.index))
    value_axis(axes, "y", "People")
    legend(axes, 3)


def _headcount(firm: Firm, by_grade: Floats, axes: Axes) -> None:
    from matplotlib import colormaps

    people = np.column_stack([firm.opening.sum(axis=0), by_grade])
    colours = colormaps["viridis"](np.linspace(0.92, 0.02, len(firm.grades)))
    for grade, row, base, colour in zip(firm.grades, people, people.cumsum(axis=0) - people, colours, strict=True):
        # The space keeps a name that starts with an underscore in the legend.
        axes.bar(range(len(row)), row, 0.6, base, label=f" {short(grade, 20)}", color=colour)
    axes.set_ylim(0, 1.05 * max(people.sum(axis=0).max(), 1))
    year_axis(axes, ["Today", *firm.years])
    value_axis(axes, "y", "People")
    legend(axes, 3 if len(firm.grades) <= 9 else 5)


def _pyramid(firm: Firm, by_grade: Floats, axes: Axes) -> None:
    rows, today = np.arange(len(firm.grades)), firm.opening.sum(axis=0)
    planned, low, high = (
        100 * one[::-1, -1] for one in (divide(by_grade, by_grade.sum(axis=0)), firm.min_share, firm.max_share)
    )
    axes.barh(rows, planned, 0.5, color=style.BLUE, label="Plan")
    banded = (low > 0) | (high < 100)
    if banded.any():
        outline = {"fill": False, "edgecolor": style.ORANGE, "linewidth": 1.4}
        axes.barh(rows[banded], (high - low)[banded], 0.74, low[banded], label="Preferred band", **outline)  # type: ignore[arg-type]
    axes.plot(
        100 * divide(today, today.sum())[::-1], rows, "o", color=style.INK, mec="white", markersize=5, label="Today"
    )
    name_axis(axes, firm.grades[::-1])
    value_axis(axes, "x", "% of all staff")
    legend(axes)


def _money(yearly: pd.DataFrame, currency: str, axes: Axes) -> None:
    size, unit = scaled(yearly[["income", "cost"]], currency or "Money")
    series = {name.capitalize(): yearly[name] / size for name in ("income", "cost", "profit")}
    grouped_bars(axes, series, style.SERIES)
    year_axis(axes, list(yearly.index))
    value_axis(axes, "y", unit)
    legend(axes)


def _utilisation(firm: Firm, plan: Plan, axes: Axes) -> None:
    percent = 100 * divide(plan.hours_sold.sum(axis=(0, 2)), plan.capacity_hours.sum(axis=(0, 2)))[::-1]
    axes.bar_label(axes.barh(range(len(percent)), percent, 0.5, color=style.BLUE), fmt="{:.0f}%", padding=3)
    axes.set_xlim(0, 110)
    name_axis(axes, firm.grades[::-1])
    value_axis(axes, "x", "Hours sold, % of capacity")
    axes.set_xticks(range(0, 101, 25))
