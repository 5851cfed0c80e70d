"""From grids to checked scenarios, with every problem found on the way."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..model.arrays import divide
from ..model.fingerprint import fingerprint
from ..model.firm import Firm
from ..schema import BASE, OWN_NUMBERS, Column, Value
from .assumptions import assumptions_in
from .checks.idle import warn_of_idle_values
from .checks.known_from import check_known_from
from .checks.last_year import check_against_the_accounts
from .checks.scale import (
    note_a_price_without_its_income,
    warn_of_odd_changes,
    warn_of_rows_applied_twice,
)
from .checks.strays import check_strays
from .checks.whole_firm import check_firm, check_there_is_demand
from .files.grid import Grid
from .files.sources import read_grids
from .firms import Draft, FirmBuilder
from .lineage import parents_first
from .names import did_you_mean, key
from .own_plan_tab import with_the_own_plan
from .scenarios import Change, Definition, in_words, read_definitions
from .structure import Settings, Structure, read_settings, read_structure
from .tables import InputTables, read_tables

_MOST_ROWS_TRIED = (
    100  # of one scenario, for whether they change anything: each try builds a firm
)


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[Change, ...]  # from Base, so its parent's too
    settings: Settings
    draft: Draft | None  # None if it is invalid
    errors: tuple[Problem, ...] = ()
    parent: Scenario | None = None  # None for Base

    @cached_property
    def ancestors(self) -> list[Scenario]:
        """Nearest first."""
        return [self.parent, *self.parent.ancestors] if self.parent else []

    @property
    def starts_from(self) -> Scenario | None:
        """The parent, if this scenario needs its plan: to follow it, for the same leavers, or as the plain one."""
        parent = self.parent
        if parent is None or not (self.draft and parent.draft):
            return None
        has_the_same_leavers = (
            self.firm.carries_remainders and parent.firm.carries_remainders
        )
        return (
            parent
            if has_the_same_leavers or self.firm.held_years or self.only_restaffs
            else None
        )

    @cached_property
    def only_restaffs(self) -> bool:
        """Whether its parent is this same firm, but staffed for the forecast."""
        firm, parent = self.firm, self.parent
        if (
            not (firm.spreads or firm.staffing_level.any())
            or parent is None
            or parent.draft is None
        ):
            return False
        plain = replace(firm, spreads=(), staffing_level=0 * firm.staffing_level)
        return (
            firm.limits == parent.firm.limits
            and fingerprint(plain) == parent.fingerprint
        )

    @property
    def only_has_own_numbers(self) -> bool:
        return [one.parameter for one in self.own_changes] == [OWN_NUMBERS]

    @cached_property
    def as_lived(self) -> Firm:
        """With its parent's limits in the years before it finds out."""
        firm = self.firm
        if not firm.held_years or self.parent is None:
            return firm
        earlier = (
            one
            for one in self.parent.as_lived.limits
            if firm.typed_years <= one.year < firm.held_years
        )
        return replace(firm, limits=(*firm.limits, *earlier))

    @property
    def own_changes(self) -> tuple[Change, ...]:
        return self.changes[len(self.parent.changes) :] if self.parent else ()

    @property
    def in_words(self) -> str:
        based_on = (
            f"{self.parent.name} with " if self.parent and self.parent.parent else ""
        )
        return based_on + in_words(self.own_changes)

    def as_rows(self) -> list[list[Value | None]]:
        """For the Scenarios tab, with those of its ancestors."""
        if self.parent is None:
            return []
        based_on = (
            [Change(schema.BASED_ON, self.parent.name)] if self.parent.parent else []
        )
        typed = (
            one
            for one in (*based_on, *self.own_changes)
            if one.parameter != OWN_NUMBERS
        )
        return [*self.parent.as_rows(), *(one.as_row(self.name) for one in typed)]

    @property
    def firm(self) -> Firm:
        if self.draft is None:
            raise InputError(self.errors)
        return self.draft.firm

    def cell(self, parameter: Column, practice: int = 0, year: int = 0) -> Address:
        assert self.draft is not None
        return self.draft.parameters[parameter].cell((practice, 0, year))

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.draft.firm) if self.draft else ""

    @cached_property
    def fingerprint_by_heads(self) -> str:
        """As versions before 1.2 had it, which gave a practice with no Team mix its shares of heads, not of hours."""
        if self.draft is None:
            return ""
        firm, has_rows = (
            self.firm,
            self.draft.parameters[schema.SHARE].typed.any(axis=(1, 2), keepdims=True),
        )
        heads = divide(firm.opening, firm.opening.sum(axis=1, keepdims=True))[
            :, :, None
        ]
        return fingerprint(
            replace(firm, team_share=np.where(has_rows, firm.team_share, heads))
        )


@dataclass(frozen=True)
class Inputs:
    """An input whose Base is valid. Other scenarios may not be."""

    tables: InputTables
    settings: Settings
    scenarios: dict[str, Scenario]
    problems: tuple[Problem, ...]
    builder: FirmBuilder

    @property
    def errors(self) -> list[Problem]:
        """Those of the invalid scenarios."""
        return [
            problem for problem in self.problems if problem.severity == Severity.ERROR
        ]

    @cached_property
    def assumed(self) -> list[str]:
        """The names of the starting values that nobody has confirmed."""
        return list(
            dict.fromkeys(one.parameter.name for one in assumptions_in(self.tables))
        )

    @property
    def names(self) -> str:
        """All the user's own words that charts and the PDF show."""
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
        return self.settings.text(schema.FIRM) in schema.EXAMPLE_FIRMS

    @property
    def today(self) -> Firm:
        return self.builder.today

    @property
    def currency(self) -> str:
        return self.settings.text(schema.CURRENCY)

    def find(self, name: str) -> Scenario | None:
        alike = [one for one in self.scenarios.values() if key(one.name) == key(name)]
        return self.scenarios.get(name) or (alike[0] if len(alike) == 1 else None)

    def scenario(self, name: str) -> Scenario:
        if found := self.find(name):
            return found
        raise InputError(
            f"There is no scenario '{name}'.{did_you_mean(name, self.scenarios)}"
        )

    def chosen(self, names: Iterable[str] | None) -> list[Scenario]:
        return list(
            {
                one.name: one for one in map(self.scenario, names or self.scenarios)
            }.values()
        )

    def variant(
        self, scenario: Scenario, name: str, changes: Iterable[Change]
    ) -> Scenario:
        """A scenario that is based on this one, as if its changes were typed on the Scenarios tab."""
        definition = Definition(name, Address(name), "study", list(changes))
        return _scenario(definition, scenario, self.builder, Problems(), Problems())

    def surprise(self, planned_for: Scenario, happens: Scenario) -> Scenario:
        """What `happens`, to a firm that has carried out the first year of another scenario's plan."""
        changes = [one for one in happens.changes if one.parameter != schema.KNOWN_FROM]
        changes.append(
            Change(schema.KNOWN_FROM, self.settings.number(schema.FIRST_YEAR) + 1)
        )
        draft = self.builder.draft(changes, Problems())
        name = f"{happens.name}, after planning for {planned_for.name}"
        return Scenario(name, tuple(changes), draft.settings, draft, (), planned_for)

    def has_own_sheet(self, name: str) -> bool:
        wanted = _sheet_list(self.settings)
        return "all" in wanted or key(name) in wanted


def load(path: Path) -> Inputs:
    return read_inputs(read_grids(path))


def read_inputs(grids: Sequence[Grid]) -> Inputs:
    """Raises InputError, with every problem, unless Base can be solved."""
    problems = Problems()
    tables = read_tables(grids, problems)
    check_strays(grids, tables, problems)
    settings = read_settings(tables[schema.SETTINGS], problems)
    structure = read_structure(tables, problems)
    if not structure.grades or not structure.practices:
        raise InputError(problems)
    builder = FirmBuilder.read(tables, structure, settings, problems)
    _warn_of_unknown_actuals(tables, structure, problems)
    combine = settings.text(schema.COMBINE_FACTORS) == schema.YesNo.YES
    definitions = read_definitions(
        tables[schema.SCENARIOS], structure, combine, problems
    )
    definitions = with_the_own_plan(definitions, tables[schema.OWN_PLAN], problems)
    if not settings.years:
        raise InputError(problems)
    base = builder.draft((), problems)
    check_firm(base, builder, problems)
    check_there_is_demand(base, builder, problems)
    if not Problems(
        one for one in problems if one.where.sheet != schema.SCENARIOS.name
    ).errors:
        check_against_the_accounts(builder.today, base, builder, problems)

    # A fault in a scenario's own rows is that scenario's alone.
    own = {problem for definition in definitions for problem in definition.problems}
    shared = Problems(problem for problem in problems if problem not in own)
    found = Problems(shared)
    scenarios = {BASE: Scenario(BASE, (), settings, base)}
    for definition, parent in parents_first(definitions):
        odd = Problems(definition.problems)
        warn_of_odd_changes(definition.own_changes, base, builder, odd)
        warn_of_rows_applied_twice(
            definition.own_changes, scenarios[parent].changes, odd
        )
        note_a_price_without_its_income(definition.own_changes, odd)
        definition.problems = list(odd)
        scenarios[definition.name] = _scenario(
            definition, scenarios[parent], builder, shared, found
        )
    scenarios = {
        name: scenarios[name] for name in (BASE, *(one.name for one in definitions))
    }
    _check_named_scenarios(settings, scenarios, found)
    if not shared.errors:
        warn_of_idle_values(
            [one.draft for one in scenarios.values() if one.draft], builder, found
        )
    if shared.errors:
        raise InputError(found)
    return Inputs(tables, settings, scenarios, tuple(found), builder)


def _scenario(
    definition: Definition,
    parent: Scenario,
    builder: FirmBuilder,
    shared: Problems,
    found: Problems,
) -> Scenario:
    problems, draft = Problems(definition.problems), None
    own = [
        replace(one, generation=len(parent.ancestors)) for one in definition.own_changes
    ]
    if parent.errors:
        where = definition.based_on[0].cell if definition.based_on else definition.where
        problems.error(
            where,
            f"It is based on '{parent.name}', which has an error in {parent.errors[0].where}.",
        )
    if not problems.errors and not shared.errors:
        try:
            draft = builder.draft([*parent.changes, *own], problems)
            check_firm(draft, builder, problems)
            check_known_from(draft, parent.firm, problems)
            # Among alternatives, one that restates Base is deliberate.
            if not problems.errors and not definition.factor:
                _warn_of_idle_rows(
                    definition.where, parent.changes, own, draft, builder, problems
                )
        except InputError as error:
            problems = Problems(error.problems)
    warned = {
        problem.where
        for problem in found
        if problem.where.sheet != definition.where.sheet
    }
    warned |= {problem.where for problem in definition.problems}
    new = [
        one
        for one in problems
        if one.severity == Severity.ERROR
        or one.where not in warned
        or one in definition.problems
    ]
    for problem in new:
        found.add(replace(problem, scenario=definition.name))
    errors = tuple(
        replace(problem, scenario=definition.name) for problem in problems.errors
    )
    settings = draft.settings if draft else builder.settings
    return Scenario(
        definition.name,
        (*parent.changes, *own),
        settings,
        None if errors else draft,
        errors,
        parent,
    )


def _warn_of_idle_rows(
    where: Address,
    inherited: Sequence[Change],
    own: list[Change],
    draft: Draft,
    builder: FirmBuilder,
    problems: Problems,
) -> None:
    if not own:
        problems.warn(
            where, "This scenario changes nothing. Give it a parameter and a value."
        )
    with_all = fingerprint(draft.firm)
    for change in (
        one for one in own[:_MOST_ROWS_TRIED] if one.parameter != OWN_NUMBERS
    ):
        without = builder.draft(
            [*inherited, *(other for other in own if other is not change)], Problems()
        )
        if (
            without.settings.values == draft.settings.values
            and fingerprint(without.firm) == with_all
        ):
            problems.warn(
                change.cell,
                f"This row changes nothing: {change}. Check its keys and value.",
            )


def _warn_of_unknown_actuals(
    tables: InputTables, structure: Structure, problems: Problems
) -> None:
    """Only a slip for a known name: a past year may have had other practices."""
    found = Problems()
    for row in tables[schema.ACTUALS].rows:
        structure.slice_of(row, found)
    for problem in found.errors:
        problems.add(replace(problem, severity=Severity.WARNING))


def _sheet_list(settings: Settings) -> set[str]:
    return {key(name) for name in settings.text(schema.SCENARIO_SHEETS).split(";")} - {
        ""
    }


def _check_named_scenarios(
    settings: Settings, scenarios: dict[str, Scenario], problems: Problems
) -> None:
    known = {key(name) for name in scenarios}
    named = {
        schema.SCENARIO_SHEETS: _sheet_list(settings) - {"all", "none"},
        schema.STUDY_SCENARIO: {key(settings.text(schema.STUDY_SCENARIO))},
    }
    for setting, names in named.items():
        for name in sorted(names - known):
            problems.warn(
                settings.cells[setting],
                f"There is no scenario '{name}'.{did_you_mean(name, scenarios)}",
            )
