"""The tables of one plan."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from ...analysis import figures
from ...analysis.actions import ACTIONS, actions, transfers
from ...analysis.careers import careers
from ...analysis.named_figures import ALL_YEARS, BUDGETS, PARTNERS_FIGURES, YEARLY
from ...analysis.today import bridge_from, steady_year, todays_profit
from ...model.firm import Firm
from ...model.plan import Plan
from ...money import in_words
from ..blocks import Block, Entry, Table, Text
from ..formats import (
    PERCENT,
    PERCENT_CHANGE,
    TENTHS,
    TEXT,
    YEAR,
    Format,
    figure_format,
    in_currency,
    money_format,
    people_format,
)
from ..style import LABELS
from ..wording import utilisation_note

_ACTIONS = {
    "staff_today": "Staff today",
    "hire": "Hire",
    "known_joiners": "Signed",
    "transfer_in": "Move in",
    "transfer_out": "Move out",
    "promote_in": "Promote in",
    "promote_out": "Promote out",
    "dismiss": "Dismiss",
    "exits_expected": "Exits expected",
    "known_leavers": "Known leavers",
    "staff_after": "Staff after",
}
_BRIDGE = {
    "opening": "Opening",
    "hired": "+ Hired",
    "known_joiners": "+ Signed",
    "transferred_in": "+ Moved in",
    "transferred_out": "− Moved out",
    "promoted_in": "+ Promoted in",
    "promoted_out": "− Promoted out",
    "turnover": "− Turnover",
    "known_leavers": "− Known leavers",
    "retired": "− Retired",
    "poor_performance": "− Poor performance",
    "dismissed": "− Dismissed",
    "headcount": "Closing",
}


_LONG = 12  # rows


def is_shown(values: Any) -> bool:
    """A row or column that is zero throughout is left out."""
    return any(abs(value) > 1e-9 for value in values if value is not None)


@dataclass(frozen=True)
class PlanTables:
    firm: Firm
    plan: Plan
    yearly: pd.DataFrame
    totals: dict[str, float]
    currency: str

    @property
    def _people(self) -> Format:
        return people_format(self.firm.whole_people)

    @cached_property
    def _actions(self) -> pd.DataFrame:
        return actions(self.firm, self.plan)

    def _by_year(self, names: Any) -> dict[str, list[float]]:
        rows = {name: [*self.yearly[name].tolist(), self.totals[name]] for name in names}
        return {name: values for name, values in rows.items() if is_shown(values) or name == "profit"}

    def partners_figures(self, today: Firm) -> Iterator[Block]:
        steady = figures.by_year(today, steady_year(today)).iloc[0].drop("unserved_income")
        utilisation = "billable_utilisation" if self.firm.working_hours.any() else "utilisation"
        rows = self._by_year(["income", "profit", *PARTNERS_FIGURES, utilisation, "unserved_income"])
        header = [self.currency or "Figure", "Today", *map(str, self.firm.years), ALL_YEARS]
        cells: list[list[Entry]] = [[YEARLY[name], steady.get(name), *values] for name, values in rows.items()]
        formats = [figure_format(*row) for row in rows.items()]
        yield Table("The partners' figures", header, cells, formats, by_row=True, totals=[list(rows).index("profit")])
        yield Text(utilisation_note(self.firm), "quiet")

    def bridge_from(self, today: Firm) -> Table:
        parts, year = bridge_from(today, self.firm, self.plan), str(self.firm.years[0])
        parts = {name: one for name, one in parts.items() if is_shown([one])}
        ends = todays_profit(today), float(self.yearly["profit"].iloc[0])
        money, change = (money_format([*ends, *parts.values()], signed) for signed in (False, True))
        return Table(
            f"From today's profit to that of {year}",
            [self.currency or "Figure", "Today", *parts, year],
            [["Profit", ends[0], *parts.values(), ends[1]]],
            [TEXT, money, *[change] * len(parts), money],
        )

    def profit_by_year(self) -> Table:
        labels = {name: LABELS[name] for name in ("income", *figures.COSTS)} | {"profit": "Profit"}
        labels |= {"penalty": "Pyramid penalty", "objective": "Profit less penalty"} if self.totals["penalty"] else {}
        rows = self._by_year(labels)
        header = [self.currency or "Money", *map(str, self.firm.years), ALL_YEARS]
        cells: list[list[Entry]] = [[labels[name], *values] for name, values in rows.items()]
        formats = [money_format(rows.get("income", rows["profit"]), in_full=True)] * len(rows)
        totals = [list(rows).index("profit")]
        return Table("Profit by year", header, cells, formats, by_row=True, totals=totals, is_detail=True)

    def next_year(self) -> Iterator[Block]:
        frame = self._actions.groupby("grade")[list(_ACTIONS)].sum()
        frame = frame.reindex([grade for grade in self.firm.grades if grade in frame.index])
        labels = {name: label for name, label in _ACTIONS.items() if is_shown(frame[name]) or "staff" in name}
        labels = {name: label for name, label in labels.items() if not name.startswith("transfer")}  # within a grade
        rows: list[list[Entry]] = [[str(grade), *row] for grade, *row in frame[list(labels)].itertuples()]
        rows.append(["All grades", *frame[list(labels)].sum().tolist()])
        formats = [TEXT, *[self._people] * len(labels)]
        yield Table(
            f"Next year's actions: {self.firm.years[0]}",
            ["Grade", *labels.values()],
            rows,
            formats,
            totals=[len(rows) - 1],
        )
        yield self._budget()

    def transfers(self) -> Iterator[Table]:
        frame = transfers(self.firm, self.plan)
        rows: list[list[Entry]] = [list(row) for row in frame[frame["people"] > 0.05].itertuples(index=False)]
        if rows:
            header, formats = ["Grade", "From", "To", "People"], [TEXT, TEXT, TEXT, self._people]
            yield Table(f"Who moves in {self.firm.years[0]}", header, rows, formats, is_detail=len(rows) > _LONG)

    def _budget(self, is_detail: bool = False) -> Text:
        first = self.yearly.iloc[0]
        notes = {"dismissal_cost": ", poor performance included"} if first["poor_performance"] else {}
        parts = [
            f"{label}: {in_words(first[name], self.currency)}{notes.get(name, '')}."
            for name, label in BUDGETS.items()
            if first[name]
        ]
        exits = "Exits are turnover, retirements and poor performance."
        return Text(
            " ".join([*parts, exits] if parts else ["The year needs no budget for these.", exits]), is_detail=is_detail
        )

    def next_year_by_practice(self) -> Iterator[Block]:
        frame = self._actions[self._actions[list(ACTIONS)].sum(axis=1) > 0.05]
        labels = {name: label for name, label in _ACTIONS.items() if is_shown(frame[name])}
        rows: list[list[Entry]] = [
            [f"{industry} / {line}", *row]
            for _, industry, line, *row in frame[["industry", "business_line", "grade", *labels]].itertuples()
        ]
        if len(self.firm.practices) > 1 and rows:
            title, header = (
                f"Next year's actions by practice: {self.firm.years[0]}",
                ["Practice", "Grade", *labels.values()],
            )
            yield Table(title, header, rows, [TEXT, TEXT, *[self._people] * len(labels)], is_detail=True, new_page=True)
            yield self._budget(is_detail=True)

    def careers(self) -> Iterator[Block]:
        frame, grades = careers(self.firm, self.plan), self.firm.grades
        if len(grades) < 2:
            return
        header = ["Grade", "Promoted a year", "Passed over", "Leave a year", "Reach the top", "Years it takes"]
        rows: list[list[Entry]] = [[str(grade), *row] for grade, *row in frame.itertuples()]
        rows[-1][1] = None
        yield Table("Careers", header, rows, [TEXT, *[PERCENT] * 4, TENTHS])
        chance, years = frame[["chance_of_top", "years_to_top"]].iloc[0]
        odds = (
            f"has a {chance:.1%} chance of reaching {grades[-1]}, in {years:.0f} years"
            if chance
            else f"never reaches {grades[-1]}"
        )
        text = f"At the plan's average rates, someone who joins as {grades[0]} {odds}."
        yield Text(f"{text} “Passed over” is a share of the eligible.", "quiet")

    def practices(self) -> Table:
        frame = figures.by_practice(self.firm, self.plan).sort_values("income", ascending=False, kind="stable")
        money = money_format(frame["income"].tolist(), in_full=True)
        columns = {
            "income": (in_currency("Income", self.currency), money),
            "margin": ("Before overheads" if self.firm.overheads.any() else "Margin", PERCENT),
            "opening": ("Staff today", self._people),
            "headcount": (f"Staff in {self.firm.years[-1]}", self._people),
            "staff_growth": ("Growth in staff", PERCENT_CHANGE),
        }
        if is_shown(frame["unserved_income"]):
            columns["unserved_income"] = "Unserved income", money
        if frame["held_back_by"].any():
            frame["held_back_by"] += frame["held_back_under"].map(lambda kind: kind and f", under {kind}")
            columns["held_back_by"] = "Held back by", TEXT
        rows: list[list[Entry]] = [[str(practice), *row] for practice, *row in frame[list(columns)].itertuples()]
        header, formats = zip(*columns.values(), strict=True)
        return Table("Practices, all years", ["Practice", *header], rows, [TEXT, *formats], is_detail=True)

    def bridge(self) -> Table:
        firm = self.firm
        labels = {name: label for name, label in _BRIDGE.items() if is_shown(self.yearly[name])}
        by_grade = figures.by_year_and_grade(firm, self.plan)[list(labels)].to_numpy()
        rows: list[list[Entry]] = []
        for year, grades in zip(
            firm.years, by_grade.reshape(len(firm.years), len(firm.grades), len(labels)), strict=True
        ):
            rows += [[grade, year, *row] for grade, row in zip(firm.grades, grades.tolist(), strict=True)]
            rows.append(["All grades", year, *grades.sum(axis=0).tolist()])
        formats, totals = (
            [TEXT, YEAR, *[self._people] * len(labels)],
            range(len(firm.grades), len(rows), len(firm.grades) + 1),
        )
        return Table(
            "Headcount bridge", ["Grade", "Year", *labels.values()], rows, formats, totals=totals, sheet_only=True
        )
