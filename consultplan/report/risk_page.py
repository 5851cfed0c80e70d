"""The page that shows how risky a plan is."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from ..analysis.risk import CASES, FIXED, PERCENTILES, TOPPED_UP, Risk
from ..money import in_words
from . import style
from .blocks import Block, Charts, Entry, Page, Table, Text
from .chart import Chart, legend, scaled, value_axis, year_axis
from .formats import PERCENT, TENTHS, TEXT, WHOLE, Format, in_currency, money_format
from .wording import SHORTFALL

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = {FIXED: style.VERMILION, TOPPED_UP: style.BLUE}


def risk_page(risk: Risk, scenario: str, currency: str, byline: str) -> Page:
    charts = [
        Chart(f"{name.capitalize()}: {case.lower()}", partial(_fan, risk, case, name, unit))
        for name, unit in (("profit", currency or "Money"), ("headcount", "People"))
        for case in CASES
    ]
    overall: list[list[Entry]] = [
        [case, *risk.total_profit.loc[[case]].to_numpy()[0].tolist(), float(risk.cases[case]["hired"].sum())]
        for case in CASES
    ]
    header = ["Case", in_currency("Profit P10", currency), "Median", "P90", "Misses minimum", "Hires to expect"]
    blocks: list[Block] = [
        Text(verdict(risk, currency), "strong"),
        Text(_assumptions(risk), "quiet"),
        Table(
            "All years",
            header,
            overall,
            [TEXT, *[money_format(risk.total_profit["profit_p90"].tolist())] * 3, PERCENT, WHOLE],
        ),
        Text(
            "“Misses minimum” is the chance that, in some year, the firm's income is under the sum of its minimums. "
            f"Profit tends to fall short of the plan, because {SHORTFALL}.",
            "quiet",
        ),
        Charts(charts),
        _exits_and_hires(risk),
        *(_case_table(risk, case, currency) for case in CASES),
        Table(
            "Most likely to run short of hours, in some year",
            ["Practice", "Grade", "Final headcount", "Kept fixed", "Topped up"],
            risk.short[["practice", "grade", "planned", *CASES]].to_numpy().tolist() or [["None", *[None] * 4]],
            [TEXT, TEXT, WHOLE, PERCENT, PERCENT],
        ),
    ]
    return Page(f"How risky the plan is: {scenario}", byline, blocks)


def verdict(risk: Risk, currency: str) -> str:
    fixed, topped_up = risk.total_profit["profit_median"]
    return (
        f"If the forecast holds, the plan earns {in_words(risk.planned['profit'].sum(), currency)}. The median "
        f"future earns {in_words(fixed)} "
        f"with its decisions kept fixed, and {in_words(topped_up)} if hiring is topped up, which takes about "
        f"{risk.cases[TOPPED_UP]['hired'].sum():,.0f} hires instead of {risk.planned['hired'].sum():,.0f}."
    )


def _assumptions(risk: Risk) -> str:
    chances = risk.chances
    return (
        f"In each of {chances.futures:,} futures (seed {chances.seed}) every person leaves, retires or becomes "
        "eligible by chance, independently, at the typed rates with no rounding. Each year's demand varies on its "
        f"own around the forecast, with a standard deviation of {chances.firm_spread:.0%} firm-wide and "
        f"{chances.practice_spread:.0%} more for each practice."
    )


def _yearly(risk: Risk, title: str, rows: list[tuple[str, list[float], Format]]) -> Table:
    header = ["Figure", *map(str, risk.planned.index)]
    return Table(title, header, [[label, *values] for label, values, _ in rows], [one for *_, one in rows], by_row=True)


def _exits_and_hires(risk: Risk) -> Table:
    rows = []
    for name, label in (("exits", "Exits"), ("hired", "Hires")):
        rows.append((f"{label}, planned", risk.planned[name].tolist(), WHOLE))
        rows += [(f"{label}, {case.lower()}", risk.cases[case][name].tolist(), WHOLE) for case in CASES]
    return _yearly(risk, "Planned against simulated", rows)


def _case_table(risk: Risk, case: str, currency: str) -> Table:
    frame = risk.cases[case]
    rows = [
        (f"{label}, {point if point == 'median' else point.upper()}", frame[f"{name}_{point}"].tolist(), shown)
        for name, label, shown in (
            ("profit", in_currency("Profit", currency), money_format(frame["profit_p90"].tolist())),
            ("headcount", "Headcount", WHOLE),
        )
        for point in PERCENTILES
    ]
    rows.append(("Chance of missing minimum income", frame["misses_minimum"].tolist(), PERCENT))
    rows.append(("Practices under their minimum", frame["practices_under_minimum"].tolist(), TENTHS))
    return _yearly(risk, case, [row for row in rows if any(row[1])] or rows)


def _fan(risk: Risk, case: str, name: str, unit: str, axes: Axes) -> None:
    # Both cases get one scale, so that they can be compared by eye.
    everything = [
        *risk.planned[name],
        *(v for one in risk.cases.values() for p in PERCENTILES for v in one[f"{name}_{p}"]),
    ]
    size, label = scaled(everything, unit) if name == "profit" else (1, unit)
    low, median, high = (risk.cases[case][f"{name}_{point}"] / size for point in PERCENTILES)
    places, colour = range(len(median)), _COLOURS[case]
    axes.fill_between(places, low, high, color=colour, alpha=0.2, linewidth=0, label="P10 to P90")
    axes.vlines(places, low, high, color=colour, alpha=0.4)
    axes.plot(places, median, "o-", color=colour, label="Median")
    axes.plot(places, risk.planned[name] / size, "s--", color=style.INK, markersize=4, label="Plan")
    axes.update_datalim([(0, min(everything) / size), (0, max(everything) / size)])
    axes.autoscale_view()
    year_axis(axes, list(risk.planned.index))
    value_axis(axes, "y", label)
    legend(axes)
