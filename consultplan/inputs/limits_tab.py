"""The Limits tab, and scenarios' changes to it. Here a blank key means the sum, and every row holds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .. import schema
from ..errors import Problems
from ..model.limits import Limit, LimitKind
from ..schema import Column
from .resolve import Resolver, TypedValue
from .scenarios import Change
from .structure import Slice

TypedLimits = dict[
    tuple[Column, Slice], list[TypedValue]
]  # by kind and slice, one year each


def typed_limits(
    entries: dict[Column, list[TypedValue]], years: tuple[int, ...]
) -> TypedLimits:
    typed: TypedLimits = {}
    for kind, of_kind in entries.items():
        for entry in of_kind:
            for part in _each_year(entry.part, years):
                typed.setdefault((kind, part), []).append(entry)
    return typed


def changed_limits(
    typed: TypedLimits,
    changes: Sequence[Change],
    years: tuple[int, ...],
    problems: Problems,
) -> TypedLimits:
    """Set replaces the limit on the same slice, or adds one. Multiply scales those that match its keys."""
    typed = dict(typed)
    set_by: dict[tuple[Column, Slice], Change] = {}
    for change in sorted(
        (one for one in changes if not one.multiplies),
        key=lambda one: one.part.specificity,
    ):
        for part in _each_year(change.part, years):
            other = set_by.get((change.parameter, part), change)
            if other.part == change.part and other.value != change.value:
                problems.error(
                    change.cell,
                    f"{other.cell} sets this limit to something else. Keep one.",
                )
            set_by[change.parameter, part] = change
            typed[change.parameter, part] = [
                TypedValue(float(change.value), part, change.cell)
            ]
    for change in (one for one in changes if one.multiplies):
        if float(change.value) < 0:
            problems.error(
                change.cell,
                f"This makes {change.parameter} negative. Type a factor of 0 or more.",
            )
        for kind, part in typed:
            if kind == change.parameter and all(
                a in (None, b) for a, b in zip(change.part, part, strict=True)
            ):
                typed[kind, part] = [
                    TypedValue(one.value * float(change.value), part, change.cell)
                    for one in typed[kind, part]
                ]
    return typed


def limit_of(kind: Column, entry: TypedValue, resolver: Resolver) -> Limit:
    """For an entry of one year."""
    structure, (value, part, cell) = resolver.structure, entry
    return Limit(
        LimitKind(kind.name),
        tuple(structure.practices_in(part)),
        tuple(structure.grades_in(part)),
        resolver.years.index(part.year),
        value,
        part._replace(year=None).words("the whole firm"),
        f"{cell.sheet}, row {cell.row + 1}, cell {cell.cell}",
    )


def limits_from(
    typed: TypedLimits, resolver: Resolver, look_ahead: int
) -> tuple[Limit, ...]:
    limits = []
    for (kind, part), entries in typed.items():
        tightest = (max if LimitKind(kind.name).is_minimum else min)(
            entries, key=lambda entry: entry.value
        )
        limit = limit_of(kind, tightest._replace(part=part), resolver)
        if kind is schema.MAX_HIRING_CHANGE:
            limits += [limit, replace(limit, on_falls=True)] if limit.year else []
        else:
            repeats = look_ahead if part.year == resolver.years[-1] else 0
            limits += [
                replace(limit, year=limit.year + later) for later in range(repeats + 1)
            ]
    return tuple(
        sorted(
            limits,
            key=lambda one: (
                one.kind,
                one.grades,
                one.practices,
                one.year,
                one.scope,
                one.on_falls,
            ),
        )
    )


def _each_year(part: Slice, years: tuple[int, ...]) -> list[Slice]:
    return [part._replace(year=year) for year in years if part.year in (None, year)]
