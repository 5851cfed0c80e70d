"""What a roster can tell us, and the names that HR systems give those columns."""

from __future__ import annotations

import re
from typing import NamedTuple


class Field(NamedTuple):
    name: str
    help: str
    usual_names: str  # the likeliest first, parted by commas
    telling_words: str = ""  # a pattern for other headings, which count only if the values fit too
    words_against: str = ""  # a pattern for words that rule such a heading out

    @property
    def label(self) -> str:
        return {
            "id": "ID",
            "line": "Business line",
            "leaver": "Status",
            "count": "Count or FTE",
            "rate": "Bill rate",
            "exits": "Leavers a year",
        }.get(self.name, self.name.replace("_", " ").capitalize())

    def tells(self, words: str) -> bool:
        is_ruled_out = self.words_against and re.search(rf"\b({self.words_against})\b", words)
        return bool(self.telling_words and re.search(self.telling_words, words)) and not is_ruled_out

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}-column"


HOURS_WORKED = r"\b(weekly|standard|std|contract\w*|scheduled|normal) (hours|hrs)\b|\b(hours|hrs) (per |a )?(week|wk)"
_STATUS = (
    "leaver, is leaver, left, has left, attrition, terminated, is terminated, exited, employment status, "
    "employee status, status, active, is active",
    r"\b(status|leaver|attrition|terminated|termd|active|event|action)\b",
    r"risk|eligible|rehire|regret\w*|voluntary|directory|predicted|pay|tax|flsa|exempt|date|reason|id",
)
FIELDS = (
    Field(
        "grade",
        "the grade",
        "grade, job grade, current grade, career level, job level, level, rank, band, seniority, job title, title, "
        "position, designation, role, job role, job",
        r"\b(grade|(job|career|management) level|rank|title)\b",
        "previous|prior|prev|last|former|old|date|since|change|time|years|rating|min|max|mid|midpoint",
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
        r"\b(ftes?|head ?count|full time equivalents?|(number|no) of (staff|people|employees|posts))\b|" + HOURS_WORKED,
        "salary|pay|cost|rate|previous|prior",
    ),
    Field("leaver", "a flag or status that marks leavers", *_STATUS),
    Field("second_status", "another such column: someone has left if either says so", *_STATUS),
    Field(
        "worker_type",
        "what tells staff from contractors and vacant posts",
        "worker type, employee type, employment type, contract type, employee class, employee group",
        r"\b(worker|employee|employment|contract|staff|person|resource|engagement|assignment|position|post) "
        r"(type|class\w*|category|basis|kind)\b|^(is )?(contractor|contingent|external|vacant)( worker| flag)?$",
    ),
    Field(
        "leaving_date",
        "the leaving date",
        "leaving date, leave date, termination date, term date, exit date, end date, date left, date of "
        "leaving, date of termination, separation date, departure date, left on, last day",
        r"(termination|resignation|leaving|exit|separation|departure|\bend|\bterm) ?(date|dt)|"
        r"\b(valid|effective) (to|until|end)",
        "contract|leave|visa|planned|expected",
    ),
    Field(
        "start_date",
        "the date of joining",
        "hire date, start date, joining date, join date, date of hire, date hired, date joined, date of "
        "joining, hired, joined",
        r"(hire|start|joining) ?(date|dt)",
        "leave|rehire",
    ),
    Field(
        "rehire_date",
        "the date of coming back",
        "rehire date, date of rehire, rehired",
        r"\bre ?(hire|join)\w* (date|dt)",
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
        r"\b(previous|prior|prev|old|former|last year\w*) (\w+ )?(grade|level)",
    ),
    Field(
        "pay",
        "pay",
        "annual salary, yearly salary, annual pay, monthly salary, monthly income, monthly pay, weekly pay, "
        "salary, base salary, gross salary, base pay, pay, compensation",
        r"\b(salary|pay|wages?|compensation|remuneration|earnings|ctc|cost to company)\b",
        "date|currency|grade|band|range|hike|change|increase|previous|prior|min|max|floor|ceiling|midpoint|ratio|"
        "reports|team|budget|scale|group|type|period|frequency|basis|id",
    ),
    Field(
        "rate",
        "what clients pay, in a table by grade",
        "rate",
        r"\b(day|daily|hour(ly)?|bill\w*|charge\w*( out)?) rate",
    ),
    Field("exits", "how many leave in a year, in a table by grade", "leavers, exits, turnover", r"\bleavers\b"),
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
        r"\b(pay|salary|rate|comp\w*) (period|basis|frequency|unit|type)\b",
    ),
)


BY_NAME = {one.name: one for one in FIELDS}
