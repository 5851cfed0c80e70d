"""Compare's table has a row for each scenario, and notes that explain what it shows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from enum import Enum

from ...report.blocks import Entry, Table
from ...report.formats import TEXT, WHOLE, in_currency, money_format
from ...schema import BASE
from ..table_columns import TableColumn, or_nan
from ..wording import LIKELY_RANGE, STATUS_LABELS
from .comparison import Comparison, Standing
from .scenario_kinds import ScenarioKind
from .verdicts import main_cause

_KIND_HEADINGS = {
    ScenarioKind.CHOICE: "What the firm could choose",
    ScenarioKind.EVENT: "What could happen to it",
    ScenarioKind.BOTH: "Scenarios that change both",
    ScenarioKind.METHOD: "The same firm, counted or searched another way",
}
_ON_AVERAGE = "Gain on average"
_LATER = "Of which later"


class Caveat(Enum):
    """A caveat stands in place of the main cause, where a gain could mislead."""

    ESCAPES_LIMITS = "Breaks limits later"
    WITHIN_GAP = "Within the gap"
    TIE = "A tie: chance exits"
    NOT_LIKE_FOR_LIKE = "Not like for like"
    LOSES_LATER = "Loses after the years shown"
    GAINS_LATER = "Gains after the years shown"
    BREAKS_LIMITS = "Breaks the limits"


# The notes explain these caveats, in this order.
_MEANINGS = {
    Caveat.ESCAPES_LIMITS: (
        "no plan keeps the limits in the look-ahead years, and it earns no less only "
        "by dropping them there"
    ),
    Caveat.WITHIN_GAP: (
        "the difference is smaller than the search can tell, so it means nothing"
    ),
    Caveat.TIE: "who happens to leave, and when, could explain the difference",
    Caveat.NOT_LIKE_FOR_LIKE: (
        "the scenario has other years, or counts people or work another way"
    ),
    Caveat.LOSES_LATER: (
        "it earns more in those years, by leaving the look-ahead year or the pyramid "
        "worse off"
    ),
    Caveat.GAINS_LATER: (
        "it earns less in those years, and leaves the look-ahead year or the pyramid "
        "better off"
    ),
}


def compare_table(comparison: Comparison, currency: str) -> Table:
    """Return the table: Base, and then each kind under its heading, by their gain."""
    standings = sorted(comparison.by_worth().by_gain().standings, key=_section)
    scenario, *others = _columns(standings)
    columns = [scenario, *(column for column in others if _has_anything(column.cells))]
    cells_by_row = zip(*(column.cells for column in columns), strict=True)

    rows: list[list[Entry]] = []
    totals = []
    headings = []
    last_kind = None
    for standing, cells in zip(standings, cells_by_row, strict=True):
        if standing.name == BASE:
            totals.append(len(rows))
        elif standing.kind != last_kind:
            last_kind = standing.kind
            headings.append(len(rows))
            blanks = [None] * (len(columns) - 1)
            rows.append([_KIND_HEADINGS[standing.kind], *blanks])
        rows.append(list(cells))
    return Table(
        title=in_currency("All years", currency),
        header=[column.heading for column in columns],
        rows=rows,
        formats=[column.format for column in columns],
        totals=totals,
        headings=headings,
        unprinted=1,
    )


def table_notes(comparison: Comparison) -> str:
    """Explain those columns, caveats and kinds of scenario that the table has."""
    standings = comparison.standings
    notes = [LIKELY_RANGE]
    if _has_anything(_gain_on_average(standing) for standing in standings):
        notes.append(
            f"“{_ON_AVERAGE}” counts them, which is what staffing levels are for."
        )
    if _has_anything(_gain_later(standing) for standing in standings):
        notes.append(
            f"“{_LATER}” is what the look-ahead year and the pyramid add, where that "
            "changes the order."
        )

    caveats = {_caveat(standing) for standing in standings}
    for caveat, meaning in _MEANINGS.items():
        if caveat in caveats:
            notes.append(f"“{caveat.value}”: {meaning}.")
    if any(standing.kind == ScenarioKind.BOTH for standing in standings):
        notes.append(
            "To see what a choice itself costs, give it a scenario of its own that is "
            "Based on the one with the event."
        )
    return " ".join(notes)


def _section(standing: Standing) -> int:
    """Return the place of a scenario's part of the table. Base comes first."""
    return -1 if standing.name == BASE else list(ScenarioKind).index(standing.kind)


def _has_anything(cells: Iterable[Entry]) -> bool:
    """Tell whether a column has any cell that isn't blank."""
    for cell in cells:
        is_blank = math.isnan(cell) if isinstance(cell, float) else cell == ""
        if not is_blank:
            return True
    return False


def _columns(standings: Sequence[Standing]) -> list[TableColumn]:
    """Return every column. A blank cell is empty text, or is not a number."""
    plans = [standing.result.totals for standing in standings]
    profits = [plan.profit for plan in plans]
    per_partner = [plan.profit_per_partner for plan in plans]
    gains = [standing.gain for standing in standings]
    money = money_format(profits)
    change = money_format(gains, signed=True)
    return [
        TableColumn("Scenario", [standing.name for standing in standings], TEXT),
        TableColumn("Profit", profits, money),
        TableColumn("Likely from", [or_nan(plan.likely_low) for plan in plans], money),
        TableColumn(
            "Likely up to", [or_nan(plan.likely_high) for plan in plans], money
        ),
        TableColumn("Gain", gains, change),
        TableColumn("Over", _references(standings), TEXT),
        TableColumn(_ON_AVERAGE, list(map(_gain_on_average, standings)), change),
        TableColumn(_LATER, list(map(_gain_later, standings)), change),
        TableColumn("A year per partner", per_partner, money_format(per_partner)),
        TableColumn("Final staff", [plan.headcount for plan in plans], WHOLE),
        TableColumn("Dismissals", [plan.dismissed for plan in plans], WHOLE),
        TableColumn("Main cause", list(map(_cause, standings)), TEXT),
        TableColumn("What it changes", list(map(_changes, standings)), TEXT),
    ]


def _references(standings: Sequence[Standing]) -> list[str]:
    """Return what each plan is set against, or only blanks if that is always Base."""
    names = []
    for standing in standings:
        if standing.result.has_plan and standing.reference:
            names.append(standing.reference)
        else:
            names.append("")
    if set(names) <= {BASE, ""}:
        return [""] * len(names)
    return names


def _gain_on_average(standing: Standing) -> float:
    """Return the second gain that only staffing levels get."""
    difference = standing.difference
    if difference and difference.has_staffing_levels:
        return difference.on_average
    return math.nan


def _gain_later(standing: Standing) -> float:
    """Return the part of the gain that isn't profit, where the gain counts it."""
    difference = standing.difference
    if difference and difference.is_reordered:
        return difference.later
    return math.nan


def _cause(standing: Standing) -> str:
    """Say why a scenario has no current plan, or else what to make of its gain."""
    if standing.result.stale:
        return "Out of date"
    if not standing.result.has_plan:
        return STATUS_LABELS[standing.result.solution.status]
    if caveat := _caveat(standing):
        return caveat.value
    return main_cause(standing.difference) if standing.difference else ""


def _caveat(standing: Standing) -> Caveat | None:
    """Return the first caveat that applies to a current plan's gain, if any does."""
    difference = standing.difference
    if difference is None or standing.result.stale:
        return None
    if not difference.is_like_for_like:
        return Caveat.NOT_LIKE_FOR_LIKE
    if standing.breaks_limits:
        return Caveat.BREAKS_LIMITS
    if difference.escapes_limits and difference.worth >= 0:
        return Caveat.ESCAPES_LIMITS
    if difference.is_tie:
        return Caveat.WITHIN_GAP if difference.is_within_gap else Caveat.TIE
    if difference.is_reordered and difference.profit * difference.worth < 0:
        return Caveat.LOSES_LATER if difference.worth < 0 else Caveat.GAINS_LATER
    return None


def _changes(standing: Standing) -> str:
    return "The input as typed" if standing.name == BASE else standing.result.changes
