"""What a roster can tell us, and the names that HR systems give those columns."""

from __future__ import annotations

import re
from typing import NamedTuple


class Field(NamedTuple):
    name: str
    help: str
    usual_names: str  # the likeliest first, parted by commas
    telling_words: str = ""  # a pattern for other headings, which count only if the values fit too

    @property
    def label(self) -> str:
        return {"id": "ID", "line": "Business line", "leaver": "Status", "count": "Count or FTE"}.get(
            self.name, self.name.replace("_", " ").capitalize()
        )

    def tells(self, words: str) -> bool:
        return bool(self.telling_words and re.search(self.telling_words, words))

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}-column"


FIELDS = (
    Field(
        "grade",
        "the grade",
        "grade, job grade, current grade, career level, job level, level, rank, band, seniority, job title, title",
        r"\b(grade|(job|career|management) level|rank|job title)\b",
    ),
    Field("industry", "the industry", "industry, sector, industry group, client industry, vertical, market"),
    Field(
        "line",
        "the business line",
        "business line, line of business, service line, line, practice, lob, business unit, department, dept, division",
        r"\b(business line|service line|practice|department)\b",
    ),
    Field(
        "count",
        "people or FTE in the row",
        "headcount, count, number of employees, employees, people, staff count, fte, ftes, full time equivalent",
        r"\b(ftes?|head ?count|full time equivalents?|(number|no) of (staff|people|employees|posts))\b",
    ),
    Field(
        "leaver",
        "a flag or status that marks leavers",
        "leaver, is leaver, left, has left, attrition, terminated, is terminated, exited, employment status, "
        "employee status, status, active, is active",
        r"\b(status|leaver|attrition|terminated|termd|active|event|action)\b",
    ),
    Field(
        "leaving_date",
        "the leaving date",
        "leaving date, leave date, termination date, term date, exit date, end date, date left, date of "
        "leaving, date of termination, separation date, left on, last day",
        r"(termination|leaving|exit|separation|\bend|\bterm) ?(date|dt)|\b(valid|effective) (to|until|end)",
    ),
    Field(
        "start_date",
        "the date of joining",
        "hire date, start date, joining date, join date, date of hire, date hired, date joined, date of "
        "joining, hired, joined",
        r"(hire|start|joining) ?(date|dt)",
    ),
    Field(
        "reason",
        "why they left",
        "leaving reason, leave reason, termination reason, term reason, exit reason, reason for leaving, "
        "separation reason, reason",
        r"(term\w*|leav\w+|exit|separation) ?reason|reason for (term|leav)",
    ),
    Field(
        "previous_grade",
        "the grade a year ago",
        "previous grade, prior grade, grade last year, last year grade, prev grade, previous level, prior "
        "level, previous job level, former grade",
        r"\b(previous|prior|prev|last year\w*) (\w+ )?(grade|level)",
    ),
    Field(
        "pay",
        "pay",
        "annual salary, yearly salary, annual pay, monthly salary, monthly income, monthly pay, weekly pay, "
        "salary, base salary, gross salary, base pay, pay, compensation",
        r"\b(salary|base pay|pay rate|wage)\b",
    ),
    Field(
        "id",
        "an ID, used only to tell whose a row is",
        "employee id, employee number, employee no, emp id, person id, staff id, staff number, personnel "
        "number, worker id, id",
        r"^(employee|emp|worker|person|personnel|staff|associate) ?(id|number|no|nr|num|code|key)\b|^emplid$",
    ),
    Field(
        "row_date",
        "the date of a snapshot, or from which a row of job history holds",
        "snapshot date, snapshot, as of date, as of, record date, report date, effective date, valid from, "
        "period, month, year",
        r"snapshot|record ?date|\bas (of|at)\b|^eff(ective)? ?(date|dt|from|start)|\b(report\w*|status) (month|year)",
    ),
    Field("currency", "the currency of pay", "currency, pay currency, salary currency, ccy", r"\bcurrency\b"),
    Field(
        "pay_per",
        "the period that each row's pay is for",
        "paid per, pay period, pay basis, salary basis, per, pay unit, rate type, pay frequency, frequency, pay type",
        r"\b(pay|salary|rate|comp\w*) (period|basis|frequency|unit)\b",
    ),
)
