"""The pages of the pyramid's price and of the sensitivity study."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...money import in_words
from ...report import style
from ...report.blocks import Block, Charts, Page, Table, Text, Tone
from ...report.charts.chart import (
    WIDTH,
    Chart,
    labelled,
    legend,
    name_axis,
    scaled,
    value_axis,
)
from ...report.formats import (
    GAP,
    PERCENT_CHANGE,
    TENTHS,
    TEXT,
    WHOLE,
    Format,
    in_currency,
    money_format,
)
from ..wording import STATUS_LABELS
from .variants import SWING

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def pyramid_page(
    points: pd.DataFrame, scenario: str, currency: str, byline: str
) -> Page:
    planned = points.dropna(subset="profit")
    points = points.assign(given_up=planned["profit"].max() - points["profit"])
    loose, strict = planned.iloc[0], planned.iloc[-1]
    verdict = (
        f"Going from {loose['outside_band']:,.1f} to {strict['outside_band']:,.1f} people outside the band costs "
        f"{in_words(loose['profit'] - strict['profit'], currency)} of profit. "
        "Choose a point, and type its penalty on Grades."
    )
    if not loose["outside_band"]:
        verdict = "The pyramid costs nothing here: the most profitable plan is inside the band anyway."
    chart = Chart(
        "Profit against people outside the band",
        partial(_trade_off, planned, currency),
        300,
        3 * WIDTH // 2,
    )
    blocks: list[Block] = [Text(verdict, Tone.STRONG), Charts([chart])]
    columns = {
        "profit": (
            in_currency("Profit", currency),
            money_format(points["profit"].tolist()),
        ),
        "given_up": ("Profit given up", money_format(points["given_up"].tolist())),
        "outside_band": ("Outside the band", TENTHS),
        "headcount": ("Final headcount", WHOLE),
        "hired": ("Hires", WHOLE),
    }
    note = Text(
        "“Outside the band” adds up the grades' people above or below it, as a mean over the years.",
        Tone.QUIET,
    )
    return Page(
        f"What the pyramid costs: {scenario}",
        byline,
        [*blocks, *_runs(points, "Times the typed penalty", columns), note],
    )


def sensitivity_page(
    runs: pd.DataFrame, scenario: str, currency: str, byline: str
) -> Page:
    runs = runs.assign(
        change=runs["profit"].astype(float) - runs["profit"].astype(float).iloc[0]
    )
    is_way = runs.reindex(columns=["reaches"])["reaches"].notna()
    runs, ways = runs[~is_way], runs[is_way]
    swings = (
        runs.iloc[1:]
        .pivot_table("change", "driver", "swing", dropna=False)
        .astype(float)
    )
    blocks = _to_the_target(runs.iloc[0], ways, currency)
    if swings.notna().any(axis=None):
        swings = swings.loc[
            swings.abs().max(axis=1).sort_values(ascending=False, kind="stable").index
        ]
        reach = swings.abs().max(axis=1)
        leaders = " and ".join(reach.index[reach >= 0.999 * reach.max()]).lower()
        most = in_words(reach.max(), currency)
        chart = Chart(
            f"Change in profit when one driver moves by {SWING:.0%}",
            partial(_tornado, swings, currency),
            300,
            3 * WIDTH // 2,
        )
        blocks += [
            Text(
                f"What matters most: {leaders}. {SWING:.0%} moves profit by up to {most}.",
                Tone.STRONG,
            ),
            Charts([chart]),
        ]
    columns = {
        "profit": (
            in_currency("Profit", currency),
            money_format(runs["profit"].tolist()),
        ),
        "change": ("Change", money_format(runs["change"].tolist(), signed=True)),
        "headcount": ("Final headcount", WHOLE),
        "hired": ("Hires", WHOLE),
    }
    note = "Each case is solved afresh. Fees is the same work at other rates. Demand is more or less work."
    return Page(
        f"What matters most: {scenario}",
        byline,
        [*blocks, *_runs(runs, "Each case", columns), Text(note, Tone.QUIET)],
    )


def _to_the_target(
    as_it_is: pd.Series[Any], ways: pd.DataFrame, currency: str
) -> list[Block]:
    if "target" not in as_it_is:
        return []
    apart = in_words(abs(as_it_is["target"] - as_it_is["profit"]), currency)
    target = f"the Profit target of {in_words(as_it_is['target'], currency)}"
    if ways.empty:
        return [
            Text(
                f"The plan already reaches {target}, with {apart} to spare.",
                Tone.STRONG,
            )
        ]
    rows: list[list[Any]] = [
        [
            way.driver,
            way.swing,
            way.profit,
            way.headcount,
            "Yes" if way.reaches else "No, not within reason",
        ]
        for way in ways.itertuples()
    ]
    header = [
        "Alone",
        "Moved by",
        in_currency("Profit when solved", currency),
        "Final headcount",
        "Reaches the target",
    ]
    formats = [TEXT, PERCENT_CHANGE, money_format(ways["profit"].tolist()), WHOLE, TEXT]
    return [
        Text(f"The plan is {apart} short of {target}.", Tone.STRONG),
        Table("What it would take", header, rows, formats),
    ]


def _runs(
    frame: pd.DataFrame, title: str, columns: dict[str, tuple[str, Format]]
) -> list[Block]:
    shown = frame.reindex(columns=["name", *columns, "gap"]).assign(
        status=frame["status"].map(STATUS_LABELS)
    )
    header = ["Case", *(label for label, _ in columns.values()), "Gap", "Status"]
    formats = [TEXT, *(one for _, one in columns.values()), GAP, TEXT]
    failed = frame[frame["profit"].isna()]
    reasons = [
        Text(f"{name}: {' '.join(why)}", Tone.ALERT)
        for name, why in zip(failed["name"], failed["messages"], strict=True)
    ]
    return [Table(title, header, shown.to_numpy().tolist(), formats), *reasons]


def _trade_off(points: pd.DataFrame, currency: str, axes: Axes) -> None:
    size, unit = scaled(points["profit"], currency or "Money")
    people, profit = (
        points["outside_band"].to_numpy(float),
        points["profit"].to_numpy(float) / size,
    )
    axes.plot(people, profit, "o-", color=style.BLUE)
    # Points that nearly coincide share a label.
    groups: list[tuple[float, float, list[str]]] = []
    for x, y, factor in zip(people, profit, points["factor"], strict=True):
        is_near = (
            groups
            and abs(x - groups[-1][0]) <= 0.2 * (people.max() - people.min())
            and abs(y - groups[-1][1]) <= 0.06 * (profit.max() - profit.min())
        )
        if not is_near:
            groups.append((x, y, []))
        groups[-1][2].append(f"× {factor:,}")
    for x, y, labels in groups:
        text = labels[0] if len(labels) == 1 else f"{labels[0]} to {labels[-1]}"
        axes.annotate(text, (x, y), (8, -11), textcoords="offset points")
    axes.margins(0.14)
    axes.set_xlim(left=-0.03 * axes.get_xlim()[1])
    value_axis(axes, "x", "People outside the band, mean of the years")
    value_axis(axes, "y", f"Profit: {unit}")


def _tornado(swings: pd.DataFrame, currency: str, axes: Axes) -> None:
    size, unit = scaled(swings, currency or "Money")
    for offset, swing, colour in (
        (-0.17, -SWING, style.ORANGE),
        (0.17, SWING, style.BLUE),
    ):
        column: Any = swing
        values = swings[column] / size
        bars = axes.barh(
            [row + offset for row in range(len(values))],
            values.fillna(0),
            0.33,
            color=colour,
            label=f"{swing:+.0%}",
        )
        axes.bar_label(
            bars,
            np.where(values.isna(), "no plan", labelled(values, signed=True)),
            padding=3,
        )
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.12)
    name_axis(axes, swings.index)
    value_axis(axes, "x", unit)
    legend(axes)
