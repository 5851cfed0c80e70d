"""The page that sets each scenario against its parent: what the firm could choose, and what could happen to it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pandas as pd

from ...inputs.loading import Inputs
from ...report.blocks import Block, Charts, Entry, Page, Table, Text, Tone
from ...report.formats import TEXT, WHOLE, Format, in_currency, money_format
from ...results.freshness import OutOfDate
from ...results.named_figures import RANGE
from ...results.solved_scenario import SolvedScenario
from ...schema import BASE
from ...solving import Status
from ..scenario.cautions import doubts
from ..wording import LIKELY_RANGE, STATUS_LABELS, counted
from . import verdicts
from .compare_charts import compare_charts
from .comparison import BOTH, CHOICE, EVENT, METHOD, compare, reference_of

_PEOPLE = {"headcount": "Final staff", "dismissed": "Dismissals"}
_TITLES = {
    CHOICE: "What the firm could choose",
    EVENT: "What could happen to it",
    BOTH: "Scenarios that change both",
    METHOD: "The same firm, counted or searched another way",
}
_HIDDEN, _ON_AVERAGE = "Of which later", "Gain on average"
_MIXED = "To see what a choice itself costs, give it a scenario of its own that is Based on the one with the event."


def compare_page(
    inputs: Inputs, results: Sequence[SolvedScenario], byline: str
) -> Page:
    currency, by_name = inputs.currency, {result.name: result for result in results}
    frame = compare(results, inputs.scenarios).sort_values(
        "worth", ascending=False, kind="stable"
    )
    blocks: list[Block] = [*verdicts.verdicts(inputs, by_name, frame), *doubts(inputs)]
    if unsolved := [name for name in inputs.scenarios if name not in by_name]:
        names = ", ".join(unsolved[:5]) + (", …" if len(unsolved) > 5 else "")
        blocks.append(
            Text(
                f"{counted(len(unsolved), 'scenario')} not solved yet: {names}.",
                Tone.QUIET,
            )
        )
    blocks.append(table := _table(inputs, by_name, frame))
    blocks += [
        Text(f"{one.name}: {' '.join(one.solution.texts)}", Tone.ALERT)
        for one in results
        if not one.has_plan
    ]
    if len(frame):
        blocks.append(Text(_notes(table), Tone.QUIET))
        if len(frame) > 1:
            positions = {
                name: position for position, name in enumerate(inputs.scenarios)
            }
            blocks.append(Charts(compare_charts(results, frame, positions, currency)))
        blocks.append(
            Text(
                _search_in_a_line([by_name[name] for name in frame.index]),
                Tone.QUIET,
                sheet_only=True,
            )
        )
    return Page("Compare", byline, blocks, _warning(results))


def _warning(results: Sequence[SolvedScenario]) -> str:
    if any(result.corrected for result in results):
        return OutOfDate.CORRECTED.value
    stale = sum(result.stale for result in results)
    warning = f"Out of date: the inputs of {counted(stale, 'scenario')} changed after solving. Solve all scenarios."
    return warning if stale else ""


def _notes(table: Table) -> str:
    shown, notes = {cell for row in table.rows for cell in row}, [LIKELY_RANGE]
    if _ON_AVERAGE in table.header:
        notes.append(
            f"“{_ON_AVERAGE}” counts them, which is what staffing levels are for."
        )
    if _HIDDEN in table.header:
        notes.append(
            f"“{_HIDDEN}” is what the look-ahead year and the pyramid add, where that changes the order."
        )
    notes += [
        f"“{name}”: {meaning}."
        for name, meaning in verdicts.READINGS.items()
        if name in shown
    ]
    return " ".join([*notes, *([_MIXED] if _TITLES[BOTH] in shown else [])])


def _search_in_a_line(results: Sequence[SolvedScenario]) -> str:
    widest, seconds = (
        max(one.solution.gap or 0 for one in results),
        sum(one.solution.seconds for one in results),
    )
    unproven = [one.name for one in results if one.solution.status != Status.OPTIMAL]
    short = f" Short of the Target gap: {', '.join(unproven)}." if unproven else ""
    return f"On its own terms, no plan can be beaten by more than {widest:.2%}.{short} They took {seconds:.1f} seconds."


def _table(
    inputs: Inputs, by_name: dict[str, SolvedScenario], frame: pd.DataFrame
) -> Table:
    """Base, and then each kind of scenario under its heading, by their gain."""
    ranked = frame.sort_values("difference", ascending=False, kind="stable").index
    order = [*ranked, *(name for name in by_name if name not in frame.index)]
    kinds = {
        name: reference_of(inputs.scenarios[name], inputs.scenarios)[1]
        for name in order
        if name != BASE
    }
    names = sorted(
        order, key=lambda name: -1 if name == BASE else list(_TITLES).index(kinds[name])
    )
    columns = _columns([by_name[name] for name in names], frame)
    rows: list[list[Entry]] = []
    headings, kind = [], None
    for name, *cells in zip(*(values for values, _ in columns.values()), strict=True):
        if kind != (kind := kinds.get(name)):
            headings.append(len(rows))
            rows.append([_TITLES[kinds[name]], *[None] * len(cells)])
        rows.append([name, *cells])
    title, formats = (
        in_currency("All years", inputs.currency),
        [shown for _, shown in columns.values()],
    )
    return Table(
        title,
        list(columns),
        rows,
        formats,
        totals=[0] * (BASE in by_name),
        headings=headings,
        unprinted=1,
    )


def _columns(
    results: list[SolvedScenario], frame: pd.DataFrame
) -> dict[str, tuple[list[Any], Format]]:
    """Those that any scenario has something in."""
    rows = frame.reindex([one.name for one in results])
    rows = rows.reindex(
        columns=[
            *dict.fromkeys([*rows.columns, *RANGE, "profit_per_partner", *_PEOPLE])
        ]
    )
    money, change = (
        money_format(frame["profit"].tolist()),
        money_format(rows["difference"].tolist(), signed=True),
    )
    references = rows["reference"].where(rows["reference"] != BASE).fillna("")
    columns: dict[str, tuple[Any, Format]] = {
        "Scenario": ([one.name for one in results], TEXT),
        "Profit": (rows["profit"], money),
        "Likely from": (rows["likely_low"], money),
        "Likely up to": (rows["likely_high"], money),
        "Gain": (rows["difference"], change),
        "Over": (rows["reference"].fillna("") if references.any() else [], TEXT),
        _ON_AVERAGE: (rows["d_likely_mean"].where(rows["restaffs"].eq(True)), change),
        _HIDDEN: (
            (rows["d_worth"] - rows["d_profit"]).where(rows["reordered"].eq(True)),
            change,
        ),
        "A year per partner": (
            rows["profit_per_partner"],
            money_format(rows["profit_per_partner"].tolist()),
        ),
        **{label: (rows[name], WHOLE) for name, label in _PEOPLE.items()},
        "Main cause": (
            [_state(one) or verdicts.reading(frame, one.name) for one in results],
            TEXT,
        ),
        "What it changes": (
            [
                "The input as typed" if one.name == BASE else one.changes
                for one in results
            ],
            TEXT,
        ),
    }
    return {
        label: (list(cells), shown)
        for label, (cells, shown) in columns.items()
        if label == "Scenario" or any(cell == cell and cell != "" for cell in cells)
    }


def _state(result: SolvedScenario) -> str:
    """Where it has no current plan."""
    return (
        "Out of date"
        if result.stale
        else ""
        if result.has_plan
        else STATUS_LABELS[result.solution.status]
    )
