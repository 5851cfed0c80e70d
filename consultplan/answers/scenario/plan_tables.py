"""The tables of one plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...model.firm import Firm
from ...model.plan import Plan
from ...model.steady_year import steady_year, todays_profit
from ...report.blocks import Block, Entry, Table, Text, Tone
from ...report.formats import (
    PERCENT,
    TENTHS,
    TEXT,
    Format,
    figure_format,
    in_currency,
    money_format,
    people_format,
)
from ...report.style import LABELS
from ...results import figures
from ...results.careers import careers
from ...results.named_figures import ALL_YEARS, PARTNERS_FIGURES, YEARLY
from ...results.totals import Totals
from ..today import bridge_from
from ..wording import utilisation_note

_MOST_PRACTICES = 8  # on a sheet. Figures has them all


def is_shown(values: Any) -> bool:
    """A row or column that is zero throughout is left out."""
    return any(abs(value) > 1e-9 for value in values if value is not None)


@dataclass(frozen=True)
class PlanTables:
    firm: Firm
    plan: Plan
    yearly: pd.DataFrame
    totals: Totals
    currency: str

    @property
    def _people(self) -> Format:
        return people_format(self.firm.whole_people)

    def _by_year(self, names: Any) -> dict[str, list[float]]:
        rows = {
            name: [*self.yearly[name].tolist(), self.totals.named(name)]
            for name in names
        }
        return {
            name: values
            for name, values in rows.items()
            if is_shown(values) or name == "profit"
        }

    def partners_figures(self, today: Firm) -> Iterator[Block]:
        steady = (
            figures.by_year(today, steady_year(today)).iloc[0].drop("unserved_income")
        )
        utilisation = (
            "billable_utilisation" if self.firm.working_hours.any() else "utilisation"
        )
        rows = self._by_year(
            ["income", "profit", *PARTNERS_FIGURES, utilisation, "unserved_income"]
        )
        header = [
            self.currency or "Figure",
            "Today",
            *map(str, self.firm.years),
            ALL_YEARS,
        ]
        cells: list[list[Entry]] = [
            [YEARLY[name], steady.get(name), *values] for name, values in rows.items()
        ]
        formats = [figure_format(*row) for row in rows.items()]
        yield Table(
            "The partners' figures",
            header,
            cells,
            formats,
            by_row=True,
            totals=[list(rows).index("profit")],
        )
        yield Text(utilisation_note(self.firm), Tone.QUIET)

    def bridge_from(self, today: Firm) -> Table:
        parts, year = bridge_from(today, self.firm, self.plan), str(self.firm.years[0])
        parts = {name: one for name, one in parts.items() if is_shown([one])}
        ends = todays_profit(today), float(self.yearly["profit"].iloc[0])
        money, change = (
            money_format([*ends, *parts.values()], signed) for signed in (False, True)
        )
        return Table(
            f"From today's profit to that of {year}",
            [self.currency or "Figure", "Today", *parts, year],
            [["Profit", ends[0], *parts.values(), ends[1]]],
            [TEXT, money, *[change] * len(parts), money],
        )

    def profit_by_year(self) -> Table:
        labels = {name: LABELS[name] for name in ("income", *figures.COSTS)} | {
            "profit": "Profit"
        }
        labels |= (
            {"penalty": "Pyramid penalty", "objective": "Profit less penalty"}
            if self.totals.penalty
            else {}
        )
        rows = self._by_year(labels)
        header = [self.currency or "Money", *map(str, self.firm.years), ALL_YEARS]
        cells: list[list[Entry]] = [
            [labels[name], *values] for name, values in rows.items()
        ]
        formats = [
            money_format(rows.get("income", rows["profit"]), in_full=True)
        ] * len(rows)
        totals = [list(rows).index("profit")]
        return Table(
            "Profit by year",
            header,
            cells,
            formats,
            by_row=True,
            totals=totals,
            is_detail=True,
        )

    def careers(self) -> Iterator[Block]:
        frame, grades = careers(self.firm, self.plan), self.firm.grades
        if len(grades) < 2:
            return
        header = [
            "Grade",
            "Promoted a year",
            "Passed over",
            "Leave a year",
            "Reach the top",
            "Years it takes",
        ]
        rows: list[list[Entry]] = [
            [str(grade), *row] for grade, *row in frame.itertuples()
        ]
        rows[-1][1] = None
        yield Table(
            "Careers", header, rows, [TEXT, *[PERCENT] * 4, TENTHS], is_detail=True
        )
        chance, years = frame[["chance_of_top", "years_to_top"]].iloc[0]
        odds = (
            f"has a {chance:.1%} chance of reaching {grades[-1]}, in {years:.0f} years"
            if chance
            else f"never reaches {grades[-1]}"
        )
        text = f"At the plan's average rates, someone who joins as {grades[0]} {odds}."
        yield Text(
            f"{text} “Passed over” is a share of the eligible.",
            Tone.QUIET,
            is_detail=True,
        )

    def practices(self) -> Table:
        frame = figures.by_practice(self.firm, self.plan).sort_values(
            "income", ascending=False, kind="stable"
        )
        money = money_format(frame["income"].tolist())
        columns = {
            "income": (in_currency("Income", self.currency), money),
            "margin": (
                "Before overheads" if self.firm.overheads.any() else "Margin",
                PERCENT,
            ),
            "opening": ("Staff today", self._people),
            "headcount": (f"Staff in {self.firm.years[-1]}", self._people),
        }
        if is_shown(frame["unserved_income"]):
            columns["unserved_income"] = "Unserved income", money
        if frame["held_back_by"].any():
            frame["held_back_by"] += frame["held_back_under"].map(
                lambda kind: kind and f", under {kind}"
            )
            columns["held_back_by"] = "Held back by", TEXT
        rows: list[list[Entry]] = [
            [str(practice), *row]
            for practice, *row in frame[list(columns)].itertuples()
        ]
        header, formats = zip(*columns.values(), strict=True)
        title = (
            "Practices"
            if len(rows) <= _MOST_PRACTICES
            else f"The {_MOST_PRACTICES} largest practices"
        )
        return Table(
            f"{title}, all years",
            ["Practice", *header],
            rows[:_MOST_PRACTICES],
            [TEXT, *formats],
        )
