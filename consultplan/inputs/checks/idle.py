"""Typed values that change no plan, and growth that is counted twice."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ... import schema
from ...errors import Address, Problems
from ...model.limits import LimitKind
from ...model.moves import MOVED_IN, PROMOTED_IN
from ...schema import Column
from ..assumptions import IMPORTED, assumptions_in
from ..firms import Draft, FirmBuilder
from ..growth import GROWS_BY
from ..resolve import TypedValue
from .case import Case

Where = Callable[[Draft], NDArray[np.bool_] | bool]


def _above_zero(name: Column) -> Where:
    return lambda draft: bool(draft.parameters[name].values.any())


def _is_not_the_top(draft: Draft) -> NDArray[np.bool_]:
    return np.asarray(
        np.arange(len(draft.firm.grades))[:, None] < len(draft.firm.grades) - 1
    )


# The places where a value counts, and why it otherwise doesn't. Any other counts wherever it applies.
_COUNTS: dict[Column, tuple[Where, str]] = {
    schema.OVERTIME_COST: (
        _above_zero(schema.MAX_OVERTIME),
        "no Max overtime on Rates allows any",
    ),
    schema.SUBCONTRACTOR_COST: (
        _above_zero(schema.MAX_SUBCONTRACTED),
        "no Max subcontracted on Rates allows any",
    ),
    schema.MAX_SHORT: (
        lambda draft: draft.firm.whole_teams,
        "Work sold on Settings is By grade",
    ),
    schema.TRANSFER_COST: (
        lambda draft: bool(draft.firm.pool.any()),
        "Transfers on Settings is None",
    ),
    schema.PROMOTION_ELIGIBILITY: (
        _is_not_the_top,
        "this is the top grade: it is the share that is ready for the next one",
    ),
}
_ITS_PLACES_ARE_TAKEN = "rows with more keys set all its places"


def warn_of_idle_values(
    drafts: Sequence[Draft], builder: FirmBuilder, problems: Problems
) -> None:
    """`drafts` are Base's and then the scenarios': a value may be typed for a scenario's sake."""
    warned, years = {problem.where for problem in problems}, builder.settings.years
    # An import writes a grade's figure beside its practices', for any practice that comes later.
    warned |= {
        one.row.cell(one.column) for one in assumptions_in(builder.tables, IMPORTED)
    }
    for name, entries in builder.entries.items():
        due = [
            one
            for one in entries
            if one.value and one.part.year in (None, *years) and one.cell not in warned
        ]
        if not due or schema.PARAMETERS[name].adds_up:
            continue
        if name in schema.LIMITS.values:
            idle = {
                one.cell: why
                for one in due
                if (why := _why_no_limit(name, one, drafts))
            }
        else:
            idle = _idle_cells(name, due, drafts)
        for cell, why in list(idle.items())[:1]:
            more = (
                f" The same goes for {len(idle) - 1} more in this column."
                if len(idle) > 1
                else ""
            )
            problems.warn(cell, f"This {name} has no effect, as {why}.{more}")


def _idle_cells(
    name: Column, entries: Sequence[TypedValue], drafts: Sequence[Draft]
) -> dict[Address, str]:
    where, why = _COUNTS.get(name, (lambda _: True, ""))
    if (
        name == schema.PRICE_PER_HOUR
    ):  # it counts through the Bill rates that fall back on it
        why = "every grade there has a Bill rate on Rates"
    applied, idle = _cells_in(drafts[0], name, True), {one.cell: one for one in entries}
    # Two rows that agree are both harmless, whichever of them is taken.
    values = {entry.value for entry in entries if entry.cell in applied}
    for draft in drafts:
        used = _cells_in(
            draft,
            schema.BILL_RATE if name == schema.PRICE_PER_HOUR else name,
            where(draft),
        )
        idle = {
            cell: one
            for cell, one in idle.items()
            if cell not in used and (cell in applied or one.value not in values)
        }
        if not idle:
            break
    return {cell: why if cell in applied else _ITS_PLACES_ARE_TAKEN for cell in idle}


def _cells_in(
    draft: Draft, name: Column, where: NDArray[np.bool_] | bool
) -> set[Address]:
    resolved = draft.parameters[name]
    return {
        resolved.cells[source]
        for source in np.unique(resolved.source[resolved.typed & where]).tolist()
    }


def _why_no_limit(kind: Column, entry: TypedValue, drafts: Sequence[Draft]) -> str:
    firm, move = drafts[0].firm, LimitKind(kind.name).move
    if (
        move == PROMOTED_IN
        and entry.part.grade == firm.grades[0]
        and not LimitKind(kind.name).is_minimum
    ):
        return f"it counts promotions into a grade, and nobody is promoted into {firm.grades[0]}. Name the grade above"
    if move == MOVED_IN and not any(draft.firm.pool.any() for draft in drafts):
        return "Transfers on Settings is None"
    if (
        kind is schema.MAX_HIRING_CHANGE
        and (entry.part.year or firm.shown.years[-1]) == firm.years[0]
    ):
        return "the first year has none before it to be compared with"
    return ""


def warn_of_double_growth(case: Case) -> None:
    """Amounts that are typed for each year, and already rise at about the rate that is put on top of them."""
    for name, growth in GROWS_BY.items():
        amounts, rates = case.draft.parameters[name], case.draft.parameters[growth]
        steps = (
            np.diff(amounts.values)
            / np.where(amounts.values > 0, amounts.values, np.inf)[:, :, :-1]
        )
        shares = steps / np.where(rates.values != 0, rates.values, np.inf)[:, :, 1:]
        is_twice = ((shares > 0.3) & (shares < 3)).all(axis=2, keepdims=True) & (
            steps.shape[2] > 0
        )
        is_typed_here = np.array(
            [cell.sheet != schema.SCENARIOS.name for cell in rates.cells]
        )[rates.source[:, :, -1:]]
        for (p, g, _), words in case.faults(is_twice & is_typed_here, by_axis=2):
            case.problems.warn(
                case.cell(growth, (p, g, steps.shape[2])),
                f"{name} for {words} is typed by year and already changes ({case.cell(name, (p, g, 1))}), and "
                f"{growth} comes on top of that. Clear one of them, or it is counted twice.",
            )


def warn_of_staff_without_work(case: Case) -> None:
    typed = case.draft.parameters[schema.SHARE].typed
    lacks = (
        typed.any(axis=1, keepdims=True) & ~typed & (case.firm.opening > 0)[:, :, None]
    )
    for p, g in np.argwhere(lacks.any(axis=2))[:20]:
        t = int(lacks[p, g].argmax())
        case.problems.warn(
            case.cell(schema.SHARE, (p, int(typed[p, :, t].argmax()), t)),
            f"The team mix of {case.firm.practices[p]} has no row for {case.firm.grades[g]}, so its "
            f"{case.firm.opening[p, g]:g} there have no work. Add their Share: 0 if that is so.",
        )
