"""This module builds a scenario's Firm from the typed tables and its changes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import schema
from ..errors import Address, Problems
from ..model.arrays import Floats, divide
from ..model.firm import Firm
from ..schema import AMOUNT, PARAMETERS, YEAR, Column
from .assembling import (
    Parameters,
    assemble_firm,
    on_own_axes,
    with_held_years,
    with_levers,
)
from .changing import (
    ChangesByParameter,
    by_parameter,
    changed_parameter,
    changed_settings,
)
from .growth import GROWTHS
from .limits_tab import TypedLimits, changed_limits, typed_limits
from .own_plan_tab import OwnRows, own_numbers, own_rows_in
from .resolve import NO_ROW, Resolved, Resolver, TypedValue
from .scenarios import Change, by_generation
from .settings_tab import Settings
from .structure import Slice, Structure
from .structure_tabs import check_places, read_staff
from .sums import added_up, known_moves_in, overhead_growth, overhead_rows
from .tables import InputTables, Row

# On these tabs a blank key means each, and the row with more keys filled wins.
_ARRAY_TABS = (
    schema.GRADES,
    schema.PYRAMID,
    schema.DEMAND,
    schema.TEAM_MIX,
    schema.RATES,
    schema.COSTS,
)
_PLANNED_TABS = (
    *_ARRAY_TABS,
    schema.LIMITS,
    schema.KNOWN_MOVES,
    schema.OVERHEADS,
    schema.OWN_PLAN,
)
# The parameters that become arrays.
_ARRAYS = [
    parameter
    for parameter, tab in PARAMETERS.items()
    if tab in _ARRAY_TABS or tab.adds_up
]
# Where the one is blank it takes the other, after the scenario's changes to that.
_FALLS_BACK_ON = {
    schema.PASSED_OVER_TURNOVER: schema.TURNOVER,
    schema.BILL_RATE: schema.PRICE_PER_HOUR,
}


@dataclass(frozen=True)
class Draft:
    """A draft is a firm before it is checked, with the cell behind each of its values.

    Its parameters and limits are those of the years that are shown, before growth and
    the levers.
    """

    firm: Firm
    settings: Settings
    parameters: Parameters
    limits: TypedLimits


class _Values(NamedTuple):
    """These are the parameters and the limits for one run of years."""

    parameters: Parameters
    limits: TypedLimits


@dataclass
class FirmBuilder:
    """A builder holds what is typed on the tabs, and drafts any scenario from it.

    Attributes:
        tables: The tabs as they were read.
        structure: The firm's grades and practices.
        settings: Base's settings.
        opening: Today's staff, by [practice, grade].
        entries: The typed values of each parameter that is an array or a limit.
        overheads: The rows of Overheads that count.
        own_rows: The numbers on the Own plan tab.
    """

    tables: InputTables
    structure: Structure
    settings: Settings
    opening: Floats
    entries: dict[Column, list[TypedValue]]
    overheads: list[Row]
    own_rows: OwnRows
    _by_horizon: dict[tuple[int, ...], _Values] = field(default_factory=dict)

    @classmethod
    def read(
        cls,
        tables: InputTables,
        structure: Structure,
        settings: Settings,
        problems: Problems,
    ) -> FirmBuilder:
        """Return a builder for these tabs, and report rows whose keys are wrong."""
        entries = _entries_in(tables, structure, problems)
        entries |= known_moves_in(tables[schema.KNOWN_MOVES], structure, problems)
        overheads = overhead_rows(tables[schema.OVERHEADS], problems)
        for row in overheads:
            part = structure.slice_of(row, problems) or Slice()
            entry = TypedValue(row.number(AMOUNT), part, row.cell(AMOUNT))
            entries[AMOUNT].append(entry)
        if settings.years:
            _note_rows_outside_the_horizon(tables, settings, problems)
        return cls(
            tables=tables,
            structure=structure,
            settings=settings,
            opening=read_staff(tables[schema.STAFF], structure, problems),
            entries=entries,
            overheads=overheads,
            own_rows=own_rows_in(tables[schema.OWN_PLAN], structure, problems),
        )

    def draft(self, changes: Sequence[Change], problems: Problems) -> Draft:
        """Return Base with these changes. Raise InputError if that is too large."""
        generations = by_generation(changes)
        settings = changed_settings(self.settings, generations, problems)
        check_places(self.structure, settings)
        years = settings.years
        resolver = Resolver(self.structure, years)
        changes_to = by_parameter(generations, years)
        parameters, limits = self._changed_values(changes_to, resolver, problems)
        firm = assemble_firm(
            settings=settings,
            parameters=parameters,
            limits=limits,
            resolver=resolver,
            opening=self.opening,
            earlier_rates=self._earlier_growth(settings, problems),
            overhead_factors=overhead_growth(self.overheads, years, settings.base_year),
        )
        firm = with_levers(firm, _levers(changes_to, resolver, problems))
        if changes_to[schema.OWN_NUMBERS]:
            numbers = own_numbers(
                self.own_rows, resolver, problems, whole_people=firm.whole_people
            )
            firm = replace(firm, own_plan=numbers)
        return Draft(
            firm=with_held_years(firm, settings),
            settings=settings,
            parameters=parameters,
            limits=limits,
        )

    @cached_property
    def today(self) -> Firm:
        """Return a firm of one year, with today's staff, prices and costs.

        Those are the prices and costs of the year before the first. No scenario changes
        this firm.
        """
        first = self.settings.years[0]
        no_growth = [Change(growth, 0.0, part=Slice(year=first)) for growth in GROWTHS]
        draft = self.draft(no_growth, Problems())
        # With a base year that is one later, the overheads grow for one year less.
        grown = overhead_growth(self.overheads, (first,), self.settings.base_year + 1)
        overheads = draft.parameters[AMOUNT].values[0, 0, :1] * grown
        return replace(draft.firm.during(slice(1)), overheads=overheads)

    def _changed_values(
        self,
        changes_to: ChangesByParameter,
        resolver: Resolver,
        problems: Problems,
    ) -> _Values:
        """Return the parameters and the limits after a scenario's changes."""
        typed, limits = self._typed_values(resolver, problems)
        parameters: Parameters = {}
        for parameter, resolved in typed.items():
            if fallback := _FALLS_BACK_ON.get(parameter):
                resolved = parameters[fallback].overlaid(resolved)
            parameters[parameter] = changed_parameter(
                resolved, changes_to[parameter], resolver=resolver, problems=problems
            )
        for column in schema.LIMITS.values:
            for changes in changes_to[column]:
                limits = changed_limits(
                    limits, changes, years=resolver.years, problems=problems
                )
        return _Values(parameters, limits)

    def _typed_values(self, resolver: Resolver, problems: Problems) -> _Values:
        """Return the values as typed, which are resolved once for each run of years."""
        if resolver.years in self._by_horizon:
            return self._by_horizon[resolver.years]
        parameters = {
            parameter: self._resolved(parameter, resolver, problems)
            for parameter in _ARRAYS
        }
        share = parameters[schema.SHARE]
        has_rows = share.typed.any(axis=1, keepdims=True)
        team_mix = np.where(has_rows, share.values, self._todays_mix)
        parameters[schema.SHARE] = replace(share, values=team_mix)

        entries = {column: self.entries[column] for column in schema.LIMITS.values}
        values = _Values(parameters, typed_limits(entries, resolver.years))
        self._by_horizon[resolver.years] = values
        return values

    @cached_property
    def _todays_mix(self) -> Floats:
        """Return each grade's share of the hours of today's staff in Base's first year.

        The array is [practice, grade, 1].
        """
        resolver = Resolver(self.structure, self.settings.years[:1])
        project_hours = self._resolved(schema.PROJECT_HOURS, resolver, Problems())
        absence = self._resolved(schema.ABSENCE, resolver, Problems())
        hours = project_hours.values * (1 - absence.values)
        staff = self.opening[:, :, None]
        # Hours are taken against the practice's most, so that equal hours give exactly
        # the shares of heads.
        most = np.where(staff > 0, hours, 0).max(axis=1, keepdims=True)
        # A grade whose hours are missing keeps a share, so the checks ask for them.
        weighted = staff * np.where(project_hours.typed, divide(hours, most, 1), 1)
        return divide(weighted, weighted.sum(axis=1, keepdims=True))

    def _earlier_growth(
        self, settings: Settings, problems: Problems
    ) -> dict[Column, Floats]:
        """Return the rates of growth of any years between the base year and the first.

        Those years are over, so no scenario changes their rates.
        """
        first = settings.years[0]
        if not first - schema.MOST_YEARS <= settings.base_year <= first:
            problems.error(
                settings.cells[schema.BASE_YEAR],
                f"Base year is the year whose money is typed: First year ({first}), or "
                "one of those just before it.",
            )
            return {}
        years_between = tuple(range(settings.base_year + 1, first))
        if not years_between:
            return {}
        resolver = Resolver(self.structure, years_between)
        rates = {}
        for growth in GROWTHS:
            resolved = self._resolved(growth, resolver, problems)
            rates[growth] = on_own_axes(growth, resolved.values)
        return rates

    def _resolved(
        self, parameter: Column, resolver: Resolver, problems: Problems
    ) -> Resolved:
        tab = PARAMETERS[parameter]
        entries = self.entries[parameter]
        heading = self.tables[tab].heading(parameter)
        if tab.adds_up:
            return added_up(parameter, entries, resolver=resolver, heading=heading)
        return resolver.resolve(parameter, entries, heading=heading, problems=problems)


def _entries_in(
    tables: InputTables, structure: Structure, problems: Problems
) -> dict[Column, list[TypedValue]]:
    """Return the typed values by parameter. Those that add up are left empty."""
    entries: dict[Column, list[TypedValue]] = {
        parameter: [] for parameter in (*_ARRAYS, *schema.LIMITS.values)
    }
    for tab in (*_ARRAY_TABS, schema.LIMITS):
        for row in tables[tab].rows:
            columns = [column for column in row.values if column in entries]
            if not columns:
                continue
            part = structure.slice_of(row, problems, strict=tab is schema.LIMITS)
            if part is None:
                continue
            for column in columns:
                entry = TypedValue(row.number(column), part, row.cell(column))
                entries[column].append(entry)
    return entries


def _levers(
    changes_to: ChangesByParameter, resolver: Resolver, problems: Problems
) -> dict[Column, Floats]:
    """Return the factors of Fees, Work and Effort, each by [practice, grade, year]."""
    shape = resolver.shape_of(schema.LEVERS)
    untouched = Resolved(
        values=np.ones(shape),
        source=np.full(shape, NO_ROW),
        cells=(Address(schema.SCENARIOS.name),),
    )
    factors = {}
    for lever in schema.LEVERS.values:
        changed = changed_parameter(
            untouched, changes_to[lever], resolver=resolver, problems=problems
        )
        factors[lever] = changed.values
    return factors


def _note_rows_outside_the_horizon(
    tables: InputTables, settings: Settings, problems: Problems
) -> None:
    years = (None, *settings.years)
    for tab in _PLANNED_TABS:
        rows = [row for row in tables[tab].rows if row.values.get(YEAR) not in years]
        ignored = [row for row in rows if not _is_earlier_growth(row, settings)]
        if ignored:
            their_years = sorted({f"{row.number(YEAR):.0f}" for row in ignored})
            problems.note(
                ignored[0].cell(YEAR),
                f"Rows for {', '.join(their_years)} are outside the horizon and are "
                "ignored.",
            )


def _is_earlier_growth(row: Row, settings: Settings) -> bool:
    """Return whether a row has growth for a year between Base year and First year."""
    if row.values.keys().isdisjoint(GROWTHS):
        return False
    return settings.base_year < row.number(YEAR) < settings.years[0]
