"""The charts of one plan. Capacity against demand, hires, promotions and turnover are what the product is for."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...model.arrays import Floats, divide
from ...model.firm import Firm
from ...model.plan import Plan
from ...report import style
from ...report.charts.chart import (
    WIDTH,
    Chart,
    height_for,
    legend,
    name_axis,
    scaled,
    short,
    stacked_bars,
    value_axis,
    year_axis,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NARROW = 2 * WIDTH // 3 - 2
_EXITS = {
    "turnover": style.BLUE,
    "retired": style.SKY,
    "known_leavers": style.GREEN,
    "poor_performance": style.ORANGE,
    "dismissed": style.VERMILION,
}


def plan_charts(firm: Firm, plan: Plan, yearly: pd.DataFrame) -> list[Chart]:
    """Beside capacity stands the pyramid if the firm has a preferred one, and otherwise the headcount."""
    by_grade, tall = plan.headcount.sum(axis=0), height_for(len(firm.grades))
    from_today = np.column_stack([firm.opening.sum(axis=0), by_grade])
    shape = Chart("Headcount by grade", partial(_by_grade, firm, from_today), tall)
    if firm.min_share.any() or (firm.max_share < 1).any():
        shape = Chart(
            f"The pyramid in {firm.years[-1]}", partial(_pyramid, firm, by_grade), tall
        )
    return [
        Chart("Capacity against demand", partial(_capacity, yearly), tall),
        shape,
        Chart("Hires", partial(_by_grade, firm, plan.hired.sum(axis=0)), tall, _NARROW),
        Chart(
            "Promotions, by the new grade",
            partial(_by_grade, firm, plan.promoted_in.sum(axis=0)),
            tall,
            _NARROW,
        ),
        Chart("Turnover and other exits", partial(_exits, yearly), tall, _NARROW),
    ]


def _capacity(yearly: pd.DataFrame, axes: Axes) -> None:
    """Each year has what can be delivered on the left, and the demand on the right."""
    size, unit = scaled(yearly[["max_hours", "capacity_hours"]], "Hours")
    supply = (
        ("Staff capacity", "capacity_hours", style.BLUE),
        ("Overtime", "overtime_hours", style.SKY),
        ("Subcontractors", "subcontracted_hours", style.GREEN),
    )
    demand = (
        ("Demand served", "done_hours", style.ORANGE),
        ("Undone by short teams", "short_hours", style.PURPLE),
        ("Turned away", "unserved_hours", style.ALERT),
    )
    for shift, parts in ((-0.19, supply), (0.19, demand)):
        series = [
            (label, yearly[name].to_numpy() / size, colour)
            for label, name, colour in parts
        ]
        stacked_bars(axes, series, 0.35, shift)
    _finish_by_year(axes, list(yearly.index), unit)


def _by_grade(firm: Firm, people: Floats, axes: Axes) -> None:
    """`people` is [grade, year], and may start with today."""
    from matplotlib import colormaps

    colours = colormaps["viridis"](np.linspace(0.92, 0.02, len(firm.grades)))
    labels = [
        f" {short(grade, 20)}" for grade in firm.grades
    ]  # the space keeps a leading underscore in the legend
    stacked_bars(axes, zip(labels, people, colours, strict=True))
    _finish_by_year(
        axes, ["Today", *firm.years][-people.shape[1] :], "People", firm.whole_people
    )


def _exits(yearly: pd.DataFrame, axes: Axes) -> None:
    stacked_bars(
        axes,
        [
            (style.LABELS[name], yearly[name].to_numpy(), colour)
            for name, colour in _EXITS.items()
        ],
    )
    _finish_by_year(axes, list(yearly.index), "People")


def _finish_by_year(
    axes: Axes, years: list[object], unit: str, is_whole: bool = False
) -> None:
    if not axes.collections:
        axes.text(
            0.5, 0.5, "None", transform=axes.transAxes, ha="center", color=style.GREY
        )
        axes.set_ylim(0, 1)
    axes.set_xlim(-0.6, len(years) - 0.4)
    year_axis(axes, years)
    value_axis(axes, "y", unit)
    axes.locator_params(axis="y", integer=is_whole)
    legend(axes)


def _pyramid(firm: Firm, by_grade: Floats, axes: Axes) -> None:
    rows, today = np.arange(len(firm.grades)), firm.opening.sum(axis=0)
    planned, low, high = (
        100 * one[::-1, -1]
        for one in (
            divide(by_grade, by_grade.sum(axis=0)),
            firm.min_share,
            firm.max_share,
        )
    )
    axes.barh(rows, planned, 0.5, color=style.BLUE, label="Plan")
    banded = (low > 0) | (high < 100)
    if banded.any():
        outline = {"fill": False, "edgecolor": style.ORANGE, "linewidth": 1.4}
        axes.barh(
            rows[banded],
            (high - low)[banded],
            0.74,
            low[banded],
            label="Preferred band",
            **outline,  # type: ignore[arg-type]
        )
    axes.plot(
        100 * divide(today, today.sum())[::-1],
        rows,
        "o",
        color=style.INK,
        mec="white",
        markersize=5,
        label="Today",
    )
    name_axis(axes, firm.grades[::-1])
    value_axis(axes, "x", "% of all staff")
    legend(axes)
