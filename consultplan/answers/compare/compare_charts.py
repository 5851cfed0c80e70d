"""These charts set scenarios side by side, and grow taller with their number.

Charts are sent to side processes, so each is drawn by a function that can be pickled,
from no more than the figures that it needs.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ...report import style
from ...report.charts.chart import (
    Chart,
    height_for,
    labelled,
    legend,
    name_axis,
    scaled,
    shortened,
    stacked_rows,
    value_axis,
    year_axis,
)
from ...results.figures import FLOWS
from ...results.solved_scenario import SolvedScenario
from ...results.totals import Totals
from ..table_columns import or_nan
from .comparison import Comparison

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# After Base the colours repeat, and each round of them has its own dashes.
_COLOURS_IN_A_ROUND = 7
_DASHES = ("-", "--", ":", "-.")


class _Plotted(NamedTuple):
    """This is what the charts show of one scenario."""

    label: str
    position: int  # among all scenarios, which gives it its colour; Base's is 0
    totals: Totals
    years: tuple[int, ...]
    headcount: tuple[float, ...]  # today's, and then each year's


def compare_charts(
    comparison: Comparison, names: Sequence[str], currency: str
) -> list[Chart]:
    """Return the charts of the plans. `names` are those of all scenarios, in order."""
    plotted = {
        standing.name: _plotted(standing.result, names.index(standing.name))
        for standing in comparison.planned
    }
    ranked = []
    effects = []
    effect_labels = []
    for standing in comparison.by_worth().planned:
        ranked.append(plotted[standing.name])
        if standing.difference:
            effects.append(standing.difference.effects)
            effect_labels.append(plotted[standing.name].label)

    money = currency or "Money"
    drawings = {"Profit, and its likely range": partial(_draw_profit, ranked, money)}
    if effects:
        bridge = pd.DataFrame(effects, effect_labels)
        title = "Where the difference from its parent comes from"
        drawings[title] = partial(_draw_effects, bridge, money)
    drawings["Headcount by year"] = partial(_draw_headcount, list(plotted.values()))
    drawings["Flows of people, all years"] = partial(_draw_flows, ranked)

    height = height_for(len(ranked))
    return [Chart(title, draw, height) for title, draw in drawings.items()]


def _plotted(result: SolvedScenario, position: int) -> _Plotted:
    return _Plotted(
        label=f"{result.name} (out of date)" if result.stale else result.name,
        position=position,
        totals=result.totals,
        years=result.years,
        headcount=result.headcount,
    )


def _draw_profit(plans: list[_Plotted], money: str, axes: Axes) -> None:
    """Draw each plan's profit as a bar, and its likely range as a line on that."""
    profit = np.array([plan.totals.profit for plan in plans])
    low = np.array([or_nan(plan.totals.likely_low) for plan in plans])
    high = np.array([or_nan(plan.totals.likely_high) for plan in plans])
    size, unit = scaled(profit, money)
    rows = range(len(plans))
    colours = [style.scenario_colour(plan.position) for plan in plans]

    axes.barh(rows, profit / size, height=0.66, color=colours, alpha=0.45)
    axes.hlines(
        rows,
        low / size,
        high / size,
        color=style.INK,
        linewidth=2.2,
        label="Likely range",
    )
    for row, text in enumerate(labelled(profit / size)):
        axes.annotate(
            text, xy=(0, row), xytext=(4, 0), textcoords="offset points", va="center"
        )
    name_axis(axes, [plan.label for plan in plans])
    value_axis(axes, "x", unit)
    legend(axes)


def _draw_effects(bridge: pd.DataFrame, money: str, axes: Axes) -> None:
    """Draw the effects on profit. `bridge` has a row of them for each scenario."""
    size, unit = scaled(bridge, money)
    series = {
        style.LABELS[str(part)]: effects.to_numpy() / size
        for part, effects in bridge.items()
    }
    stacked_rows(axes, series)
    axes.plot(
        bridge.sum(axis=1) / size,
        range(len(bridge)),
        "D",
        color=style.INK,
        mec="white",
        markersize=6,
        label="Net",
    )
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    name_axis(axes, bridge.index)
    value_axis(axes, "x", f"Effect on profit: {unit}")
    legend(axes)


def _draw_flows(plans: list[_Plotted], axes: Axes) -> None:
    series = {}
    for flow in FLOWS:
        people = [plan.totals.named(flow) for plan in plans]
        series[style.LABELS[flow]] = np.array(people)
    stacked_rows(axes, series)
    name_axis(axes, [plan.label for plan in plans])
    value_axis(axes, "x", "People")
    legend(axes)


def _draw_headcount(plans: list[_Plotted], axes: Axes) -> None:
    """Draw each plan's line with its name, as no legend could tell thirty apart."""
    today = min(plan.years[0] for plan in plans) - 1
    last_year = max(plan.years[-1] for plan in plans)
    smallest_first = sorted(plans, key=lambda plan: plan.headcount[-1])
    for rank, plan in enumerate(smallest_first):
        places = np.arange(plan.years[0] - 1, plan.years[-1] + 1) - today
        colour = style.scenario_colour(plan.position)
        colour_round = max(plan.position - 1, 0) // _COLOURS_IN_A_ROUND
        dashes = _DASHES[colour_round % len(_DASHES)]
        width = 2.6 if plan.position == 0 else 1.4
        axes.plot(places, plan.headcount, dashes, color=colour, linewidth=width)
        axes.annotate(
            shortened(plan.label),
            xy=(places[-1], plan.headcount[-1]),
            xytext=(1.06, (rank + 0.5) / len(plans)),
            textcoords="axes fraction",
            va="center",
            size=8,
            arrowprops={
                "arrowstyle": "-",
                "color": colour,
                "linewidth": 0.6,
                "relpos": (0, 0.5),
                "shrinkB": 0,
            },
        )
    year_axis(axes, ["Today", *range(today + 1, last_year + 1)])
    value_axis(axes, "y", "People")
