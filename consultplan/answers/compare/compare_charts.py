"""The charts that set scenarios side by side. They grow taller with the number of scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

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
    short,
    stacked_rows,
    value_axis,
    year_axis,
)
from ...results.figures import FLOWS
from ...results.named_figures import RANGE
from ...results.solved_scenario import SolvedScenario
from .comparison import profit_bridge

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", ":", "-.")


def compare_charts(
    results: Sequence[SolvedScenario],
    frame: pd.DataFrame,
    positions: dict[str, int],
    currency: str,
) -> list[Chart]:
    """`frame` is in the order to show."""
    tall, money = height_for(len(frame)), currency or "Money"
    labels = {
        result.name: result.name + (" (out of date)" if result.stale else "")
        for result in results
    }
    planned = [one for one in results if one.has_plan]
    charts = [
        Chart(
            "Profit, and its likely range",
            partial(_profit, frame, labels, positions, money),
            tall,
        ),
        Chart(
            "Headcount by year", partial(_headcount, planned, labels, positions), tall
        ),
        Chart("Flows of people, all years", partial(_flows, frame, labels), tall),
    ]
    if frame["d_profit"].notna().any():
        parts = partial(_parts, profit_bridge(frame), labels, money)
        charts.insert(
            1, Chart("Where the difference from its parent comes from", parts, tall)
        )
    return charts


def _profit(
    frame: pd.DataFrame,
    labels: dict[str, str],
    positions: dict[str, int],
    money: str,
    axes: Axes,
) -> None:
    size, unit = scaled(frame["profit"], money)
    profit, low, high = (
        frame.reindex(columns=["profit", *RANGE]).to_numpy(float).T / size
    )
    rows, colours = (
        range(len(frame)),
        [style.scenario_colour(positions[name]) for name in frame.index],
    )
    axes.barh(rows, profit, 0.66, color=colours, alpha=0.45)
    axes.hlines(rows, low, high, color=style.INK, linewidth=2.2, label="Likely range")
    for row, text in enumerate(labelled(profit)):
        axes.annotate(text, (0, row), (4, 0), textcoords="offset points", va="center")
    name_axis(axes, map(labels.__getitem__, frame.index))
    value_axis(axes, "x", unit)
    legend(axes)


def _parts(
    bridge: pd.DataFrame, labels: dict[str, str], money: str, axes: Axes
) -> None:
    size, unit = scaled(bridge, money)
    stacked_rows(
        axes,
        {
            style.LABELS[str(part)]: values.to_numpy() / size
            for part, values in bridge.items()
        },
    )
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
    name_axis(axes, map(labels.__getitem__, bridge.index))
    value_axis(axes, "x", f"Effect on profit: {unit}")
    legend(axes)


def _flows(frame: pd.DataFrame, labels: dict[str, str], axes: Axes) -> None:
    stacked_rows(axes, {style.LABELS[flow]: frame[flow].to_numpy() for flow in FLOWS})
    name_axis(axes, map(labels.__getitem__, frame.index))
    value_axis(axes, "x", "People")
    legend(axes)


def _headcount(
    results: list[SolvedScenario],
    labels: dict[str, str],
    positions: dict[str, int],
    axes: Axes,
) -> None:
    """Each line is named at its end, as no legend could tell thirty apart."""
    first, last = (
        min(one.years[0] for one in results) - 1,
        max(one.years[-1] for one in results),
    )
    ordered = sorted(results, key=lambda one: one.headcount[-1])
    for rank, result in enumerate(ordered):
        position, places = (
            positions[result.name],
            np.arange(result.years[0] - 1, result.years[-1] + 1) - first,
        )
        colour, dashes = (
            style.scenario_colour(position),
            _DASHES[max(position - 1, 0) // 7 % len(_DASHES)],
        )
        axes.plot(
            places,
            result.headcount,
            dashes,
            color=colour,
            linewidth=1.4 if position else 2.6,
        )
        axes.annotate(
            short(labels[result.name]),
            (places[-1], result.headcount[-1]),
            (1.06, (rank + 0.5) / len(ordered)),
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
    year_axis(axes, ["Today", *range(first + 1, last + 1)])
    value_axis(axes, "y", "People")
