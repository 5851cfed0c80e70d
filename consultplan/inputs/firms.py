"""Builds a scenario's Firm from the typed tables and the scenario's changes."""

from __future__ import annotations

import math
from collections import defaultdict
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
from ..schema import OWN_NUMBERS, PARAMETERS, YEAR, Column
from .growth import GROWTHS, apply_growth
from .levers import with_levers
from .limits_tab import TypedLimits, changed_limits, limits_from, typed_limits
from .own_plan_tab import OwnRows, own_numbers, own_rows_in
from .resolve import Resolved, Resolver, TypedValue
from .scenarios import Change, by_generation, year_by_year
from .structure import Settings, Slice, Structure, check_places, read_staff
from .sums import added_up, known_moves_in, overhead_growth, overhead_rows
from .tables import InputTables, Row
from .values import BadValueError, check_range

_ARRAY_TABS = (
    schema.GRADES,
    schema.PYRAMID,
    schema.DEMAND,
    schema.TEAM_MIX,
    schema.RATES,
    schema.COSTS,
)
_ARRAYS = [
    name for name, tab in PARAMETERS.items() if tab in _ARRAY_TABS or tab.adds_up
]
_LIMITS = schema.LIMITS.values
_FALLS_BACK_ON = {
    schema.PASSED_OVER_TURNOVER: schema.TURNOVER,
    schema.BILL_RATE: schema.PRICE_PER_HOUR,
}

Parameters = dict[Column, Resolved]


@dataclass(frozen=True)
class Draft:
    """A firm before it is checked, with the cell behind each of its values."""

    firm: Firm
    settings: Settings
    parameters: Parameters
    limits: TypedLimits


@dataclass
class FirmBuilder:
    tables: InputTables
    structure: Structure
    settings: Settings
    opening: Floats
    entries: dict[Column, list[TypedValue]]
    overheads: list[Row]
    own_rows: OwnRows
    _by_horizon: dict[tuple[int, ...], tuple[Parameters, TypedLimits]] = field(
        default_factory=dict
    )

    @classmethod
    def read(
        cls,
        tables: InputTables,
        structure: Structure,
        settings: Settings,
        problems: Problems,
    ) -> FirmBuilder:
        entries: dict[Column, list[TypedValue]] = {
            name: [] for name in (*_ARRAYS, *_LIMITS)
        }
        for table in (tables[tab] for tab in (*_ARRAY_TABS, schema.LIMITS)):
            for row in table.rows:
                names = [name for name in row.values if name in entries]
                part = (
                    structure.slice_of(row, problems, strict=table.tab is schema.LIMITS)
                    if names
                    else None
                )
                for name in names if part else ():
                    assert part is not None
                    entries[name].append(
                        TypedValue(row.number(name), part, row.cell(name))
                    )
        entries |= known_moves_in(tables[schema.KNOWN_MOVES], structure, problems)
        overheads = overhead_rows(tables[schema.OVERHEADS], problems)
        entries[schema.AMOUNT] = [
            TypedValue(
                row.number(schema.AMOUNT),
                structure.slice_of(row, problems) or Slice(),
                row.cell(schema.AMOUNT),
            )
            for row in overheads
        ]
        _note_rows_outside(tables, settings, problems)
        opening = read_staff(tables[schema.STAFF], structure, problems)
        return cls(
            tables,
            structure,
            settings,
            opening,
            entries,
            overheads,
            own_rows_in(tables[schema.OWN_PLAN], structure, problems),
        )

    def draft(self, changes: Sequence[Change], problems: Problems) -> Draft:
        settings, generations = self.settings, by_generation(changes)
        for generation in (
            one
            for one in generations
            if any(change.parameter in settings.values for change in one)
        ):
            settings = _changed_settings(settings, generation, problems)
        check_places(self.structure, settings)
        resolver = Resolver(self.structure, settings.years)
        rows = _by_parameter(generations, settings.years)
        typed, limits = self._typed(resolver, problems)
        parameters = dict(typed)
        for name in _ARRAYS:
            if name in _FALLS_BACK_ON:
                parameters[name] = parameters[_FALLS_BACK_ON[name]].overlaid(
                    typed[name]
                )
            parameters[name] = _changed(
                parameters[name], name, rows[name], resolver, problems
            )
        for own in (own for name in _LIMITS for own in rows[name]):
            limits = changed_limits(limits, own, resolver.years, problems)
        firm = self._firm(
            settings,
            parameters,
            resolver,
            limits,
            self._earlier_growth(settings, problems),
        )
        levers = (
            _lever(one, rows[one], resolver, problems) for one in schema.LEVERS.values
        )
        firm = with_levers(
            firm, *(_with_the_years_ahead(one, firm.look_ahead) for one in levers)
        )
        has_own = any(one.parameter == OWN_NUMBERS for one in changes)
        numbers = (
            own_numbers(self.own_rows, resolver, firm.whole_people, problems)
            if has_own
            else ()
        )
        return Draft(
            _with_held_years(replace(firm, own_plan=numbers), settings),
            settings,
            parameters,
            limits,
        )

    @cached_property
    def today(self) -> Firm:
        """One year with today's staff, at the prices and costs of the year before the first. No scenario changes it."""
        first = self.settings.years[0]
        draft = self.draft(
            [Change(name, 0.0, part=Slice(year=first)) for name in GROWTHS], Problems()
        )
        grown = overhead_growth(self.overheads, (first,), self.settings.base_year + 1)
        return replace(
            draft.firm.during(slice(1)),
            overheads=draft.parameters[schema.AMOUNT].values[0, 0, :1] * grown,
        )

    def _earlier_growth(
        self, settings: Settings, problems: Problems
    ) -> dict[str, Floats]:
        """The rates of any years between the base year and the first. They are over, so no scenario changes them."""
        first = settings.years[0]
        if not first - schema.MOST_YEARS <= settings.base_year <= first:
            text = f"Base year is the year whose money is typed: First year ({first}), or one of those just before it."
            problems.error(settings.cells[schema.BASE_YEAR], text)
            return {}
        resolver, rates = (
            Resolver(self.structure, tuple(range(settings.base_year + 1, first))),
            {},
        )
        for name in GROWTHS if resolver.years else ():
            rates[name.field] = _on_own_axes(
                name, self._resolved(name, resolver, problems).values
            )
        return rates

    def _typed(
        self, resolver: Resolver, problems: Problems
    ) -> tuple[Parameters, TypedLimits]:
        if resolver.years not in self._by_horizon:
            parameters = {
                name: self._resolved(name, resolver, problems) for name in _ARRAYS
            }
            share = parameters[schema.SHARE]
            has_rows = share.typed.any(axis=1, keepdims=True)
            parameters[schema.SHARE] = replace(
                share, values=np.where(has_rows, share.values, self._todays_mix)
            )
            limits = typed_limits(
                {name: self.entries[name] for name in _LIMITS}, resolver.years
            )
            self._by_horizon[resolver.years] = parameters, limits
        return self._by_horizon[resolver.years]

    @cached_property
    def _todays_mix(self) -> Floats:
        """[practice, grade, 1]: each grade's share of the hours that today's staff have in Base's first year."""
        resolver = Resolver(self.structure, self.settings.years[:1])
        project, absence = (
            self._resolved(name, resolver, Problems())
            for name in (schema.PROJECT_HOURS, schema.ABSENCE)
        )
        hours, staff = project.values * (1 - absence.values), self.opening[:, :, None]
        # Against the practice's most, so that equal hours give exactly the shares of heads. A grade whose hours are
        # missing keeps a share, so that the checks ask for them.
        most = np.where(staff > 0, hours, 0).max(axis=1, keepdims=True)
        weighted = staff * np.where(project.typed, divide(hours, most, 1), 1)
        return divide(weighted, weighted.sum(axis=1, keepdims=True))

    def _resolved(
        self, name: Column, resolver: Resolver, problems: Problems
    ) -> Resolved:
        tab, column = PARAMETERS[name], name
        heading = self.tables[tab].heading(column)
        if tab.adds_up:
            return added_up(
                self.entries[name], resolver, resolver.shape_of(tab), heading
            )
        return resolver.resolve(tab, column, self.entries[name], heading, problems)

    def _arrays(
        self,
        settings: Settings,
        parameters: Parameters,
        earlier: dict[str, Floats],
        ahead: int,
    ) -> dict[str, Any]:
        """By the firm's fields."""
        arrays: dict[str, Any] = {}
        for name, resolved in parameters.items():
            tab, column = PARAMETERS[name], name
            values = (
                _with_the_years_ahead(resolved.values, ahead)
                if YEAR in tab.keys
                else resolved.values
            )
            if tab.adds_up:  # these aren't repeated
                values[..., len(settings.years) :] = 0
            arrays[column.field] = _on_own_axes(name, values)
        apply_growth(arrays, earlier, settings.base_year < settings.years[0])
        arrays["team_share"], arrays["overheads"] = (
            arrays.pop("share"),
            arrays.pop("amount"),
        )
        arrays["overheads"][: len(settings.years)] *= overhead_growth(
            self.overheads, settings.years, settings.base_year
        )
        arrays["staffing_level"] *= _with_the_years_ahead(
            parameters[schema.STAFFING_LEVEL].typed, ahead
        )
        arrays["promotion_eligibility"][:, -1] = 0
        arrays["max_short"] *= (
            settings.text(schema.WORK_SOLD) == schema.WorkSold.WHOLE_TEAMS
        )
        arrays["pool"] = _pools(self.structure, settings.text(schema.TRANSFERS))
        takes = _with_the_years_ahead(parameters[schema.TRANSFER_COST].typed, ahead)
        arrays["takes_transfers"] = takes * float(arrays["pool"].any())
        return arrays

    def _firm(
        self,
        settings: Settings,
        parameters: Parameters,
        resolver: Resolver,
        limits: TypedLimits,
        earlier: dict[str, Floats],
    ) -> Firm:
        ahead = int(np.nan_to_num(settings.number(schema.LOOK_AHEAD)))
        arrays = self._arrays(settings, parameters, earlier, ahead)
        spreads = tuple(
            map(
                settings.number,
                (schema.FIRM_INCOME_SPREAD, schema.PRACTICE_INCOME_SPREAD),
            )
        )
        whole_people = (
            settings.text(schema.ROUNDING) == schema.PeopleRounding.WHOLE_PEOPLE
        )
        return Firm(
            grades=self.structure.grades,
            practices=self.structure.practices,
            years=tuple(range(resolver.years[0], resolver.years[-1] + 1 + ahead)),
            automatic_promotion=settings.text(schema.PROMOTION_POLICY)
            == schema.PromotionPolicy.AUTOMATIC,
            flexible_promotion=settings.text(schema.PROMOTION_POLICY)
            == schema.PromotionPolicy.FLEXIBLE,
            whole_people=whole_people,
            whole_teams=settings.text(schema.WORK_SOLD) == schema.WorkSold.WHOLE_TEAMS,
            carries_remainders=whole_people
            and settings.text(schema.REMAINDERS) == schema.Remainders.CARRIED,
            look_ahead=ahead,
            spreads=spreads
            if settings.text(schema.STAFF_FOR) == schema.StaffFor.CHANCE
            else (),
            limits=limits_from(limits, resolver, ahead),
            opening=self.opening,
            partners_share_profit=settings.text(schema.PARTNERS_SHARE_THE_PROFIT)
            == schema.YesNo.YES,
            offsets=dropping_remainders(arrays["price"].shape),
            **arrays,
        )


def _with_held_years(firm: Firm, settings: Settings) -> Firm:
    """Those that aren't searched, and that its limits therefore don't bind."""
    held = max(settings.years_until_known, firm.typed_years)
    waived = tuple(one for one in firm.limits if one.year < firm.typed_years)
    return replace(
        firm,
        held_years=held,
        limits=tuple(k for k in firm.limits if k.year >= held),
        waived_limits=waived,
    )


def _with_the_years_ahead(values: NDArray[Any], ahead: int) -> NDArray[Any]:
    """They repeat the last one."""
    return np.concatenate([values, *[values[:, :, -1:]] * ahead], axis=2)


def _on_own_axes(name: Column, values: Floats) -> Floats:
    keys = PARAMETERS[name].keys
    return values[
        tuple(
            slice(None) if one in keys else 0
            for one in (schema.INDUSTRY, schema.GRADE, YEAR)
        )
    ]


def _pools(structure: Structure, setting: str) -> Floats:
    if setting == schema.TransferPool.NONE:
        return np.zeros(len(structure.practices))
    names = [
        {
            schema.TransferPool.INDUSTRY.value: industry,
            schema.TransferPool.LINE.value: line,
        }.get(setting, "")
        for industry, line in structure.practices
    ]
    return np.asarray(np.unique(names, return_inverse=True)[1] + 1.0)


def _note_rows_outside(
    tables: InputTables, settings: Settings, problems: Problems
) -> None:
    """A growth rate may be for a year between the base year and the first."""
    for tab in (
        (
            *_ARRAY_TABS,
            schema.LIMITS,
            schema.KNOWN_MOVES,
            schema.OVERHEADS,
            schema.OWN_PLAN,
        )
        if settings.years
        else ()
    ):
        outside = [
            row
            for row in tables[tab].rows
            if row.values.get(YEAR) not in (None, *settings.years)
            and not (
                row.values.keys() & set(GROWTHS)
                and not tab.adds_up
                and settings.base_year < row.number(YEAR) < settings.years[0]
            )
        ]
        if outside:
            years = ", ".join(sorted({f"{row.number(YEAR):.0f}" for row in outside}))
            problems.note(
                outside[0].cell(YEAR),
                f"Rows for {years} are outside the horizon and are ignored.",
            )


def _changed_settings(
    base: Settings, changes: Sequence[Change], problems: Problems
) -> Settings:
    values, cells = dict(base.values), dict(base.cells)
    set_already: set[Column] = set()
    for change in sorted(
        (one for one in changes if one.parameter in values),
        key=lambda one: one.multiplies,
    ):
        name, value = change.parameter, change.value
        if change.multiplies:
            value = float(values[name]) * float(value)
            if not _in_range(value, name, change.cell, problems):
                continue
        elif name in set_already and value != values[name]:
            problems.error(
                change.cell, f"{cells[name]} sets {name} to something else. Keep one."
            )
        set_already.add(name)
        values[name], cells[name] = value, change.cell
    return Settings(values, cells)


def _by_parameter(
    generations: list[list[Change]], years: tuple[int, ...]
) -> dict[Column, list[list[Change]]]:
    rows: dict[Column, list[list[Change]]] = defaultdict(list)
    for generation in generations:
        own: dict[Column, list[Change]] = defaultdict(list)
        for change in year_by_year(generation, years):
            own[change.parameter].append(change)
        for name, changes in own.items():
            rows[name].append(changes)
    return rows


def _changed(
    resolved: Resolved,
    name: Column,
    own: list[list[Change]],
    resolver: Resolver,
    problems: Problems,
) -> Resolved:
    """`own` are the parameter's changes, by generation."""
    tab, column = PARAMETERS[name], name
    factors: dict[Slice, list[Change]] = defaultdict(
        list
    )  # since the last Set. A long lineage repeats few slices
    for changes in own:
        if sets := [
            TypedValue(float(one.value), one.part, one.cell)
            for one in changes
            if not one.multiplies
        ]:
            replaced = resolver.resolve(tab, column, sets, resolved.cells[-1], problems)
            resolved = _multiplied(resolved, factors, resolver).overlaid(replaced)
            factors.clear()
        for change in sorted(
            (one for one in changes if one.multiplies), key=lambda one: one.value
        ):
            factors[change.part] = [*factors.pop(change.part, ()), change]
    resolved = _multiplied(resolved, factors, resolver)
    for extreme in (
        (np.argmin, np.argmax)
        if any(one.multiplies for changes in own for one in changes)
        else ()
    ):
        place = [
            int(at)
            for at in np.unravel_index(extreme(resolved.values), resolved.values.shape)
        ]
        _in_range(round(resolved.at(place), 12), name, resolved.cell(place), problems)
    return resolved


def _multiplied(
    resolved: Resolved, factors: dict[Slice, list[Change]], resolver: Resolver
) -> Resolved:
    for part, changes in factors.items():
        places = resolver.structure.mask(part, resolver.years, resolved.values.shape)
        resolved = resolved.scaled(
            math.prod(float(one.value) for one in changes), places, changes[-1].cell
        )
    return resolved


def _lever(
    column: schema.Column,
    generations: list[list[Change]],
    resolver: Resolver,
    problems: Problems,
) -> Floats:
    shape = resolver.shape_of(schema.LEVERS)
    untouched = Resolved(
        np.ones(shape), np.full(shape, -1), (Address(schema.SCENARIOS.name),)
    )
    return _changed(untouched, column, generations, resolver, problems).values


def _in_range(value: float, name: Column, cell: Address, problems: Problems) -> bool:
    try:
        check_range(value, name)
    except BadValueError as error:
        problems.error(cell, f"After multiplying, {error}")
        return False
    return True
