"""Synthetic HR exports whose truth is known: a seeded firm's history, in any shape and under any headings."""

import random
from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from typing import NamedTuple

from consultplan.inputs.files.grid import Grid
from consultplan.model.firm import Practice
from consultplan.roster.census import Known
from consultplan.roster.people import LEAVES
from consultplan.roster.reading.readings import KINDS, Readings
from consultplan.roster.reading.source import SourceSheet
from consultplan.roster.survey import survey

TODAY = date(2026, 12, 1)
GRADES, LINES = (
    ("Analyst", "Consultant", "Manager", "Partner"),
    ("Audit", "Tax", "Deals"),
)
SHAPES = ("people", "groups", "snapshots", "spells", "events", "two sheets", "pivot")
STYLES = ("usual", "unusual", "foreign", "meaningless")
# Each column's true use, and then its usual, unusual and foreign headings.
COLUMNS = {
    "id": (
        "ID",
        "Employee ID|Staff Number|EmpID",
        "Consultant_ID|Badge|Payroll ref",
        "Personalnummer|Legajo",
    ),
    "name": ("Not used", "Name|Full Name", "Colleague|Known as", "Mitarbeiter|Nombre"),
    "grade": (
        "Grade",
        "Grade|Job Level|Career Level",
        "Tier|Step|Ladder rung",
        "Stufe|Categoría",
    ),
    "line": (
        "Business line",
        "Business Line|Department|Practice",
        "Capability|Offering",
        "Bereich|Área",
    ),
    "hired": (
        "Start date",
        "Hire Date|Date of Joining",
        "Onboarded|With us since",
        "Eintritt|Ingreso",
    ),
    "left": (
        "Leaving date",
        "Termination Date|Leaving Date|Exit Date",
        "Relieving Date|Offboarded",
        "Austritt|Baja",
    ),
    "status": (
        "Status",
        "Status|Employment Status",
        "Standing|Situation",
        "Zustand|Estado",
    ),
    "kind": (
        "Worker type",
        "Worker Type|Employment Type",
        "Engagement basis|Sourcing",
        "Vertragsart|Vínculo",
    ),
    "fte": ("Count or FTE", "FTE", "Capacity|Work fraction", "Pensum|Jornada"),
    "hours": (
        "Count or FTE",
        "Weekly hours|Contracted Hours",
        "Basic week",
        "Wochenstunden|Horas",
    ),
    "count": ("Count or FTE", "Headcount|FTE", "Heads|Strength", "Anzahl|Cantidad"),
    "pay": (
        "Pay",
        "Annual Salary|Salary|Base Pay",
        "Package|Fixed CTC|Actual Pay",
        "Jahresgehalt|Sueldo",
    ),
    "on": ("Row date", "Snapshot Date|As of", "Extracted|Census", "Stichtag|Corte"),
    "from": (
        "Row date",
        "Effective Date|Valid From",
        "Since|Begins",
        "Gültig ab|Desde",
    ),
    "until": ("Leaving date", "End Date|Valid To", "Until|Closes", "Gültig bis|Hasta"),
    "event": (
        "Status",
        "Action|Event Type",
        "Movement|Transaction",
        "Maßnahme|Movimiento",
    ),
    "boss": (
        "Not used",
        "Manager ID|Supervisor",
        "Coach ref|Counsellor",
        "Vorgesetzter|Jefe",
    ),
    "born": ("Not used", "Date of Birth|DOB", "Born", "Geburtstag|Nacimiento"),
    "gender": ("Not used", "Gender|Sex", "Identifies as", "Geschlecht|Sexo"),
    "office": ("Not used", "Office|Location", "Based in", "Standort|Sede"),
    "bonus": ("Not used", "Bonus|Salary Cost of Reports", "Variable", "Prämie|Bono"),
    "review": (
        "Not used",
        "Last Review Date",
        "Last check-in",
        "Letztes Gespräch|Evaluación",
    ),
    "rating": ("Not used", "Performance Rating", "Score", "Note|Nota"),
}
_DECOYS = ("name", "boss", "born", "gender", "office", "bonus", "review", "rating")
# Each label's meaning, and then its usual, unusual and foreign words.
_LABELS = {
    "here": ("Staff", "Active", "On the books", "Aktiv"),
    "gone": ("Left", "Terminated", "Alumnus", "Ausgetreten"),
    "own": ("Staff", "Employee", "Salaried", "Fest"),
    "external": ("Leave out", "Contractor", "Umbrella", "Extern"),
    "joins": ("Staff", "Hire", "Hire", "Eintritt"),
    "rises": ("Staff", "Promotion", "Step up", "Beförderung"),
    "leaves": ("Left", "Termination", "Offboarding", "Kündigung"),
}


@dataclass
class Person:
    number: int
    line: str
    fte: float
    is_external: bool
    steps: list  # each a day and the grade from then on
    left: date | None = None
    decoys: dict = field(default_factory=dict)

    def grade_on(self, day):
        return max(
            [grade for since, grade in self.steps if since <= day],
            default=self.steps[0][1],
        )

    def is_here(self, day):
        return self.steps[0][0] <= day and not (self.left and self.left <= day)

    def pay(self, grade):
        return round(40_000 * 1.5**grade * (0.95 + self.number * 37 % 11 / 100))


class Export(NamedTuple):
    sheets: dict
    answers: dict  # by heading or label
    truth: dict


def history(chance):
    people, has_part_time, has_externals = (
        [],
        chance.random() < 0.5,
        chance.random() < 0.4,
    )
    for number in range(chance.choice([40, 80, 150])):
        day = TODAY - timedelta(chance.randrange(-60, 3000))
        fte = (
            chance.choice([0.5, 0.8]) if has_part_time and chance.random() < 0.2 else 1
        )
        is_external = has_externals and chance.random() < 0.1
        one = Person(
            1000 + number,
            chance.choice(LINES),
            fte,
            is_external,
            [(day, chance.choice([0, 0, 0, 1, 1, 2, 3]))],
        )
        while (
            day := day + timedelta(chance.randrange(60, 700))
        ) < TODAY and not one.left:
            if (fate := chance.random()) < 0.15:
                one.left = day
            elif fate < 0.35 and one.steps[-1][1] < 3:
                one.steps.append((day, one.steps[-1][1] + 1))
        one.decoys = {
            "name": f"Person {number}",
            "boss": f"E{1000 + chance.randrange(15)}",
            "born": date(1965, 1, 1) + timedelta(chance.randrange(12_000)),
            "gender": chance.choice("FM"),
            "office": chance.choice(["North", "North", "South"]),
            "bonus": chance.randrange(2_000, 300_000),
            "review": TODAY - timedelta(chance.randrange(400))
            if chance.random() < 0.7
            else None,
            "rating": chance.randrange(1, 6),
        }
        people.append(one)
    return people


def _record(one, day, pro_rata):
    grade = one.grade_on(day)
    return one.decoys | {
        "id": f"E{one.number}",
        "grade": GRADES[grade],
        "line": one.line,
        "hired": one.steps[0][0],
        "left": one.left,
        "status": "gone" if one.left else "here",
        "kind": "external" if one.is_external else "own",
        "fte": one.fte,
        "hours": 40 * one.fte,
        "pay": round(one.pay(grade) * (one.fte if pro_rata else 1)),
    }


def _rows(shape, people, record, chance):
    """The records of each sheet, and the columns that the shape needs."""
    if shape in ("groups", "pivot"):
        groups = Counter()
        for one in (
            one for one in people if one.is_here(TODAY) and not one.is_external
        ):
            groups[one.line, GRADES[one.grade_on(TODAY)]] += one.fte
        rows = [
            {"line": line, "grade": grade, "count": round(count, 2)}
            for (line, grade), count in sorted(groups.items())
        ]
        return [rows], ["count"]
    if shape == "snapshots":
        days = [date(year, 11, 30) for year in range(2023, 2027)]
        return [
            [
                record(one, day) | {"on": day}
                for day in days
                for one in people
                if one.is_here(day)
            ]
        ], ["id", "on"]
    if shape == "spells":
        ends = {
            one.number: [*(day - timedelta(1) for day, _ in one.steps[1:]), one.left]
            for one in people
        }
        spells = (
            (one, day, end)
            for one in people
            for (day, _), end in zip(one.steps, ends[one.number], strict=True)
        )
        return [
            [record(one, day) | {"from": day, "until": end} for one, day, end in spells]
        ], ["id", "from", "until"]
    if shape == "events":
        events = [
            (one, day, "rises" if k else "joins")
            for one in people
            for k, (day, _) in enumerate(one.steps)
        ]
        events += [(one, one.left, "leaves") for one in people if one.left]
        return [
            [
                record(one, day) | {"from": day, "event": what}
                for one, day, what in events
            ]
        ], ["id", "from", "event"]
    rows = [record(one, TODAY) for one in people]
    if shape == "two sheets":
        return [
            [row for row in rows if bool(row["left"]) == side] for side in (False, True)
        ], ["id", "hired", "left"]
    return [rows], [
        "hired",
        *chance.choice(
            [["left"], ["left", "status"], ["id", "left"], ["id", "status", "left"]]
        ),
    ]


def export(seed, shape, style):
    chance = random.Random(f"{seed} {shape} {style}")
    people, language = history(chance), STYLES.index(style) % 3 + 1
    pro_rata = chance.random() < 0.5
    sheets, names = _rows(shape, people, partial(_record, pro_rata=pro_rata), chance)
    names += ["grade", "line"]
    if shape not in ("groups", "pivot"):
        names += [chance.choice(["fte", "fte", "hours"])] * any(
            one.fte < 1 for one in people
        ) + ["kind"] * any(one.is_external for one in people)
        names += ["pay"] * (chance.random() < 0.7) + chance.sample(
            _DECOYS, chance.randrange(5)
        )
    chance.shuffle(names)
    headings = {
        name: f"Column {k + 1}"
        if style == "meaningless"
        else chance.choice(COLUMNS[name][language].split("|"))
        for k, name in enumerate(names)
    }
    day_format = chance.choice(["%Y-%m-%d", "%d/%m/%Y", "%d.%m.%Y"])

    def cell(name, value):
        if isinstance(value, date):
            return value.strftime(day_format)
        return (
            _LABELS[value][language] if name in ("status", "kind", "event") else value
        )

    tables = [
        [
            list(headings.values()),
            *([cell(name, row[name]) for name in names] for row in rows),
        ]
        for rows in sheets
    ]
    if shape == "pivot":
        tables = [
            _pivoted(
                sheets[0], headings, style == "usual" or chance.random() < 0.5, chance
            )
        ]
    answers = {heading: COLUMNS[name][0] for name, heading in headings.items()}
    answers |= {("label", words[language]): words[0] for words in _LABELS.values()} | {
        "Dates": "Day first"
    }
    answers["Part-timers' pay is"] = (
        "For their own hours" if pro_rata else "For full time"
    )
    answers["The columns of numbers are"] = (
        f"People by {'grade' if GRADES[0] in tables[0][0] else 'practice'}"
    )
    answers["Shape"] = {
        "groups": "Groups with a count",
        "pivot": "Groups with a count",
        "snapshots": "Repeated snapshots",
    }.get(
        shape,
        "Job history" if shape in ("spells", "events") else "One row for each person",
    )
    return Export(
        dict(zip(("Staff", "Leavers"), tables, strict=False)),
        answers,
        _truth(people, shape, "pay" in names),
    )


def _pivoted(rows, headings, has_total, chance):
    down, across = chance.sample(["grade", "line"], 2)
    counts = Counter({(row[down], row[across]): row["count"] for row in rows})
    labels, columns = (
        {"grade": GRADES, "line": LINES}[name] for name in (down, across)
    )
    numbers = [[counts[label, column] for column in columns] for label in labels]
    body = [
        [label, *row, *[round(sum(row), 2)] * has_total]
        for label, row in zip(labels, numbers, strict=True)
    ]
    return [[headings[down], *columns, *["Total"] * has_total], *body]


def _truth(people, shape, has_pay):
    day = date(2026, 11, 30) if shape == "snapshots" else TODAY
    own = [one for one in people if not one.is_external]
    staff = [(one, one.grade_on(day)) for one in own if one.is_here(day)]
    truth = Counter()
    for one, grade in staff:
        truth[GRADES[grade], one.line] += one.fte
    for grade in range(len(GRADES)) if has_pay else ():
        if len(paid := [one for one, own_grade in staff if own_grade == grade]) >= 5:
            truth["pay", GRADES[grade]] = sum(
                one.pay(grade) * one.fte for one in paid
            ) / sum(one.fte for one in paid)
    if shape not in ("groups", "pivot", "snapshots"):
        truth["left"] = sum(
            one.fte for one in own if one.left and one.left > TODAY - timedelta(365)
        )
    return dict(truth)


def differences(census, truth):
    found = Counter(
        {
            ("pay", grade): pay
            for grade, pay in census.mean_pay.items()
            if ("pay", grade) in truth
        }
    )
    for one in census.people.staff:
        found[one.grade, one.practice.business_line] += one.count
    if "left" in truth:
        found["left"] = sum(
            one.person.count
            for one in census.people.moved(LEAVES, TODAY - timedelta(365), TODAY)
        )
    pairs = {
        name: (found[name], truth.get(name, 0)) for name in found.keys() | truth.keys()
    }
    return {
        name: pair
        for name, pair in pairs.items()
        if abs(pair[0] - pair[1]) > 1e-4 * max(pair[1], 1)
    }


def imported(one):
    """The census once every question has been answered truly, and what was asked on the way."""
    sheets = [
        SourceSheet(name, partial(Grid.of, name, rows))
        for name, rows in one.sheets.items()
    ]
    known, choices, asked = (
        Known(GRADES, False, Practice("General", "General"), ""),
        {},
        [],
    )
    for _ in range(8):
        readings = Readings()
        for (kind, label), value in {
            **choices,
            ("Option", "Count staff on"): str(TODAY),
        }.items():
            readings.choose(kind, label, value)
        census = survey(sheets, readings, known, {})
        if not census.obstacle:
            break
        asked.append(census.obstacle)
        questions = [
            reading
            for kind in KINDS
            for reading in readings.made(kind)
            if reading.is_open
        ]
        # An obstacle that names no cell sends the user to look over the columns.
        for reading in questions or readings.made("Column"):
            answer = one.answers.get(
                reading.label
                if reading.kind in ("Column", "Option")
                else ("label", reading.label)
            )
            choices[reading.kind, reading.label] = answer or ""
        if "Shape" in [reading.label for reading in questions]:
            choices |= {
                ("Column", reading.label): one.answers[reading.label]
                for reading in readings.made("Column")
            }
    return census, asked
