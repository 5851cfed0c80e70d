"""What it costs to carry out one scenario's first year, and then meet another."""

from __future__ import annotations

import math
from itertools import product
from typing import NamedTuple

import pandas as pd

from ... import schema
from ...errors import Address, InputError, Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...money import in_words
from ...planning.run import Planning
from ...report.blocks import Block, Entry, Page, Table, Text, Tone
from ...report.formats import TEXT, WHOLE, Format, in_currency, money_format
from ...results.memory import StudyRows
from ...results.named_figures import YEARLY
from ...results.solved_scenario import SolvedScenario, if_known
from ..compare.difference import is_a_tie
from ..compare.scenario_kinds import BESIDE_THE_POINT
from ..wording import counted
from .study import Subject

TITLE = "If we're wrong"
MOST_FUTURES = 8  # each pair of them is solved
# Change this when the method is corrected, so that stored findings go out of date.
_REVISION = "ties"
_OF_THE_MARKET = {
    *schema.DEMAND.values,
    schema.BILL_RATE,
    schema.REALISATION,
    schema.FEES,
    schema.WORK,
    schema.EFFORT,
}


class _FirstYear(NamedTuple):
    """The plans of these scenarios all start with the same year."""

    scenario: Scenario  # the first of them, which stands for all
    names: list[str]


def find(planning: Planning, base: Scenario) -> StudyRows:
    """Return a row for each first year and each future that could follow it."""
    futures = _futures(planning.inputs)
    unsolved = [
        future.name for future in futures if not planning.freshness.current(future)
    ]
    planning.solve(unsolved or [base.name])
    solved = planning.memory.results
    first_years = _first_years(futures, solved)
    outcomes = _outcomes(planning, first_years, futures)
    left_out = len(_candidates(planning.inputs)) - len(futures)

    rows = []
    for first_year, future in product(first_years, futures):
        planned_for = first_year.scenario.name
        by_first_year = outcomes[future.name]
        result = by_first_year[planned_for]
        row = {
            "planned_for": " or ".join(first_year.names),
            "happens": future.name,
            "first_hires": solved[planned_for].figures[YEARLY["hired"]][0],
            "left_out": left_out,
            "is_tie": _ties_with_the_best(result, list(by_first_year.values())),
            "profit": if_known(result.totals.profit),
            "dismissed": if_known(result.totals.dismissed),
        }
        rows.append(row)
    return rows


def stamp(inputs: Inputs, base: Scenario) -> str:
    """Return the stamp of the input that the study rests on."""
    parts = [f"{future.name} {future.fingerprint}" for future in _candidates(inputs)]
    return " ".join([*parts, _REVISION])


def _candidates(inputs: Inputs) -> list[Scenario]:
    """Return Base, and the scenarios that differ from it only in demand or prices."""
    return [
        scenario
        for scenario in inputs.scenarios.values()
        if scenario.parent is None or _changes_only_the_market(scenario)
    ]


def _changes_only_the_market(scenario: Scenario) -> bool:
    changed = {change.parameter for change in scenario.changes}
    changed -= {schema.KNOWN_FROM, *BESIDE_THE_POINT}
    return bool(changed) and changed <= _OF_THE_MARKET and not scenario.errors


def _futures(inputs: Inputs) -> list[Scenario]:
    if len(inputs.settings.years) < 2:
        cell = inputs.settings.cells[schema.YEARS]
        text = "This study plans again from the second year. Plan two years or more."
        raise InputError([Problem(Severity.ERROR, cell, text)])
    futures = _candidates(inputs)[:MOST_FUTURES]
    if len(futures) < 2:
        tab = Address(inputs.tables[schema.SCENARIOS].where.sheet)
        text = (
            "No scenario differs from Base only in demand or prices. "
            "Add one, such as Growth of -10% in a year."
        )
        raise InputError([Problem(Severity.ERROR, tab, text)])
    return futures


def _first_years(
    futures: list[Scenario], solved: dict[str, SolvedScenario]
) -> list[_FirstYear]:
    by_decisions: dict[bytes, _FirstYear] = {}
    for scenario in futures:
        if plan := solved[scenario.name].solution.plan:
            decisions = plan.first(1).decisions.round(6).tobytes()
            first_year = by_decisions.setdefault(decisions, _FirstYear(scenario, []))
            first_year.names.append(scenario.name)
    return list(by_decisions.values())


def _outcomes(
    planning: Planning, first_years: list[_FirstYear], futures: list[Scenario]
) -> dict[str, dict[str, SolvedScenario]]:
    """Return each result by what happens, and then by what was planned for."""
    pairs = list(product([year.scenario for year in first_years], futures))
    # A scenario that is known from the start and comes true has been solved already.
    due = [
        (planned_for, future)
        for planned_for, future in pairs
        if future is not planned_for or future.firm.held_years
    ]
    surprises = planning.search([planning.inputs.surprise(*pair) for pair in due])

    outcomes: dict[str, dict[str, SolvedScenario]] = {
        future.name: {} for future in futures
    }
    for planned_for, future in pairs:
        outcomes[future.name][planned_for.name] = planning.memory.results[future.name]
    for (planned_for, future), result in zip(due, surprises, strict=True):
        outcomes[future.name][planned_for.name] = result
    return outcomes


def _ties_with_the_best(result: SolvedScenario, rivals: list[SolvedScenario]) -> bool:
    if not result.has_plan:
        return False
    planned = [rival for rival in rivals if rival.has_plan]
    return is_a_tie(result, max(planned, key=lambda rival: rival.totals.profit))


def page(rows: StudyRows, subject: Subject) -> Page:
    """Say which first year is safest if the forecast turns out wrong."""
    cases = pd.DataFrame(rows)
    lost = losses(cases)

    # A space ends each added heading, so that no scenario's name can be the same.
    profits = table_of(cases, "profit")
    money = money_format(profits.to_numpy().ravel().tolist())
    worst_loss = lost.max(axis=1)
    profits["Worst loss "] = worst_loss.where(worst_loss < math.inf)
    dismissals = table_of(cases, "dismissed")
    dismissals["First year's hires "] = table_of(cases, "first_hires").iloc[:, 0]

    profit_title = in_currency("Profit, all years, by what happens", subject.currency)
    blocks: list[Block] = [
        Text(safest_first_year(lost, subject.currency), Tone.STRONG),
        Text(_how_to_read(int(cases["left_out"].iloc[0])), Tone.QUIET),
        _table(profit_title, profits, money),
        _table("Dismissals, all years, by what happens", dismissals, WHOLE),
    ]
    return Page(TITLE, subject.byline, blocks)


def table_of(cases: pd.DataFrame, figure: str) -> pd.DataFrame:
    """Return a figure with a row for each first year, and a column for each future."""
    table = cases.pivot(index="planned_for", columns="happens", values=figure)
    return table.astype(float).reindex(
        index=cases["planned_for"].unique(), columns=cases["happens"].unique()
    )


def losses(cases: pd.DataFrame) -> pd.DataFrame:
    """Return what each first year loses against the best one for each future.

    A tie loses nothing. The loss is infinite where no plan can follow that first year,
    and a future that no first year has a plan for is left out.
    """
    profits = table_of(cases, "profit").dropna(axis=1, how="all")
    lost = (profits.max() - profits).fillna(math.inf)
    is_a_tie_there = table_of(cases, "is_tie")[profits.columns] != 0
    return lost.mask(is_a_tie_there, 0.0)


def safest_first_year(lost: pd.DataFrame, currency: str) -> str:
    """Say which first year has the smallest worst loss, given the `losses`."""
    safest = str(lost.max(axis=1).idxmin())
    by_future = lost.loc[[safest]].iloc[0]
    worst = by_future.max()
    if worst == math.inf:
        return "Each first year leaves the firm with no plan in some future."
    if not lost.to_numpy().any():
        return "No first year is clearly better than another in any of these futures."
    if not worst:
        return (
            f"The first year planned for {safest} is as good as any in every one of "
            "these futures."
        )
    text = (
        f"The first year planned for {safest} has the smallest worst loss: "
        f"{in_words(worst, currency)}, if {by_future.idxmax()} happens."
    )
    if schema.BASE in by_future:
        in_base = by_future[schema.BASE]
        cost = in_words(in_base, currency) if in_base else "nothing"
        text += f" If Base comes true, it costs {cost}."
    return text


def _how_to_read(left_out: int) -> str:
    text = (
        "Each row carries out one plan's first year. Each column then comes true, and "
        "the firm plans again from the second year. A loss is against the best first "
        "year for that column, and is none where the search or who happens to leave "
        "could explain it. A blank means that no plan could follow."
    )
    if left_out:
        text += (
            f" Only the first {MOST_FUTURES} are studied, which leaves out "
            f"{counted(left_out, 'scenario')}."
        )
    return text


def _table(title: str, frame: pd.DataFrame, number_format: Format) -> Table:
    header = ["First year planned for", *(str(name).strip() for name in frame.columns)]
    rows: list[list[Entry]] = [
        [str(first_year), *figures.tolist()] for first_year, figures in frame.iterrows()
    ]
    return Table(title, header, rows, [TEXT] + [number_format] * len(frame.columns))
