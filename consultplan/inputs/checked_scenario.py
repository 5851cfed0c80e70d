"""This module builds a scenario from its definition and its parent, and checks it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import schema
from ..errors import Address, InputError, Problem, Problems, Severity
from ..model.arrays import divide
from ..model.fingerprint import fingerprint
from ..model.firm import Firm
from ..schema import OWN_NUMBERS, Column, Value
from .checks.known_from import check_known_from
from .checks.whole_firm import check_firm
from .firms import Draft, FirmBuilder
from .scenarios import Change, in_words
from .scenarios_tab import Definition
from .settings_tab import Settings

# Only this many rows of a scenario are tried for whether they change anything, as each
# try builds a firm.
_MOST_ROWS_TRIED = 100


@dataclass(frozen=True)
class Scenario:
    """A scenario is Base with some changes, and has either a firm or errors.

    Attributes:
        name: Its name.
        changes: All its changes from Base, so its parent's too.
        settings: Its settings, or Base's if it couldn't be drafted.
        draft: Its firm with the cell behind each value, or None if it is invalid.
        errors: Why it is invalid, if it is.
        parent: The scenario that it is based on, or None for Base.
    """

    name: str
    changes: tuple[Change, ...]
    settings: Settings
    draft: Draft | None
    errors: tuple[Problem, ...] = ()
    parent: Scenario | None = None

    @property
    def firm(self) -> Firm:
        """Return its firm, or raise InputError if the scenario is invalid."""
        if self.draft is None:
            raise InputError(self.errors)
        return self.draft.firm

    def cell(self, parameter: Column, practice: int = 0, year: int = 0) -> Address:
        """Return the cell behind a parameter, for the lowest grade at these indices."""
        assert self.draft is not None
        return self.draft.parameters[parameter].cell((practice, 0, year))

    @cached_property
    def ancestors(self) -> list[Scenario]:
        """Return its parent, that one's parent and so on, up to Base."""
        if self.parent is None:
            return []
        return [self.parent, *self.parent.ancestors]

    @property
    def starts_from(self) -> Scenario | None:
        """Return the parent if this scenario needs its plan, and otherwise None.

        It needs that plan to have the same leavers, to follow it for some years, or as
        the plain plan that it staffs up or down from.
        """
        parent = self.parent
        if parent is None or self.draft is None or parent.draft is None:
            return None
        firm = self.firm
        has_same_leavers = firm.carries_remainders and parent.firm.carries_remainders
        if has_same_leavers or firm.held_years or self.only_restaffs:
            return parent
        return None

    @cached_property
    def only_restaffs(self) -> bool:
        """Return whether its parent is this same firm, but staffed for the forecast."""
        firm = self.firm
        parent = self.parent
        if parent is None or parent.draft is None:
            return False
        if not firm.spreads and not firm.staffing_level.any():
            return False
        if firm.limits != parent.firm.limits:
            return False
        plain = replace(firm, spreads=(), staffing_level=0 * firm.staffing_level)
        return fingerprint(plain) == parent.fingerprint

    @property
    def only_has_own_numbers(self) -> bool:
        """Return whether the Own plan tab is all that it adds to its parent."""
        return [change.parameter for change in self.own_changes] == [OWN_NUMBERS]

    @cached_property
    def as_lived(self) -> Firm:
        """Return its firm, with its parent's limits in the years until it finds out."""
        firm = self.firm
        if not firm.held_years or self.parent is None:
            return firm
        earlier = [
            limit
            for limit in self.parent.as_lived.limits
            if firm.typed_years <= limit.year < firm.held_years
        ]
        return replace(firm, limits=(*firm.limits, *earlier))

    @property
    def own_changes(self) -> tuple[Change, ...]:
        """Return the changes that it adds to its parent's."""
        if self.parent is None:
            return ()
        return self.changes[len(self.parent.changes) :]

    @property
    def in_words(self) -> str:
        """Describe its own changes, and name its parent unless that is Base."""
        words = in_words(self.own_changes)
        if self.parent and self.parent.parent:
            return f"{self.parent.name} with {words}"
        return words

    def as_rows(self) -> list[list[Value | None]]:
        """Return the rows of the Scenarios tab that make its ancestors and itself."""
        if self.parent is None:
            return []
        rows = self.parent.as_rows()
        if self.parent.parent:
            based_on = Change(schema.BASED_ON, self.parent.name)
            rows.append(based_on.as_row(self.name))
        for change in self.own_changes:
            if change.parameter is not OWN_NUMBERS:
                rows.append(change.as_row(self.name))
        return rows

    @cached_property
    def fingerprint(self) -> str:
        """Return the fingerprint of its firm, or "" if the scenario is invalid."""
        return fingerprint(self.draft.firm) if self.draft else ""

    @cached_property
    def fingerprint_by_heads(self) -> str:
        """Return the fingerprint that versions before 1.2 stored for this scenario.

        They gave a practice with no Team mix its shares of heads, not of hours.
        """
        if self.draft is None:
            return ""
        firm = self.firm
        typed = self.draft.parameters[schema.SHARE].typed
        has_rows = typed.any(axis=(1, 2), keepdims=True)
        heads = divide(firm.opening, firm.opening.sum(axis=1, keepdims=True))
        team_share = np.where(has_rows, firm.team_share, heads[:, :, None])
        return fingerprint(replace(firm, team_share=team_share))


def build_scenario(
    definition: Definition,
    parent: Scenario,
    builder: FirmBuilder,
    *,
    base_is_valid: bool,
    reported: Problems,
) -> Scenario:
    """Return the scenario that a definition makes of its parent.

    Its problems are added to `reported`, under its name. Unless Base is valid, no firm
    is drafted, and only those of its own rows are found.
    """
    problems = Problems(definition.problems)
    if parent.errors:
        _report_invalid_parent(definition, parent, problems)
    generation = len(parent.ancestors)
    own_changes = [
        replace(change, generation=generation) for change in definition.own_changes
    ]
    changes = (*parent.changes, *own_changes)

    draft = None
    if base_is_valid and not problems.errors:
        try:
            draft = builder.draft(changes, problems)
            check_firm(draft, builder, problems)
            check_known_from(draft, parent.firm, problems)
            # Among alternatives, one that restates Base is deliberate.
            if not problems.errors and not definition.factor:
                idle = _idle_changes(own_changes, changes, draft=draft, builder=builder)
                _warn_of_idle_rows(definition, idle, problems)
        except InputError as error:
            problems = Problems(error.problems)

    _report(definition, problems, reported)
    errors = [replace(error, scenario=definition.name) for error in problems.errors]
    return Scenario(
        name=definition.name,
        changes=changes,
        settings=draft.settings if draft else builder.settings,
        draft=None if errors else draft,
        errors=tuple(errors),
        parent=parent,
    )


def _report_invalid_parent(
    definition: Definition, parent: Scenario, problems: Problems
) -> None:
    cell = definition.based_on[0].cell if definition.based_on else definition.where
    problems.error(
        cell,
        f"It is based on '{parent.name}', which has an error in "
        f"{parent.errors[0].where}.",
    )


def _idle_changes(
    own_changes: Sequence[Change],
    all_changes: Sequence[Change],
    *,
    draft: Draft,
    builder: FirmBuilder,
) -> list[Change]:
    """Return those of a scenario's own changes without which its draft is the same."""
    with_all = fingerprint(draft.firm)
    idle = []
    for change in own_changes[:_MOST_ROWS_TRIED]:
        if change.parameter is OWN_NUMBERS:
            continue
        others = [other for other in all_changes if other is not change]
        without = builder.draft(others, Problems())
        has_same_settings = without.settings.values == draft.settings.values
        if has_same_settings and fingerprint(without.firm) == with_all:
            idle.append(change)
    return idle


def _warn_of_idle_rows(
    definition: Definition, idle: Sequence[Change], problems: Problems
) -> None:
    if not definition.own_changes:
        problems.warn(
            definition.where,
            "This scenario changes nothing. Give it a parameter and a value.",
        )
    for change in idle:
        problems.warn(
            change.cell,
            f"This row changes nothing: {change}. Check its keys and value.",
        )


def _report(definition: Definition, problems: Problems, reported: Problems) -> None:
    """Add a scenario's problems to `reported`, without a second warning for a cell."""
    sheet = definition.where.sheet
    warned = {problem.where for problem in reported if problem.where.sheet != sheet}
    warned |= {problem.where for problem in definition.problems}
    for problem in problems:
        is_error = problem.severity == Severity.ERROR
        if is_error or problem.where not in warned or problem in definition.problems:
            reported.add(replace(problem, scenario=definition.name))
