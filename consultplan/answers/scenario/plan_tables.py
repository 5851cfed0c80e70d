"""These tables give the detail of one plan: its money, practices and careers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from ...model.firm import Firm
from ...model.plan import Plan
from ...model.steady_year import steady_year, todays_profit
from ...report.blocks import Block, Entry, Table, Text, Tone
from ...report.formats import (
    PERCENT,
    TENTHS,
    TEXT,
    in_currency,
    money_format,
    people_format,
)
from ...report.style import LABELS
from ...results import figures
from ...results.careers import careers
from ...results.named_figures import ALL_YEARS, PARTNERS_FIGURES, YEARLY
from ...results.totals import Totals
from ..figure_formats import figure_format
from ..table_columns import TableColumn, is_shown, table_of
from ..today import bridge_from

_MOST_PRACTICES = 8  # on a scenario's sheet; the Figures sheet has them all


@dataclass(frozen=True)
class PlanTables:
    """This makes the tables of one plan, for the years shown."""

    firm: Firm
    plan: Plan
    yearly: pd.DataFrame  # from `figures.by_year`
    totals: Totals
    currency: str

    def partners_figures(self, today: Firm) -> Iterator[Block]:
        """Yield the figures that partners watch, today and by year, and their note."""
        todays = figures.by_year(today, steady_year(today)).iloc[0]
        todays = todays.drop("unserved_income")
        if self.firm.working_hours.any():
            utilisation = "billable_utilisation"
        else:
            utilisation = "utilisation"
        names = ["income", "profit", *PARTNERS_FIGURES, utilisation, "unserved_income"]
        shown = self._by_year(names)

        rows: list[list[Entry]] = [
            [YEARLY[name], todays.get(name), *values] for name, values in shown.items()
        ]
        yield Table(
            title="The partners' figures",
            header=[self.currency or "Figure", "Today", *self._year_headings],
            rows=rows,
            formats=[figure_format(name, values) for name, values in shown.items()],
            by_row=True,
            totals=[list(shown).index("profit")],
        )
        yield Text(_partners_note(self.firm), Tone.QUIET)

    def bridge(self, today: Firm) -> Table:
        """Return the steps from today's profit to that of the plan's first year."""
        all_steps = bridge_from(today, self.firm, self.plan)
        steps = {name: step for name, step in all_steps.items() if is_shown([step])}
        before = todays_profit(today)
        after = float(self.yearly["profit"].iloc[0])
        amounts = [before, *steps.values(), after]
        money = money_format(amounts)
        change = money_format(amounts, signed=True)

        year = str(self.firm.years[0])
        return Table(
            title=f"From today's profit to that of {year}",
            header=[self.currency or "Figure", "Today", *steps, year],
            rows=[["Profit", *amounts]],
            formats=[TEXT, money, *[change] * len(steps), money],
        )

    def profit_by_year(self) -> Table:
        """Return the income, each kind of cost and the profit, by year."""
        labels = {name: LABELS[name] for name in ("income", *figures.COSTS)}
        labels["profit"] = "Profit"
        if self.totals.penalty:
            labels["penalty"] = "Pyramid penalty"
            labels["objective"] = "Profit less penalty"
        shown = self._by_year(labels)

        rows: list[list[Entry]] = [
            [labels[name], *values] for name, values in shown.items()
        ]
        money = money_format(shown.get("income", shown["profit"]), in_full=True)
        return Table(
            title="Profit by year",
            header=[self.currency or "Money", *self._year_headings],
            rows=rows,
            formats=[money] * len(rows),
            by_row=True,
            totals=[list(shown).index("profit")],
            is_detail=True,
        )

    def careers(self) -> Iterator[Block]:
        """Yield each grade's prospects and their note, if there are several grades."""
        grades = self.firm.grades
        if len(grades) < 2:
            return
        prospects = careers(self.firm, self.plan)
        # Nobody is promoted out of the top grade.
        promoted = [*prospects["share_promoted"].iloc[:-1], None]
        columns = [
            TableColumn("Grade", grades, TEXT),
            TableColumn("Promoted a year", promoted, PERCENT),
            TableColumn("Passed over", prospects["share_passed_over"], PERCENT),
            TableColumn("Leave a year", prospects["share_leaving"], PERCENT),
            TableColumn("Reach the top", prospects["chance_of_top"], PERCENT),
            TableColumn("Years it takes", prospects["years_to_top"], TENTHS),
        ]
        yield table_of("Careers", columns, is_detail=True)

        chance = prospects["chance_of_top"].iloc[0]
        years = prospects["years_to_top"].iloc[0]
        if chance:
            odds = (
                f"has a {chance:.1%} chance of reaching {grades[-1]}, "
                f"in {years:.0f} years"
            )
        else:
            odds = f"never reaches {grades[-1]}"
        yield Text(
            f"At the plan's average rates, someone who joins as {grades[0]} {odds}. "
            "“Passed over” is a share of the eligible.",
            Tone.QUIET,
            is_detail=True,
        )

    def practices(self) -> Table:
        """Return the practices with the most income, over all years."""
        firm = self.firm
        every = figures.by_practice(firm, self.plan)
        every = every.sort_values("income", ascending=False, kind="stable")
        largest = every.iloc[:_MOST_PRACTICES]
        money = money_format(every["income"].tolist())
        people = people_format(firm.whole_people)
        margin = "Before overheads" if firm.overheads.any() else "Margin"

        columns = [
            TableColumn("Practice", largest.index, TEXT),
            TableColumn(in_currency("Income", self.currency), largest["income"], money),
            TableColumn(margin, largest["margin"], PERCENT),
            TableColumn("Staff today", largest["opening"], people),
            TableColumn(f"Staff in {firm.years[-1]}", largest["headcount"], people),
        ]
        if is_shown(every["unserved_income"]):
            unserved = largest["unserved_income"]
            columns.append(TableColumn("Unserved income", unserved, money))
        if every["held_back_by"].any():
            columns.append(TableColumn("Held back by", _bottlenecks(largest), TEXT))

        if len(every) <= _MOST_PRACTICES:
            return table_of("Practices, all years", columns)
        return table_of(f"The {_MOST_PRACTICES} largest practices, all years", columns)

    @property
    def _year_headings(self) -> list[str]:
        return [*map(str, self.firm.years), ALL_YEARS]

    def _by_year(self, names: Iterable[str]) -> dict[str, list[float]]:
        """Return the figures worth showing, each by year and then for all years."""
        shown = {}
        for name in names:
            values = [*self.yearly[name].tolist(), self.totals.named(name)]
            if is_shown(values) or name == "profit":
                shown[name] = values
        return shown


def _bottlenecks(practices: pd.DataFrame) -> list[str]:
    """Name the grade that holds each practice back, and the limit that closes it."""
    pairs = zip(practices["held_back_by"], practices["held_back_under"], strict=True)
    return [f"{grade}, under {limit}" if limit else grade for grade, limit in pairs]


def _partners_note(firm: Firm) -> str:
    pay = ", with their pay added back" if firm.partners_share_profit else ""
    if firm.working_hours.any():
        hours = "working hours"
    else:
        hours = "project hours, after absence and learning"
    return (
        "Leverage is other staff, and Profit per partner is profit, for each "
        f"{firm.grades[-1]}{pay}. "
        f"Utilisation is the staff's own hours sold, as a share of {hours}."
    )
