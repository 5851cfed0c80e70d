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
        Chart("Income, cost and profit", partial(_money, yearly, currency)),
        Chart("People joining, moving up and leaving", partial(_flows, yearly)),
        Chart("Headcount by grade", partial(_headcount, firm, by_grade), tall),
        Chart(f"The pyramid in {firm.years[-1]}", partial(_pyramid, firm, by_grade), tall),
    ]


def _flows(yearly: pd.DataFrame, axes: Axes) -> None:
    grouped_bars(axes, {style.LABELS[flow]: yearly[flow].to_numpy() for flow in FLOWS})
    year_axis(axes, list(yearly.index))
    value_axis(axes, "y", "People")
    legend(axes)


def _headcount(firm: Firm, by_grade: Floats, axes: Axes) -> None:
    from matplotlib import colormaps

    people = np.column_stack([firm.opening.sum(axis=0), by_grade])
    colours = colormaps["viridis"](np.linspace(0.92, 0.02, len(firm.grades)))
    for grade, row, base, colour in zip(firm.grades, people, people.cumsum(axis=0) - people, colours, strict=True):
        if row.any():  # the space keeps a name that starts with an underscore in the legend
            axes.bar(range(len(row)), row, 0.6, base, label=f" {short(grade, 20)}", color=colour)
    axes.set_ylim(0, 1.05 * max(people.sum(axis=0).max(), 1))
    year_axis(axes, ["Today", *firm.years])
    value_axis(axes, "y", "People")
    legend(axes)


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
    grouped_bars(axes, {name.capitalize(): yearly[name].to_numpy() / size for name in ("income", "cost", "profit")})
    year_axis(axes, list(yearly.index))
    value_axis(axes, "y", unit)
    legend(axes)
