"""This module turns grids of cells into checked scenarios, gathering every problem."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..model.firm import Firm
from ..schema import BASE, KNOWN_FROM
from .assumptions import assumptions_in
from .checked_scenario import Scenario, build_scenario
from .checks.gaps import check_there_is_demand
from .checks.idle import warn_of_idle_values
from .checks.last_year import check_against_the_accounts
from .checks.odd_changes import (
    note_a_price_without_its_income,
    warn_of_odd_changes,
    warn_of_rows_applied_twice,
)
from .checks.strays import check_strays
from .checks.whole_firm import check_firm
from .files.grid import Grid
from .files.sources import read_grids
from .firms import Draft, FirmBuilder
from .lineage import parents_first
from .names import did_you_mean, key
from .own_plan_tab import with_the_own_plan
from .scenarios import Change
from .scenarios_tab import Definition, read_definitions
from .settings_tab import Settings, read_settings
from .structure import Structure
from .structure_tabs import read_structure
from .table_reading import read_tables
from .tables import InputTables

__all__ = ["Inputs", "Scenario", "load", "read_inputs"]

# The setting Scenario sheets takes these words as well as scenarios' names.
_ALL_SHEETS = "all"
_NO_SHEETS = "none"


@dataclass(frozen=True)
class Inputs:
    """These are inputs whose Base is valid. Other scenarios may not be.

    Attributes:
        tables: The tabs as they were read.
        settings: Base's settings.
        scenarios: Every scenario by its name, Base first.
        problems: The warnings, the notes, and the errors of invalid scenarios.
        builder: What drafts further scenarios from the same tabs.
    """

    tables: InputTables
    settings: Settings
    scenarios: dict[str, Scenario]
    problems: tuple[Problem, ...]
    builder: FirmBuilder

    @property
    def errors(self) -> list[Problem]:
        """Return the errors of the invalid scenarios."""
        return [
            problem for problem in self.problems if problem.severity == Severity.ERROR
        ]

    @cached_property
    def assumed(self) -> list[str]:
        """Return the names of the starting values that nobody has confirmed."""
        names = [value.parameter.name for value in assumptions_in(self.tables)]
        return list(dict.fromkeys(names))

    @property
    def own_words(self) -> str:
        """Return one text of all the user's own words that charts and the PDF show."""
        structure = self.builder.structure
        names = (
            self.settings.text(schema.FIRM),
            self.currency,
            *structure.grades,
            *structure.practices,
            *self.scenarios,
        )
        return " ".join(map(str, names))

    @property
    def is_example(self) -> bool:
        """Return whether the firm has the name of one of the examples."""
        return self.settings.text(schema.FIRM) in schema.EXAMPLE_FIRMS

    @property
    def today(self) -> Firm:
        """Return a firm of one year, with today's staff, prices and costs."""
        return self.builder.today

    @property
    def currency(self) -> str:
        """Return what is shown beside money, which may be nothing."""
        return self.settings.text(schema.CURRENCY)

    def find(self, name: str) -> Scenario | None:
        """Return the scenario of this name, or the only one spelt like it, or None."""
        if name in self.scenarios:
            return self.scenarios[name]
        alike = [other for other in self.scenarios if key(other) == key(name)]
        return self.scenarios[alike[0]] if len(alike) == 1 else None

    def scenario(self, name: str) -> Scenario:
        """Return the scenario that `find` gives, or raise InputError."""
        if scenario := self.find(name):
            return scenario
        raise InputError(_no_such_scenario(name, self.scenarios))

    def chosen(self, names: Iterable[str] | None) -> list[Scenario]:
        """Return the scenarios of these names, each once, or all if none is named."""
        scenarios = [self.scenario(name) for name in names or self.scenarios]
        by_name = {scenario.name: scenario for scenario in scenarios}
        return list(by_name.values())

    def variant(
        self, scenario: Scenario, name: str, changes: Iterable[Change]
    ) -> Scenario:
        """Return a scenario based on this one, as if its changes had been typed."""
        # As one of a factor's alternatives, it isn't searched for idle rows.
        definition = Definition(
            name=name, where=Address(name), factor="study", changes=list(changes)
        )
        return build_scenario(
            definition, scenario, self.builder, base_is_valid=True, reported=Problems()
        )

    def surprise(self, planned_for: Scenario, happens: Scenario) -> Scenario:
        """Return what `happens` to a firm after the first year of another's plan."""
        changes = [
            change for change in happens.changes if change.parameter is not KNOWN_FROM
        ]
        second_year = self.settings.number(schema.FIRST_YEAR) + 1
        changes.append(Change(KNOWN_FROM, second_year))
        draft = self.builder.draft(changes, Problems())
        return Scenario(
            name=f"{happens.name}, after planning for {planned_for.name}",
            changes=tuple(changes),
            settings=draft.settings,
            draft=draft,
            parent=planned_for,
        )

    def has_own_sheet(self, name: str) -> bool:
        """Return whether the settings give the scenario of this name a sheet."""
        wanted = _sheets_wanted(self.settings)
        return _ALL_SHEETS in wanted or key(name) in wanted


def load(path: Path) -> Inputs:
    """Read a workbook or a folder of CSV files, as `read_inputs` reads grids."""
    return read_inputs(read_grids(path))


def read_inputs(grids: Sequence[Grid]) -> Inputs:
    """Return the checked inputs, or raise InputError unless Base can be solved.

    The error holds every problem that was found.
    """
    problems = Problems()
    builder = _read_tabs(grids, problems)
    definitions = _read_scenarios(builder, problems)
    settings = builder.settings
    if not settings.years:
        raise InputError(problems)
    base = _checked_base(builder, problems)

    # A fault in a scenario's own rows is that scenario's alone.
    of_scenarios: set[Problem] = set()
    for definition in definitions:
        of_scenarios.update(definition.problems)
    reported = Problems(problem for problem in problems if problem not in of_scenarios)
    base_is_valid = not reported.errors

    scenarios = _build_scenarios(definitions, base, builder=builder, reported=reported)
    _check_named_scenarios(settings, scenarios, reported)
    if not base_is_valid:
        raise InputError(reported)
    drafts = [scenario.draft for scenario in scenarios.values() if scenario.draft]
    warn_of_idle_values(drafts, builder, reported)
    return Inputs(
        tables=builder.tables,
        settings=settings,
        scenarios=scenarios,
        problems=tuple(reported),
        builder=builder,
    )


def _read_tabs(grids: Sequence[Grid], problems: Problems) -> FirmBuilder:
    """Return a builder, or raise InputError if there are no grades or no practices."""
    tables = read_tables(grids, problems)
    check_strays(grids, tables, problems)
    settings = read_settings(tables[schema.SETTINGS], problems)
    structure = read_structure(tables, problems)
    if not structure.grades or not structure.practices:
        raise InputError(problems)
    builder = FirmBuilder.read(
        tables=tables, structure=structure, settings=settings, problems=problems
    )
    _warn_of_unknown_actuals(tables, structure, problems)
    return builder


def _warn_of_unknown_actuals(
    tables: InputTables, structure: Structure, problems: Problems
) -> None:
    """Warn of a key on Actuals that would be an error on another tab.

    That is mostly a slip for a known name. A past year may have had other practices.
    """
    of_keys = Problems()
    for row in tables[schema.ACTUALS].rows:
        structure.slice_of(row, of_keys)
    for error in of_keys.errors:
        problems.add(replace(error, severity=Severity.WARNING))


def _read_scenarios(builder: FirmBuilder, problems: Problems) -> list[Definition]:
    """Return the definitions of all scenarios but Base, the own plan included."""
    tables = builder.tables
    combine = builder.settings.text(schema.COMBINE_FACTORS) == schema.YesNo.YES
    definitions = read_definitions(
        tables[schema.SCENARIOS], builder.structure, problems, combine=combine
    )
    return with_the_own_plan(definitions, tables[schema.OWN_PLAN], problems)


def _checked_base(builder: FirmBuilder, problems: Problems) -> Draft:
    base = builder.draft((), problems)
    check_firm(base, builder, problems)
    check_there_is_demand(base, builder, problems)
    if all(error.where.sheet == schema.SCENARIOS.name for error in problems.errors):
        check_against_the_accounts(builder.today, base, builder, problems)
    return base


def _build_scenarios(
    definitions: list[Definition],
    base: Draft,
    *,
    builder: FirmBuilder,
    reported: Problems,
) -> dict[str, Scenario]:
    """Return Base and then the other scenarios, in the order in which they are typed.

    `reported` holds Base's problems, and the scenarios' are added to it.
    """
    base_is_valid = not reported.errors
    built = {
        BASE: Scenario(name=BASE, changes=(), settings=builder.settings, draft=base)
    }
    for definition, parent_name in parents_first(definitions):
        parent = built[parent_name]
        changes = definition.own_changes
        problems = Problems(definition.problems)
        warn_of_odd_changes(changes, base, builder, problems)
        warn_of_rows_applied_twice(changes, parent.changes, problems)
        note_a_price_without_its_income(changes, problems)
        definition.problems = list(problems)
        built[definition.name] = build_scenario(
            definition, parent, builder, base_is_valid=base_is_valid, reported=reported
        )
    names = [BASE, *(definition.name for definition in definitions)]
    return {name: built[name] for name in names}


def _check_named_scenarios(
    settings: Settings, scenarios: dict[str, Scenario], problems: Problems
) -> None:
    """Warn of each scenario that a setting names and that doesn't exist."""
    known = {key(name) for name in scenarios}
    named = {
        schema.SCENARIO_SHEETS: _sheets_wanted(settings) - {_ALL_SHEETS, _NO_SHEETS},
        schema.STUDY_SCENARIO: {key(settings.text(schema.STUDY_SCENARIO))},
    }
    for setting, names in named.items():
        for name in sorted(names - known):
            problems.warn(settings.cells[setting], _no_such_scenario(name, scenarios))


def _sheets_wanted(settings: Settings) -> set[str]:
    """Return the keys of the names and words in the setting Scenario sheets."""
    names = settings.text(schema.SCENARIO_SHEETS).split(";")
    return {key(name) for name in names} - {""}


def _no_such_scenario(name: str, known: Iterable[str]) -> str:
    return f"There is no scenario '{name}'.{did_you_mean(name, known)}"
