"""The page that shows how risky a plan is."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ...analysis.risk import CASES, FIXED, PERCENTILES, QUICK_FUTURES, TOPPED_UP, Risk
from ...money import in_words
from .. import style
from ..blocks import Block, Charts, Entry, Page, Table, Text
from ..charts.chart import Chart, legend, scaled, value_axis, year_axis
from ..formats import PERCENT, TENTHS, TEXT, WHOLE, Format, in_currency, money_format
from ..wording import SHORTFALL, UPS_AND_DOWNS
from .staffing import chance_sentence

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def risk_page(risk: Risk, scenario: str, currency: str, byline: str) -> Page:
    charts = [
        Chart(f"{name.capitalize()}, with hiring topped up", partial(_fan, risk, name, unit))
        for name, unit in (("profit", currency or "Money"), ("headcount", "People"))
    ]
    blocks: list[Block] = [
        Text(verdict(risk, currency), "strong"),
        Text(
            f"If everything goes to forecast, the plan earns {in_words(risk.planned['profit'].sum(), currency)}. "
            f"Profit tends to fall short of that, because {SHORTFALL}. {UPS_AND_DOWNS}"
        ),
        *for_chance(risk, currency),
        Charts(charts),
        _case_table(risk, TOPPED_UP, currency),
        _both_cases(risk, currency),
        Text(_why_fixed_is_worse(risk)),
        Table(
            "Most likely to run short of hours, in some year",
            ["Practice", "Grade", "Final headcount", "Topped up", "Kept fixed"],
            risk.short[["practice", "grade", "planned", TOPPED_UP, FIXED]].to_numpy().tolist()
            or [["None", *[None] * 4]],
            [TEXT, TEXT, WHOLE, PERCENT, PERCENT],
        ),
        Text(_assumptions(risk, currency), "quiet"),
        replace(_exits_and_hires(risk), is_detail=True),
        replace(_case_table(risk, FIXED, currency), is_detail=True),
    ]
    return Page(f"How risky the plan is: {scenario}", byline, blocks)


def verdict(risk: Risk, currency: str) -> str:
    mean, low, high = (
        in_words(risk.total_profit[f"profit_{one}"][TOPPED_UP], currency) for one in ("mean", "p10", "p90")
    )
    return (
        f"With hiring topped up to the plan each year, expect a profit of {mean}. Eight in ten futures give {low} to "
        f"{high}. That takes about {risk.cases[TOPPED_UP]['hired'].sum():,.0f} hires, where the plan has "
        f"{risk.planned['hired'].sum():,.0f}."
    )


def for_chance(risk: Risk, currency: str) -> Iterator[Text]:
    if risk.for_chance:
        how = " To try it, set Staff for to Chance." if risk.for_chance["chance_gain"] > 0 else ""
        yield Text(chance_sentence(risk.for_chance, currency, "would bring") + how)


def _both_cases(risk: Risk, currency: str) -> Table:
    figures = risk.total_profit[["profit_mean", "profit_p10", "profit_median", "profit_p90", "misses_minimum"]]
    rows: list[list[Entry]] = [
        [case, *figures.loc[[case]].to_numpy()[0].tolist(), float(risk.cases[case]["hired"].sum())]
        for case in (TOPPED_UP, FIXED)
    ]
    header = ["Case", in_currency("Mean profit", currency), "P10", "Median", "P90", "Misses minimum", "Hires to expect"]
    money = money_format(figures["profit_p90"].tolist())
    return Table("If the firm never adjusted its hiring", header, rows, [TEXT, *[money] * 4, PERCENT, WHOLE])


def _why_fixed_is_worse(risk: Risk) -> str:
    teams = (
        " Work needs whole teams, so one empty senior post can stop a practice for good." if risk.whole_teams else ""
    )
    return (
        f"With decisions kept fixed, nobody who leaves unplanned is ever replaced.{teams} No firm would run "
        "that way: it "
        "shows what the yearly top-up is worth. “Misses minimum” is the chance that, in some year, the "
        "firm's income is "
        "under the sum of its minimums."
    )


def _assumptions(risk: Risk, currency: str) -> str:
    chances = risk.chances
    return (
        f"In each of {chances.futures:,} futures (seed {chances.seed}) every person leaves, retires or becomes "
        "eligible by chance, independently, at the typed rates with no rounding. Each year's demand varies on its "
        f"own around the forecast, with a standard deviation of {chances.firm_spread:.0%} firm-wide and "
        f"{chances.practice_spread:.0%} more for each practice. The mean has a standard error of "
        f"{in_words(risk.total_profit['profit_error'][TOPPED_UP], currency)}. The scenarios' own headlines use "
        f"{QUICK_FUTURES} futures, so they differ a little."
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


def _fan(risk: Risk, name: str, unit: str, axes: Axes) -> None:
    everything = [*risk.planned[name], *(v for p in PERCENTILES for v in risk.cases[TOPPED_UP][f"{name}_{p}"])]
    size, label = scaled(everything, unit) if name == "profit" else (1, unit)
    low, median, high = (risk.cases[TOPPED_UP][f"{name}_{point}"] / size for point in PERCENTILES)
    places, colour = range(len(median)), style.BLUE
    axes.fill_between(places, low, high, color=colour, alpha=0.2, linewidth=0, label="P10 to P90")
    axes.vlines(places, low, high, color=colour, alpha=0.4)
    axes.plot(places, median, "o-", color=colour, label="Median")
    axes.plot(places, risk.planned[name] / size, "s--", color=style.INK, markersize=4, label="Plan")
    axes.update_datalim([(0, min(everything) / size), (0, max(everything) / size)])
    axes.autoscale_view()
    year_axis(axes, list(risk.planned.index))
    value_axis(axes, "y", label)
    legend(axes)
