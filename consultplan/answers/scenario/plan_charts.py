"""These are the charts of one plan.

Capacity against demand, hires, promotions and turnover are what the product is for.
Charts are sent to side processes, so each is drawn by a function that can be pickled.
"""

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
    shortened,
    stacked_bars,
    value_axis,
    year_axis,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NARROW = 2 * WIDTH // 3 - 2  # Three of these fit where two of the usual do.
_LONGEST_GRADE = 20  # letters, in a legend

# Each part of a bar of hours has a label, a column of the yearly figures and a colour.
_SUPPLY = (
    ("Staff capacity", "capacity_hours", style.BLUE),
    ("Overtime", "overtime_hours", style.SKY),
    ("Subcontractors", "subcontracted_hours", style.GREEN),
)
_DEMAND = (
    ("Demand served", "done_hours", style.ORANGE),
    ("Undone by short teams", "short_hours", style.PURPLE),
    ("Turned away", "unserved_hours", style.ALERT),
)
_EXIT_COLOURS = {
    "turnover": style.BLUE,
    "retired": style.SKY,
    "known_leavers": style.GREEN,
    "poor_performance": style.ORANGE,
    "dismissed": style.VERMILION,
}


def plan_charts(firm: Firm, plan: Plan, yearly: pd.DataFrame) -> list[Chart]:
    """Return a plan's five charts. `yearly` is from `figures.by_year`.

    Beside capacity stands the pyramid if the firm has a preferred one, and otherwise
    the headcount.
    """
    height = height_for(len(firm.grades))
    staff = plan.headcount.sum(axis=0)
    if firm.min_share.any() or (firm.max_share < 1).any():
        title = f"The pyramid in {firm.years[-1]}"
        shape = Chart(title, partial(_draw_pyramid, firm, staff), height)
    else:
        from_today = np.column_stack([firm.opening.sum(axis=0), staff])
        draw_staff = partial(_draw_by_grade, firm, from_today)
        shape = Chart("Headcount by grade", draw_staff, height)

    draw_hires = partial(_draw_by_grade, firm, plan.hired.sum(axis=0))
    draw_promotions = partial(_draw_by_grade, firm, plan.promoted_in.sum(axis=0))
    draw_exits = partial(_draw_exits, yearly)
    return [
        Chart("Capacity against demand", partial(_draw_capacity, yearly), height),
        shape,
        Chart("Hires", draw_hires, height, width=_NARROW),
        Chart("Promotions, by the new grade", draw_promotions, height, width=_NARROW),
        Chart("Turnover and other exits", draw_exits, height, width=_NARROW),
    ]


def _draw_capacity(yearly: pd.DataFrame, axes: Axes) -> None:
    """Draw two bars a year: what can be delivered, and to its right the demand."""
    size, unit = scaled(yearly[["max_hours", "capacity_hours"]], "Hours")
    for shift, parts in ((-0.19, _SUPPLY), (0.19, _DEMAND)):
        series = [
            (label, yearly[name].to_numpy() / size, colour)
            for label, name, colour in parts
        ]
        stacked_bars(axes, series, width=0.35, shift=shift)
    _finish_by_year(axes, list(yearly.index), unit)


def _draw_by_grade(firm: Firm, people: Floats, axes: Axes) -> None:
    """Draw people by [grade, year]. They may have today's before the first year's."""
    from matplotlib import colormaps

    colours = colormaps["viridis"](np.linspace(0.92, 0.02, len(firm.grades)))
    # Without the space, a name that starts with an underscore would have no legend.
    labels = [f" {shortened(grade, _LONGEST_GRADE)}" for grade in firm.grades]
    stacked_bars(axes, zip(labels, people, colours, strict=True))

    years: list[object] = list(firm.years)
    if people.shape[1] > len(years):
        years.insert(0, "Today")
    _finish_by_year(axes, years, "People", is_whole=firm.whole_people)


def _draw_exits(yearly: pd.DataFrame, axes: Axes) -> None:
    series = [
        (style.LABELS[name], yearly[name].to_numpy(), colour)
        for name, colour in _EXIT_COLOURS.items()
    ]
    stacked_bars(axes, series)
    _finish_by_year(axes, list(yearly.index), "People")


def _finish_by_year(
    axes: Axes, years: list[object], unit: str, is_whole: bool = False
) -> None:
    """Add the axes and the legend, and say "None" if there are no bars."""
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


def _draw_pyramid(firm: Firm, staff: Floats, axes: Axes) -> None:
    """Draw each grade's share in the last year, with its band and its share today.

    `staff` is by [grade, year]. The top grade is drawn on top.
    """
    rows = np.arange(len(firm.grades))
    planned = 100 * divide(staff, staff.sum(axis=0))[::-1, -1]
    axes.barh(rows, planned, height=0.5, color=style.BLUE, label="Plan")

    low = 100 * firm.min_share[::-1, -1]
    high = 100 * firm.max_share[::-1, -1]
    has_band = (low > 0) | (high < 100)
    if has_band.any():
        axes.barh(
            rows[has_band],
            (high - low)[has_band],
            height=0.74,
            left=low[has_band],
            label="Preferred band",
            fill=False,
            edgecolor=style.ORANGE,
            linewidth=1.4,
        )

    staff_today = firm.opening.sum(axis=0)
    today = 100 * divide(staff_today, staff_today.sum())[::-1]
    axes.plot(
        today, rows, "o", color=style.INK, mec="white", markersize=5, label="Today"
    )
    name_axis(axes, firm.grades[::-1])
    value_axis(axes, "x", "% of all staff")
    legend(axes)
