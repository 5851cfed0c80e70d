"""The charts that set scenarios side by side. They grow taller with the number of scenarios."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ..analysis.comparison import profit_bridge
from ..analysis.figures import FLOWS
from ..analysis.result import SolvedScenario
from ..schema import BASE
from . import style
from .chart import WIDTH, Chart, height_for, legend, name_axis, scaled, short, stacked_rows, value_axis, year_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DASHES = ("-", "--", ":", "-.")


def compare_charts(
    results: Sequence[SolvedScenario],
    frame: pd.DataFrame,
    positions: dict[str, int],
    featured: str | None,
    currency: str,
) -> list[Chart]:
    """`frame` is in the order to show; `featured` gets the bridge of its own."""
    tall, money = height_for(len(frame)), currency or "Money"
    labels = {result.name: result.name + (" (out of date)" if result.stale else "") for result in results}
    charts = [
        Chart("Profit by scenario", partial(_profit, frame, labels, positions, money), tall),
        Chart(
            "Headcount by year", partial(_headcount, [one for one in results if one.has_plan], labels, positions), tall
        ),
        Chart("Flows of people by scenario, all years", partial(_flows, frame, labels), tall),
    ]
    if featured:
        bridge = profit_bridge(frame)
        charts.insert(
            1, Chart("Where the difference from Base comes from", partial(_parts, bridge, labels, money), tall)
        )
        waterfall = partial(_waterfall, frame, bridge, featured, positions, money)
        charts.append(Chart(f"Profit bridge from Base to {short(featured, 60)}", waterfall, width=2 * WIDTH))
    return charts


def _profit(frame: pd.DataFrame, labels: dict[str, str], positions: dict[str, int], money: str, axes: Axes) -> None:
    size, unit = scaled(frame["profit"], money)
    colours = [style.scenario_colour(positions[name]) for name in frame.index]
    bars = axes.barh(range(len(frame)), frame["profit"] / size, 0.66, color=colours)
    axes.bar_label(bars, fmt="{:,.1f}", padding=3)
    axes.margins(x=0.16)
    name_axis(axes, map(labels.__getitem__, frame.index))
    value_axis(axes, "x", unit)


def _parts(bridge: pd.DataFrame, labels: dict[str, str], money: str, axes: Axes) -> None:
    size, unit = scaled(bridge, money)
    stacked_rows(axes, {style.LABELS[str(part)]: values.to_numpy() / size for part, values in bridge.items()})
    axes.plot(
        bridge.sum(axis=1) / size, range(len(bridge)), "D", color=style.INK, mec="white", markersize=6, label="Net"
    )
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    name_axis(axes, map(labels.__getitem__, bridge.index))
    value_axis(axes, "x", f"Effect on profit: {unit}")
    legend(axes, 4)


def _flows(frame: pd.DataFrame, labels: dict[str, str], axes: Axes) -> None:
    stacked_rows(axes, {style.LABELS[flow]: frame[flow].to_numpy() for flow in FLOWS})
    name_axis(axes, map(labels.__getitem__, frame.index))
    value_axis(axes, "x", "People")
    legend(axes, 3)


def _headcount(results: list[SolvedScenario], labels: dict[str, str], positions: dict[str, int], axes: Axes) -> None:
    """Each line is named at its end, as no legend could tell thirty apart."""
    first, last = min(one.years[0] for one in results) - 1, max(one.years[-1] for one in results)
    ordered = sorted(results, key=lambda one: one.headcount[-1])
    for rank, result in enumerate(ordered):
        position, places = (positions[result.name], np.arange(result.years[0] - 1, result.years[-1] + 1) - first)
        colour, dashes = style.scenario_colour(position), _DASHES[max(position - 1, 0) // 7 % len(_DASHES)]
        axes.plot(places, result.headcount, dashes, color=colour, linewidth=1.4 if position else 2.6)
        axes.annotate(
            short(labels[result.name]),
            (places[-1], result.headcount[-1]),
            (1.06, (rank + 0.5) / len(ordered)),
            textcoords="axes fraction",
            va="center",
            size=8,
            arrowprops={"arrowstyle": "-", "color": colour, "linewidth": 0.6, "relpos": (0, 0.5), "shrinkB": 0},
        )
    year_axis(axes, ["Today", *range(first + 1, last + 1)])
    value_axis(axes, "y", "People")


def _waterfall(
    frame: pd.DataFrame, bridge: pd.DataFrame, name: str, positions: dict[str, int], money: str, axes: Axes
) -> None:
    size, unit = scaled(frame["profit"].loc[[BASE, name]], money)
    start, steps = (frame["profit"].to_dict()[BASE] / size, bridge.to_numpy()[list(bridge.index).index(name)] / size)
    levels = start + np.concatenate([[0], steps.cumsum()])
    ends = axes.bar([0, len(levels)], levels[[0, -1]], 0.6, color=[style.NAVY, style.scenario_colour(positions[name])])
    changes = axes.bar(
        range(1, len(levels)), steps, 0.6, levels[:-1], color=np.where(steps < 0, style.VERMILION, style.GREEN)
    )
    axes.bar_label(ends, fmt="{:,.1f}", padding=3)
    axes.bar_label(changes, [f"{round(step, 2):+,.2f}" if round(step, 2) else "0" for step in steps], padding=3)
    axes.hlines(levels, np.arange(len(levels)) + 0.3, np.arange(len(levels)) + 0.7, color=style.GREY, linewidth=0.6)
    low, high = min(levels.min(), 0), max(levels.max(), 0)
    axes.set_ylim(low - 0.12 * (high - low) * (low < 0), high + 0.12 * (high - low) or 1)
    axes.set_xticks(range(len(levels) + 1), [BASE, *(style.LABELS[part] for part in bridge.columns), short(name, 20)])
    value_axis(axes, "y", unit)
