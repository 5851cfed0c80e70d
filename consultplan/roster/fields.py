"""What a roster can tell us, and the names that HR systems give those columns."""

from __future__ import annotations

from typing import NamedTuple

PAY_PERIODS = {"year": 1, "month": 12, "week": 52}


class Field(NamedTuple):
    name: str
    help: str
    usual_names: str  # the likeliest first, parted by commas

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}-column"


FIELDS = (
    Field(
        "grade",
        "the grade",
        "grade, job grade, current grade, career level, job level, level, rank, band, seniority, job title, title",
    ),
    Field("industry", "the industry", "industry, sector, industry group, client industry, vertical, market"),
    Field(
        "line",
        "the business line",
        "business line, line of business, service line, line, practice, lob, business unit, department, dept, division",
    ),
    Field(
        "count",
        "people or FTE in the row",
        "headcount, count, number of employees, employees, people, staff count, fte, ftes, full time equivalent",
    ),
    Field(
        "leaver",
        "a flag or status that marks leavers",
        "leaver, is leaver, left, has left, attrition, terminated, is terminated, exited, employment status, "
        "employee status, status, active, is active",
    ),
    Field(
        "leaving_date",
        "the leaving date",
        "leaving date, leave date, termination date, term date, exit date, end date, date left, date of "
        "leaving, date of termination, separation date, left on, last day",
    ),
    Field(
        "start_date",
        "the date of joining",
        "hire date, start date, joining date, join date, date of hire, date hired, date joined, date of "
        "joining, hired, joined",
    ),
    Field(
        "reason",
        "why they left",
        "leaving reason, leave reason, termination reason, term reason, exit reason, reason for leaving, "
        "separation reason, reason",
    ),
    Field(
        "previous_grade",
        "the grade a year ago",
        "previous grade, prior grade, grade last year, last year grade, prev grade, previous level, prior "
        "level, previous job level, former grade",
    ),
    Field(
        "pay",
        "pay",
        "annual salary, yearly salary, annual pay, monthly salary, monthly income, monthly pay, weekly pay, "
        "salary, base salary, gross salary, base pay, pay, compensation",
    ),
    Field(
        "id",
        "an ID, used only to spot repeated rows",
        "employee id, employee number, employee no, emp id, person id, staff id, staff number, personnel "
        "number, worker id, id",
    ),
)
