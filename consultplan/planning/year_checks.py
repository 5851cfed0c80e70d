"""What can go wrong between one year's round of planning and the next."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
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
from .edits import Typed, typed_in
from .memory import Forecast, Memory

_YEAR = re.compile(r"\b\d{4}$")


def doubts_about_the_year(inputs: Inputs, memory: Memory) -> Iterator[Problem]:
    base = inputs.scenarios[schema.BASE]
    first, adopted = base.firm.years[0], memory.adopted_before(inputs)
    if adopted and adopted[-1].has_the_staff_of(base.firm):
        text = f"Staff is still last year's: the same as at the start of {adopted[-1].year}. Import or type today's."
        yield Problem(Severity.WARNING, inputs.tables[schema.STAFF].where, text)
    if memory.lost:
        yield Problem(
            Severity.WARNING,
            Address(ADOPTED_SHEET),
            f"The plan adopted for {', '.join(memory.lost)} is damaged or has been deleted. Copy the {ADOPTED_SHEET} "
            "sheet back from a backup beside this file, or from an earlier version of it.",
        )
    yield from values_run_out(inputs, memory)
    if adopted:
        yield from _retyped_amounts(inputs, adopted[-1])
        yield from _practices_gone(inputs, adopted[-1])
    if (before := memory.forecast) and has_lost_growth(inputs, before):
        yield Problem(
            Severity.WARNING,
            inputs.settings.cells[schema.FIRST_YEAR],
            f"First year has moved from {before.first_year} to {first} with the same Demand, so the growth "
            "in between is "
            f"lost. If the typed amounts are still those of {before.first_year - 1}, type that as Base year. "
            f"If they are those of {first - 1}, type that.",
        )


def values_run_out(inputs: Inputs, memory: Memory) -> Iterator[Problem]:
    """Those that were typed year by year up to the end of an earlier plan."""
    last, warned = inputs.settings.years[-1], {one.where for one in inputs.problems}
    ends = {one.result.years[-1] for one in memory.adopted_before(inputs)} - {last}
    for name, entries in inputs.builder.entries.items():
        by_place: dict[Slice, dict[int, Address]] = defaultdict(dict)
        for entry in (
            one
            for one in entries
            if one.part.year and name not in (schema.JOINING, schema.LEAVING)
        ):
            by_place[entry.part._replace(year=None)][entry.part.year or 0] = entry.cell
        ended = [
            (max(cells), cells[max(cells)])
            for cells in by_place.values()
            if max(cells) - 1 in cells
        ]
        for year, cell in [
            one for one in ended if one[0] in ends and one[1] not in warned
        ][:1]:
            yield Problem(
                Severity.WARNING,
                cell,
                f"{name} is typed year by year, and stops at {year}. Add rows up to {last}.",
            )


def amounts_in(typed: Typed) -> dict[str, str]:
    """Those that are for each year, and grow from Base year."""
    return {
        what: value
        for what, (value, _) in typed.items()
        if what.startswith(tuple(column.name for column in GROWS_BY))
        and not _YEAR.search(what)
    }


def _retyped_amounts(inputs: Inputs, adopted: Adopted) -> Iterator[Problem]:
    settings = inputs.settings
    if not settings.base_year == adopted.base_year < adopted.year:
        return
    draft, typed = inputs.scenarios[schema.BASE].draft, typed_in(inputs)
    # An import writes in Base year's money.
    ours = {
        str(one.row.cell(one.column))
        for kind in NOTE_KINDS
        for one in assumptions_in(inputs.tables, kind)
    }
    for name, growth in GROWS_BY.items():
        before = {
            what: value
            for what, value in adopted.amounts.items()
            if what.startswith(name.name) and what in typed
        }
        changed = [
            what
            for what, value in before.items()
            if typed[what][0] != value and typed[what][1] not in ours
        ]
        if (
            changed
            and 2 * len(changed) >= len(before)
            and draft
            and draft.parameters[growth].values.any()
        ):
            yield Problem(
                Severity.WARNING,
                settings.cells[schema.BASE_YEAR],
                f"{name} has been retyped ({typed[changed[0]][1]}), and Base year is still {settings.base_year}, so "
                f"growth since then comes on top. If you typed {adopted.year}'s amounts, set Base year to that, and "
                "bring the other incomes, prices and costs up to date too.",
            )


def _practices_gone(inputs: Inputs, adopted: Adopted) -> Iterator[Problem]:
    def names(practices: Iterable[object]) -> dict[str, str]:
        return {key(str(one)): str(one) for one in practices}

    then, now = (
        names(adopted.result.practices),
        names(inputs.builder.structure.practices),
    )
    if gone := [name for one, name in then.items() if one not in now]:
        new = [name for one, name in now.items() if one not in then]
        renamed = (
            f" If it is now {' or '.join(new[:3])}, the two can't be matched."
            * bool(new)
        )
        text = f"The plan adopted for {adopted.year} has {', '.join(gone[:3])}, and Staff hasn't.{renamed}"
        where = inputs.tables[schema.STAFF].where
        yield Problem(
            Severity.WARNING,
            where,
            f"{text} Plan against actual counts it only in the sums by grade.",
        )


def has_lost_growth(inputs: Inputs, before: Forecast) -> bool:
    base, now = inputs.scenarios[schema.BASE], forecast_of(inputs)
    grows = base.draft is not None and any(
        base.draft.parameters[name].values.any() for name in GROWTHS
    )
    is_same = now.first_year > before.first_year and math.isclose(
        now.income, before.income, rel_tol=1e-3
    )
    return grows and is_same and not inputs.settings.number(schema.BASE_YEAR)


def forecast_of(inputs: Inputs) -> Forecast:
    firm = inputs.scenarios[schema.BASE].firm
    return Forecast(firm.years[0], float((firm.max_hours * firm.price)[:, :, 0].sum()))


def with_doubts(inputs: Inputs, memory: Memory) -> Inputs:
    return replace(
        inputs, problems=(*doubts_about_the_year(inputs, memory), *inputs.problems)
    )
