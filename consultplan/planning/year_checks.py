"""What can go wrong between one year's round of planning and the next."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from .. import schema
from ..errors import Address, Problem, Severity
from ..inputs.assumptions import NOTE_KINDS, assumptions_in
from ..inputs.files.sources import ADOPTED_SHEET
from ..inputs.growth import GROWS_BY, GROWTHS
from ..inputs.loading import Inputs
from ..inputs.names import key
from ..inputs.structure import Slice
from ..results.adopted import Adopted
from ..results.edits import Typed, is_for_each_year, typed_in
from ..results.memory import Forecast, Memory
from ..schema import Column

_MOST_NAMED = 3  # practices


def with_doubts(inputs: Inputs, memory: Memory) -> Inputs:
    """Return the inputs with the warnings that only the workbook's memory can give."""
    doubts = _doubts_about_the_year(inputs, memory)
    return replace(inputs, problems=(*doubts, *inputs.problems))


def _doubts_about_the_year(inputs: Inputs, memory: Memory) -> Iterator[Problem]:
    adopted = memory.adopted_before(inputs)
    if adopted:
        yield from _staff_not_renewed(inputs, adopted[-1])
    yield from _plans_lost(memory)
    yield from values_run_out(inputs, memory)
    if adopted:
        yield from _retyped_amounts(inputs, adopted[-1])
        yield from _practices_gone(inputs, adopted[-1])
    if memory.forecast:
        yield from _growth_lost(inputs, memory.forecast)


def _warning(where: Address, text: str) -> Problem:
    return Problem(Severity.WARNING, where, text)


def _staff_not_renewed(inputs: Inputs, adopted: Adopted) -> Iterator[Problem]:
    if adopted.has_the_staff_of(inputs.scenarios[schema.BASE].firm):
        yield _warning(
            inputs.tables[schema.STAFF].where,
            f"Staff is still last year's: the same as at the start of {adopted.year}. "
            "Import or type today's.",
        )


def _plans_lost(memory: Memory) -> Iterator[Problem]:
    if memory.lost:
        yield _warning(
            Address(ADOPTED_SHEET),
            f"The plan adopted for {', '.join(memory.lost)} is damaged or has been "
            f"deleted. Copy the {ADOPTED_SHEET} sheet back from a backup beside this "
            "file, or from an earlier version of it.",
        )


def values_run_out(inputs: Inputs, memory: Memory) -> Iterator[Problem]:
    """Warn of values that were typed year by year up to the end of an earlier plan."""
    last_year = inputs.settings.years[-1]
    earlier_ends = {plan.result.years[-1] for plan in memory.adopted_before(inputs)}
    earlier_ends.discard(last_year)
    already_named = {problem.where for problem in inputs.problems}
    for column in inputs.builder.entries:
        if column in (schema.JOINING, schema.LEAVING):
            continue
        for year, cell in _ends_of_yearly_rows(inputs, column):
            if year in earlier_ends and cell not in already_named:
                yield _warning(
                    cell,
                    f"{column.name} is typed year by year, and stops at {year}. "
                    f"Add rows up to {last_year}.",
                )
                break


def _ends_of_yearly_rows(
    inputs: Inputs, column: Column
) -> Iterator[tuple[int, Address]]:
    """Yield the last year and its cell, for each place that is typed year by year."""
    by_place: dict[Slice, dict[int, Address]] = defaultdict(dict)
    for entry in inputs.builder.entries[column]:
        if entry.part.year:
            place = entry.part._replace(year=None)
            by_place[place][entry.part.year] = entry.cell
    for cells in by_place.values():
        last_year = max(cells)
        if last_year - 1 in cells:
            yield last_year, cells[last_year]


def amounts_in(typed: Typed) -> dict[str, str]:
    """Return the amounts that are typed for each year, and so grow from Base year."""
    amounts = {}
    for label, entry in typed.items():
        if any(is_for_each_year(label, column) for column in GROWS_BY):
            amounts[label] = entry.value
    return amounts


def _retyped_amounts(inputs: Inputs, adopted: Adopted) -> Iterator[Problem]:
    """Warn where most amounts of a kind were retyped, and Base year was not."""
    base_year = inputs.settings.base_year
    if base_year != adopted.base_year or base_year >= adopted.year:
        return
    typed = typed_in(inputs)
    imported = _imported_cells(inputs)  # an import writes in Base year's money
    for column, growth in GROWS_BY.items():
        labels = [label for label in adopted.amounts if label in typed]
        labels = [label for label in labels if is_for_each_year(label, column)]
        retyped = []
        for label in labels:
            value, cell = typed[label]
            if value != adopted.amounts[label] and cell not in imported:
                retyped.append(cell)
        if retyped and 2 * len(retyped) >= len(labels) and _base_has(inputs, growth):
            yield _warning(
                inputs.settings.cells[schema.BASE_YEAR],
                f"{column.name} has been retyped ({retyped[0]}), and Base year is "
                f"still {base_year}, so growth since then comes on top. If you typed "
                f"{adopted.year}'s amounts, set Base year to that, and bring the other "
                "incomes, prices and costs up to date too.",
            )


def _imported_cells(inputs: Inputs) -> set[str]:
    cells = set()
    for kind in NOTE_KINDS:
        for value in assumptions_in(inputs.tables, kind):
            cells.add(str(value.row.cell(value.column)))
    return cells


def _base_has(inputs: Inputs, growth: Column) -> bool:
    draft = inputs.scenarios[schema.BASE].draft
    return draft is not None and bool(draft.parameters[growth].values.any())


def _practices_gone(inputs: Inputs, adopted: Adopted) -> Iterator[Problem]:
    then = {key(name): name for name in map(str, adopted.result.practices)}
    now = {key(name): name for name in map(str, inputs.builder.structure.practices)}
    gone = [name for matched_as, name in then.items() if matched_as not in now]
    new = [name for matched_as, name in now.items() if matched_as not in then]
    if not gone:
        return
    names = ", ".join(gone[:_MOST_NAMED])
    text = f"The plan adopted for {adopted.year} has {names}, and Staff hasn't."
    if new:
        new_names = " or ".join(new[:_MOST_NAMED])
        text += f" If it is now {new_names}, the two can't be matched."
    text += " Plan against actual counts it only in the sums by grade."
    yield _warning(inputs.tables[schema.STAFF].where, text)


def _growth_lost(inputs: Inputs, before: Forecast) -> Iterator[Problem]:
    if _has_lost_growth(inputs, before):
        first_year = inputs.settings.years[0]
        yield _warning(
            inputs.settings.cells[schema.FIRST_YEAR],
            f"First year has moved from {before.first_year} to {first_year} with the "
            "same Demand, so the growth in between is lost. If the typed amounts are "
            f"still those of {before.first_year - 1}, type that as Base year. "
            f"If they are those of {first_year - 1}, type that.",
        )


def _has_lost_growth(inputs: Inputs, before: Forecast) -> bool:
    """Tell whether First year was moved on by hand, with the same first income."""
    if inputs.settings.number(schema.BASE_YEAR):
        return False
    if not any(_base_has(inputs, growth) for growth in GROWTHS):
        return False
    now = _forecast_of(inputs)
    has_the_same_income = math.isclose(now.income, before.income, rel_tol=1e-3)
    return now.first_year > before.first_year and has_the_same_income


def forecast_to_keep(inputs: Inputs, memory: Memory) -> Forecast:
    """Return today's forecast, or the old one for as long as it gives a warning."""
    if memory.forecast and _has_lost_growth(inputs, memory.forecast):
        return memory.forecast
    return _forecast_of(inputs)


def _forecast_of(inputs: Inputs) -> Forecast:
    firm = inputs.scenarios[schema.BASE].firm
    most_income = (firm.max_hours * firm.price)[:, :, 0].sum()
    return Forecast(firm.years[0], float(most_income))
