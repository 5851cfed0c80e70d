"""This module warns of typed values that change no plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import schema
from ...errors import Address, Problems
from ...model.limits import LimitKind
from ...model.moves import MOVED_IN, PROMOTED_IN
from ...schema import Column
from ..assumptions import IMPORTED, assumptions_in
from ..firms import Draft, FirmBuilder
from ..resolve import TypedValue
from .case import Mask

# Each of these ends the sentence "This value has no effect, as ...".
_OVERRULED = "rows with more keys set all its places"
_NO_TRANSFERS = "Transfers on Settings is None"
_WHY_IT_MAY_NOT_COUNT = {
    schema.OVERTIME_COST: "no Max overtime on Rates allows any",
    schema.SUBCONTRACTOR_COST: "no Max subcontracted on Rates allows any",
    schema.MAX_SHORT: "Work sold on Settings is By grade",
    schema.TRANSFER_COST: _NO_TRANSFERS,
    schema.PROMOTION_ELIGIBILITY: (
        "this is the top grade: it is the share that is ready for the next one"
    ),
    schema.PRICE_PER_HOUR: "every grade there has a Bill rate on Rates",
}


def warn_of_idle_values(
    drafts: Sequence[Draft], builder: FirmBuilder, problems: Problems
) -> None:
    """Warn, once in a column, of values that have no effect in any of these drafts.

    `drafts` are Base's and then the scenarios', as a value may be typed for the sake of
    a scenario.
    """
    excused = {problem.where for problem in problems}
    # An import writes a grade's figure beside those of its practices, for any practice
    # that comes later.
    for imported in assumptions_in(builder.tables, IMPORTED):
        excused.add(imported.row.cell(imported.column))
    years = (None, *builder.settings.years)

    for parameter, entries in builder.entries.items():
        tab = schema.PARAMETERS[parameter]
        judged = [
            entry
            for entry in entries
            if entry.value and entry.part.year in years and entry.cell not in excused
        ]
        if not judged or tab.adds_up:
            continue
        if tab is schema.LIMITS:
            reasons = _idle_limits(parameter, judged, drafts)
        else:
            reasons = _idle_values(parameter, judged, drafts)
        if reasons:
            _warn_of_the_first(parameter, reasons, problems)


def _warn_of_the_first(
    parameter: Column, reasons: dict[Address, str], problems: Problems
) -> None:
    first, *others = reasons
    text = f"This {parameter} has no effect, as {reasons[first]}."
    if others:
        text += f" The same goes for {len(others)} more in this column."
    problems.warn(first, text)


def _idle_values(
    parameter: Column, entries: Sequence[TypedValue], drafts: Sequence[Draft]
) -> dict[Address, str]:
    """Return the cells of the entries that count in no draft, each with the reason."""
    applied = _cells_behind(drafts[0], parameter)
    applied_values = {entry.value for entry in entries if entry.cell in applied}
    # Two rows that agree are both harmless, whichever of them is taken.
    idle = [
        entry.cell
        for entry in entries
        if entry.cell in applied or entry.value not in applied_values
    ]
    for draft in drafts:
        counted = _cells_that_count(draft, parameter)
        idle = [cell for cell in idle if cell not in counted]
        if not idle:
            break
    reason = _WHY_IT_MAY_NOT_COUNT.get(parameter, "")
    return {cell: reason if cell in applied else _OVERRULED for cell in idle}


def _cells_that_count(draft: Draft, parameter: Column) -> set[Address]:
    """Return those cells of a parameter that have some effect on a draft's plan."""
    if parameter is schema.PRICE_PER_HOUR:
        # It counts through the Bill rates that fall back on it.
        return _cells_behind(draft, schema.BILL_RATE)
    if parameter is schema.PROMOTION_ELIGIBILITY:
        grades = np.arange(len(draft.firm.grades))
        below_the_top = grades[:, None] < grades[-1]
        return _cells_behind(draft, parameter, within=below_the_top)
    if _is_switched_off(draft, parameter):
        return set()
    return _cells_behind(draft, parameter)


def _is_switched_off(draft: Draft, parameter: Column) -> bool:
    """Return whether a parameter belongs to a rule that this draft doesn't use."""
    if parameter is schema.OVERTIME_COST:
        return not draft.parameters[schema.MAX_OVERTIME].values.any()
    if parameter is schema.SUBCONTRACTOR_COST:
        return not draft.parameters[schema.MAX_SUBCONTRACTED].values.any()
    if parameter is schema.MAX_SHORT:
        return not draft.firm.whole_teams
    if parameter is schema.TRANSFER_COST:
        return not draft.firm.pool.any()
    return False


def _cells_behind(
    draft: Draft, parameter: Column, within: Mask | None = None
) -> set[Address]:
    """Return the cells that set a parameter anywhere, or within some places."""
    resolved = draft.parameters[parameter]
    places = resolved.typed if within is None else resolved.typed & within
    sources = np.unique(resolved.source[places]).tolist()
    return {resolved.cells[source] for source in sources}


def _idle_limits(
    column: Column, entries: Sequence[TypedValue], drafts: Sequence[Draft]
) -> dict[Address, str]:
    """Return the cells of the limits that can't bind, each with the reason."""
    reasons = {}
    for entry in entries:
        if reason := _why_it_cannot_bind(LimitKind(column.name), entry, drafts):
            reasons[entry.cell] = reason
    return reasons


def _why_it_cannot_bind(
    kind: LimitKind, entry: TypedValue, drafts: Sequence[Draft]
) -> str | None:
    base = drafts[0].firm
    lowest_grade = base.grades[0]
    caps_promotions = kind.move == PROMOTED_IN and not kind.is_minimum
    if caps_promotions and entry.part.grade == lowest_grade:
        return (
            "it counts promotions into a grade, and nobody is promoted into "
            f"{lowest_grade}. Name the grade above"
        )
    if kind.move == MOVED_IN and not any(draft.firm.pool.any() for draft in drafts):
        return _NO_TRANSFERS
    if kind is LimitKind.MAX_HIRING_CHANGE:
        its_last_year = entry.part.year or base.shown.years[-1]
        if its_last_year == base.years[0]:
            return "the first year has none before it to be compared with"
    return None
