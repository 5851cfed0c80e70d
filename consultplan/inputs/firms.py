"""Builds a scenario's Firm from the typed tables and the scenario's changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import schema
from ..errors import Address, Problems
from ..model.arrays import Floats, divide
from ..model.firm import Firm, dropping_remainders
from ..schema import PARAMETERS, YEAR
from .limits import TypedLimits, changed_limits, limits_from, typed_limits
from .resolve import Entry, Resolved, Resolver
from .scenarios import Change, by_generation
from .structure import Settings, Structure, check_places, read_staff
from .tables import Tables
from .values import BadValueError, check_range

_ARRAY_TABS = (schema.GRADES, schema.PYRAMID, schema.DEMAND, schema.TEAM_MIX, schema.RATES, schema.COSTS)
_ARRAYS = [name for name, (tab, _) in PARAMETERS.items() if tab in _ARRAY_TABS]
_LIMITS = [column.name for column in schema.LIMITS.values]
_FALLS_BACK_ON = {"Passed-over turnover": "Turnover", "Bill rate": "Price per hour"}
_COSTS = [column.field for column in schema.COSTS.values if column.kind == "money"]

Parameters = dict[str, Resolved]


@dataclass(frozen=True)
class Draft:
    """A firm before it is checked, with the cell behind each of its values."""

    firm: Firm
    settings: Settings
    parameters: Parameters


@dataclass
class FirmBuilder:
    tables: Tables
    structure: Structure
    settings: Settings
    opening: Floats
    entries: dict[str, list[Entry]]
    _by_horizon: dict[tuple[int, ...], tuple[Parameters, TypedLimits]] = field(default_factory=dict)

    @classmethod
    def read(cls, tables: Tables, structure: Structure, settings: Settings, problems: Problems) -> FirmBuilder:
        entries: dict[str, list[Entry]] = {name: [] for name in (*_ARRAYS, *_LIMITS)}
        for table in (tables[tab.name] for tab in (*_ARRAY_TABS, schema.LIMITS)):
            for row in table.rows:
                names = [name for name in row.values if name in entries]
                part = structure.slice_of(row, problems, strict=table.tab is schema.LIMITS) if names else None
                for name in names if part else ():
                    assert part is not None
                    entries[name].append(Entry(row.number(name), part, row.cell(name)))
            outside = [row for row in table.rows if row.values.get(YEAR.name) not in (None, *settings.years)]
            if outside and settings.years:
                years = ", ".join(sorted({f"{row.number(YEAR.name):.0f}" for row in outside}))
                problems.note(outside[0].cell(YEAR.name), f"Rows for {years} are outside the horizon and are ignored.")
        return cls(tables, structure, settings, read_staff(tables[schema.STAFF.name], structure, problems), entries)

    def draft(self, changes: Sequence[Change], problems: Problems) -> Draft:
        settings, generations = self.settings, by_generation(changes)
        for generation in generations:
            settings = _changed_settings(settings, generation, problems)
        check_places(self.structure, settings)
        resolver = Resolver(self.structure, settings.years)
        typed, limits = self._typed(resolver, problems)
        parameters = dict(typed)
        for name in _ARRAYS:
            if name in _FALLS_BACK_ON:
                parameters[name] = parameters[_FALLS_BACK_ON[name]].overlaid(typed[name])
            parameters[name] = _changed(parameters[name], typed[name], name, generations, resolver, problems)
        for generation in generations:
            own = [one for one in generation if one.parameter in _LIMITS]
            limits = changed_limits(limits, own, resolver.years, problems)
        return Draft(self._firm(settings, parameters, resolver, limits), settings, parameters)

    def _typed(self, resolver: Resolver, problems: Problems) -> tuple[Parameters, TypedLimits]:
        if resolver.years not in self._by_horizon:
            parameters = {name: self._resolved(name, resolver, problems) for name in _ARRAYS}
            share = parameters["Share"]
            has_rows = share.typed.any(axis=1, keepdims=True)
            parameters["Share"] = replace(share, values=np.where(has_rows, share.values, self._todays_mix))
            limits = typed_limits({name: self.entries[name] for name in _LIMITS}, resolver.years)
            self._by_horizon[resolver.years] = parameters, limits
        return self._by_horizon[resolver.years]

    @cached_property
    def _todays_mix(self) -> Floats:
        """[practice, grade, 1]: each grade's share of the hours that today's staff have in Base's first year."""
        resolver = Resolver(self.structure, self.settings.years[:1])
        project, absence = (self._resolved(name, resolver, Problems()) for name in ("Project hours", "Absence"))
        hours, staff = project.values * (1 - absence.values), self.opening[:, :, None]
        # Against the practice's most, so that equal hours give exactly the shares of heads. A grade whose hours are
        # missing keeps a share, so that the checks ask for them.
        most = np.where(staff > 0, hours, 0).max(axis=1, keepdims=True)
        weighted = staff * np.where(project.typed, divide(hours, most, 1), 1)
        return divide(weighted, weighted.sum(axis=1, keepdims=True))

    def _resolved(self, name: str, resolver: Resolver, problems: Problems) -> Resolved:
        tab, column = PARAMETERS[name]
        return resolver.resolve(tab, column, self.entries[name], self.tables[tab.name].heading(column), problems)

    def _firm(self, settings: Settings, parameters: Parameters, resolver: Resolver, limits: TypedLimits) -> Firm:
        ahead, grades = int(np.nan_to_num(settings.number("Look ahead"))), len(self.structure.grades)
        arrays: dict[str, Any] = {}
        for name, resolved in parameters.items():
            tab, column = PARAMETERS[name]
            values = _with_the_years_ahead(resolved.values, ahead) if YEAR in tab.keys else resolved.values
            axes = tuple(slice(None) if one in tab.keys else 0 for one in (schema.INDUSTRY, schema.GRADE, YEAR))
            arrays[column.field] = values[axes]
        _apply_growth(arrays)
        held = max(int(settings.number(schema.KNOWN_FROM.name)) - resolver.years[0], 0)
        is_typed = _with_the_years_ahead(parameters["Staffing level"].typed, ahead)
        arrays["staffing_level"] = arrays["staffing_level"] * is_typed
        spreads = tuple(map(settings.number, ("Firm income spread", "Practice income spread")))
        arrays["promotion_eligibility"] = arrays["promotion_eligibility"] * (np.arange(grades)[:, None] < grades - 1)
        whole_people = settings.text("Rounding") == "Whole people"
        return Firm(
            grades=self.structure.grades,
            practices=self.structure.practices,
            years=tuple(range(resolver.years[0], resolver.years[-1] + 1 + ahead)),
            automatic_promotion=settings.text("Promotion policy") == "Automatic",
            flexible_promotion=settings.text("Promotion policy") == "Flexible",
            whole_people=whole_people,
            whole_teams=settings.text("Work sold") == "Whole teams",
            carries_remainders=whole_people and settings.text("Remainders") == "Carried",
            look_ahead=ahead,
            held_years=held,
            spreads=spreads if settings.text("Staff for") == "Chance" else (),
            limits=tuple(one for one in limits_from(limits, resolver, ahead) if one.year >= held),
            opening=self.opening,
            team_share=arrays.pop("share"),
            offsets=dropping_remainders(arrays["price"].shape),
            **arrays,
        )


def _with_the_years_ahead(values: NDArray[Any], ahead: int) -> NDArray[Any]:
    """They repeat the last one."""
    return np.concatenate([values, *[values[:, :, -1:]] * ahead], axis=2)


def _apply_growth(arrays: dict[str, Any]) -> None:
    """Replaces the three growth rates, and the parts of a price, by what they lead to."""
    income, price, cost = (
        np.cumprod(1 + arrays.pop(one), axis=-1) for one in ("growth", "price_growth", "cost_growth")
    )
    for name in ("min_income", "max_income"):
        arrays[name] = arrays[name] * income
    for name in _COSTS:
        arrays[name] = arrays[name] * cost
    arrays["price"] = arrays.pop("bill_rate") * arrays.pop("realisation") * price[:, None, :]
    del arrays["price_per_hour"]


def _changed_settings(base: Settings, changes: Sequence[Change], problems: Problems) -> Settings:
    values, cells = dict(base.values), dict(base.cells)
    set_already: set[str] = set()
    for change in sorted((one for one in changes if one.parameter in values), key=lambda one: one.multiplies):
        name, value = change.parameter, change.value
        if change.multiplies:
            value = float(values[name]) * float(value)
            if not _in_range(value, name, change.cell, problems):
                continue
        elif name in set_already and value != values[name]:
            problems.error(change.cell, f"{cells[name]} sets {name} to something else. Keep one.")
        set_already.add(name)
        values[name], cells[name] = value, change.cell
    return Settings(values, cells)


def _changed(
    resolved: Resolved,
    typed: Resolved,
    name: str,
    generations: list[list[Change]],
    resolver: Resolver,
    problems: Problems,
) -> Resolved:
    tab, column = PARAMETERS[name]
    own = [[one for one in generation if one.parameter == name] for generation in generations]
    for changes in own:
        if sets := [Entry(float(one.value), one.part, one.cell) for one in changes if not one.multiplies]:
            replaced = resolver.resolve(tab, column, sets, resolved.cells[-1], problems)
            resolved, typed = resolved.overlaid(replaced), typed.overlaid(replaced)
        for change in sorted((one for one in changes if one.multiplies), key=lambda one: one.value):
            places = resolver.structure.mask(change.part, resolver.years, resolved.values.shape)
            resolved = resolved.scaled(
                float(change.value), places & typed.typed if change.only_where_typed else places, change.cell
            )
    for extreme in (np.argmin, np.argmax) if any(one.multiplies for changes in own for one in changes) else ():
        place = [int(at) for at in np.unravel_index(extreme(resolved.values), resolved.values.shape)]
        _in_range(round(resolved.at(place), 12), name, resolved.cell(place), problems)
    return resolved


def _in_range(value: float, name: str, cell: Address, problems: Problems) -> bool:
    try:
        check_range(value, PARAMETERS[name][1])
    except BadValueError as error:
        problems.error(cell, f"After multiplying, {error}")
        return False
    return True
