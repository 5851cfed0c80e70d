"""This module turns the Limits tab, and scenarios' changes to it, into limits.

Unlike on most tabs, a blank key means the sum, and every row holds.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..errors import Problems
from ..model.limits import Limit, LimitKind
from ..schema import Column
from .resolve import Resolver, TypedValue
from .scenarios import Change
from .structure import Slice

# The values that are typed for each column and slice. Every slice is of one year.
TypedLimits = dict[tuple[Column, Slice], list[TypedValue]]


def typed_limits(
    entries: dict[Column, list[TypedValue]], years: tuple[int, ...]
) -> TypedLimits:
    """Return the entries of the tab's columns, each under every year that it is for."""
    typed: TypedLimits = {}
    for column, column_entries in entries.items():
        for entry in column_entries:
            for part in entry.part.year_by_year(years):
                typed.setdefault((column, part), []).append(entry)
    return typed


def changed_limits(
    typed: TypedLimits,
    changes: Sequence[Change],
    *,
    years: tuple[int, ...],
    problems: Problems,
) -> TypedLimits:
    """Return the limits after one generation's changes.

    Set replaces the limit on the same slice, or adds one. Multiply then scales those
    that match its keys.
    """
    changed = typed | _set_limits(changes, years, problems)
    for change in changes:
        if change.multiplies:
            _multiply_limits(changed, change, problems)
    return changed


def _set_limits(
    changes: Sequence[Change], years: tuple[int, ...], problems: Problems
) -> TypedLimits:
    """Return the limits that are set. A row with a year wins over one without."""
    sets = [change for change in changes if not change.multiplies]
    sets.sort(key=lambda change: change.part.specificity)
    limits: TypedLimits = {}
    set_by: dict[tuple[Column, Slice], Change] = {}
    for change in sets:
        for part in change.part.year_by_year(years):
            limit = (change.parameter, part)
            other = set_by.get(limit, change)
            if other.part == change.part and other.value != change.value:
                problems.error(
                    change.cell,
                    f"{other.cell} sets this limit to something else. Keep one.",
                )
            set_by[limit] = change
            limits[limit] = [TypedValue(float(change.value), part, change.cell)]
    return limits


def _multiply_limits(limits: TypedLimits, change: Change, problems: Problems) -> None:
    """Scale, in place, the limits that match a change's keys."""
    factor = float(change.value)
    if factor < 0:
        problems.error(
            change.cell,
            f"This makes {change.parameter.name} negative. Type a factor of 0 or more.",
        )
    for (column, part), entries in limits.items():
        if column is change.parameter and _lies_within(part, change.part):
            limits[column, part] = [
                TypedValue(entry.value * factor, part, change.cell) for entry in entries
            ]


def _lies_within(part: Slice, whole: Slice) -> bool:
    pairs = zip(part, whole, strict=True)
    return all(wanted in (None, name) for name, wanted in pairs)


def limit_of(column: Column, entry: TypedValue, resolver: Resolver) -> Limit:
    """Return the model's limit for an entry of one year, on Limits or on Own plan."""
    value, part, cell = entry
    return Limit(
        kind=LimitKind(column.name),
        practices=tuple(resolver.structure.practices_in(part)),
        grades=tuple(resolver.structure.grades_in(part)),
        year=resolver.years.index(part.year),
        amount=value,
        scope=part._replace(year=None).words("the whole firm"),
        source=f"{cell.sheet}, row {cell.row + 1}, cell {cell.cell}",
    )


def limits_from(
    typed: TypedLimits, resolver: Resolver, look_ahead: int
) -> tuple[Limit, ...]:
    """Return the tightest limit of each column and slice, in an order that is fixed.

    Those of the last year hold in the `look_ahead` years after it too, except for a
    hiring change.
    """
    limits = []
    for (column, part), entries in typed.items():
        kind = LimitKind(column.name)
        tightest_of = max if kind.is_minimum else min
        tightest = tightest_of(entries, key=lambda entry: entry.value)
        limit = limit_of(column, tightest._replace(part=part), resolver)
        if kind is LimitKind.MAX_HIRING_CHANGE:
            # The first year has none before it to be compared with.
            if limit.year > 0:
                limits += [limit, replace(limit, on_falls=True)]
            continue
        limits.append(limit)
        if part.year == resolver.years[-1]:
            for later in range(1, look_ahead + 1):
                limits.append(replace(limit, year=limit.year + later))
    return tuple(sorted(limits, key=_sort_key))


def _sort_key(limit: Limit) -> tuple[object, ...]:
    return (
        limit.kind,
        limit.grades,
        limit.practices,
        limit.year,
        limit.scope,
        limit.on_falls,
    )
