"""What all studies have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import pandas as pd

from ... import schema
from ...errors import InputError, Problem, Severity
from ...inputs.loading import Inputs, Scenario
from ...planning.run import NoPlanError, Planning
from ...report.blocks import Block, Page, Table, Text, Tone
from ...report.formats import GAP, TEXT, Format
from ...results.memory import StoredStudy, StudyRows
from ...results.solved_scenario import SolvedScenario, if_known
from ..wording import STATUS_LABELS

Findings = TypeVar("Findings")


class Subject(NamedTuple):
    """A study's page needs these besides the findings."""

    scenario: str
    currency: str
    byline: str


@dataclass(frozen=True, kw_only=True)
class Study(Generic[Findings]):
    """A study solves or plays a scenario many times, and has a sheet of its own.

    Attributes:
        title: The name of its sheet. Workbooks store it by this name.
        button: The caption of its button.
        command: The name of its command.
        find: Runs it on a scenario, and returns the findings.
        page: Shows the findings.
        stamp: Returns the stamp of all the input that it rests on.
        is_stored: Whether the findings are `StudyRows`, which the workbook keeps.
        is_of_base: Whether it starts from Base, whatever the Study scenario is.
        is_in_short_report: Whether the report has it even when it isn't in full.
    """

    title: str
    button: str
    command: str
    find: Callable[[Planning, Scenario], Findings]
    page: Callable[[Findings, Subject], Page]
    stamp: Callable[[Inputs, Scenario], str]
    is_stored: bool = True
    is_of_base: bool = False
    is_in_short_report: bool = False

    def run(self, planning: Planning, name: str | None = None) -> None:
        """Study the named scenario, or else the Study scenario, and keep the findings.

        Raises:
            InputError: The scenario is unknown or invalid, or doesn't suit the study.
            NoPlanError: The scenario has no plan.
        """
        inputs = planning.inputs
        scenario = _scenario_to_study(inputs, schema.BASE if self.is_of_base else name)
        findings: Any = self.find(planning, scenario)
        planning.findings[self.title] = findings
        stored = StoredStudy(scenario.name, self.stamp(inputs, scenario), rows=[])
        if self.is_stored:
            stored.rows.extend(findings)
        planning.memory.studies[self.title] = stored
        planning.add_likely_ranges()

    def findings_in(self, planning: Planning) -> Any:
        """Return the findings of this run, or stored ones that still hold, or None."""
        if self.title in planning.findings:
            return planning.findings[self.title]
        stored = planning.freshness.current_study(self)
        return stored.rows if stored and self.is_stored else None


def _scenario_to_study(inputs: Inputs, name: str | None) -> Scenario:
    typed = inputs.settings.text(schema.STUDY_SCENARIO)
    if name is None and inputs.find(typed) is None:
        cell = inputs.settings.cells[schema.STUDY_SCENARIO]
        text = f"There is no scenario '{typed}'. Name one, or clear the cell."
        raise InputError([Problem(Severity.ERROR, cell, text)])
    scenario = inputs.scenario(name or typed)
    if scenario.errors:
        raise InputError(scenario.errors)
    return scenario


# The rest serves the studies that solve variants of one scenario, each as a case.


def prepare_for_variants(planning: Planning, scenario: Scenario) -> None:
    """Solve the scenario first, if its variants will start from its plan."""
    if scenario.firm.has_use_for_a_parent and not planning.freshness.current(scenario):
        planning.solve([scenario.name])


def case_row(result: SolvedScenario) -> dict[str, Any]:
    """Return what is stored of one case."""
    return result.summary() | {
        "outside_band": if_known(result.totals.outside_band),
        "headcount": if_known(result.totals.headcount),
        "hired": if_known(result.totals.hired),
    }


def finished_cases(scenario: Scenario, rows: StudyRows) -> StudyRows:
    """Give all the cases the same keys. Raise NoPlanError if the first has no plan."""
    if rows[0]["profit"] is None:
        why = " ".join(rows[0]["messages"])
        raise NoPlanError(f"{scenario.name} has no plan to study. {why}")
    return pd.DataFrame(rows).to_dict("records")


def cases_table(
    title: str, cases: pd.DataFrame, columns: dict[str, tuple[str, Format]]
) -> list[Block]:
    """Return a table of the cases, and then why any of them has no plan.

    `columns` has the heading and the format of each figure to show, by its name.
    """
    columns = {"name": ("Case", TEXT), **columns}
    columns["gap"] = ("Gap", GAP)
    columns["status"] = ("Status", TEXT)
    shown = cases.assign(status=cases["status"].map(STATUS_LABELS))[list(columns)]
    table = Table(
        title=title,
        header=[heading for heading, _ in columns.values()],
        rows=shown.to_numpy().tolist(),
        formats=[number_format for _, number_format in columns.values()],
    )
    blocks: list[Block] = [table]
    for _, case in cases[cases["profit"].isna()].iterrows():
        why = " ".join(case["messages"])
        blocks.append(Text(f"{case['name']}: {why}", Tone.ALERT))
    return blocks
