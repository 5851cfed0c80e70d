"""These functions draw the people of a firm, each with a career."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

TODAY = date(2026, 12, 1)
GRADES = ("Analyst", "Consultant", "Manager", "Partner")
LINES = ("Audit", "Tax", "Deals")

_TOP_GRADE = len(GRADES) - 1


class Step(NamedTuple):
    """A step of a career is a hire or a promotion."""

    day: date
    grade: int  # from then on, as a position in GRADES


@dataclass
class Person:
    """A person works for the firm, has left it, or has signed to join it."""

    number: int
    line: str
    fte: float
    is_external: bool
    steps: list[Step]
    left: date | None = None
    decoys: dict = field(default_factory=dict)

    @property
    def hired(self):
        """Return the person's first day."""
        return self.steps[0].day

    def grade_on(self, day):
        """Return the grade on this day, or the first one if the day is before it."""
        reached = [step.grade for step in self.steps if step.day <= day]
        return max(reached, default=self.steps[0].grade)

    def is_here(self, day):
        """Return whether the person has joined by this day, and not left."""
        has_left = self.left is not None and self.left <= day
        return self.hired <= day and not has_left

    def pay(self, grade):
        """Return the full-time pay in this grade, which is within 5% of the usual."""
        own_factor = 0.95 + self.number * 37 % 11 / 100
        return round(40_000 * 1.5**grade * own_factor)


def draw_people(chance):
    """Draw everyone who was hired in the last eight years, or will be in two months."""
    has_part_time = chance.random() < 0.5
    has_externals = chance.random() < 0.4
    people = []
    for number in range(chance.choice([40, 80, 150])):
        hired = TODAY - timedelta(chance.randrange(-60, 3000))
        fte = 1
        if has_part_time and chance.random() < 0.2:
            fte = chance.choice([0.5, 0.8])
        is_external = has_externals and chance.random() < 0.1
        line = chance.choice(LINES)
        grade = chance.choice([0, 0, 0, 1, 1, 2, 3])
        person = Person(
            number=1000 + number,
            line=line,
            fte=fte,
            is_external=is_external,
            steps=[Step(hired, grade)],
        )
        _draw_career(person, chance)
        person.decoys = _draw_decoys(number, chance)
        people.append(person)
    return people


def _draw_career(person, chance):
    """Now and then, until today, let a new hire leave, rise or carry on."""
    day = person.hired
    while True:
        day += timedelta(chance.randrange(60, 700))
        if day >= TODAY or person.left:
            return
        fate = chance.random()
        grade = person.steps[-1].grade
        if fate < 0.15:
            person.left = day
        elif fate < 0.35 and grade < _TOP_GRADE:
            person.steps.append(Step(day, grade + 1))


def _draw_decoys(number, chance):
    decoys = {
        "name": f"Person {number}",
        "boss": f"E{1000 + chance.randrange(15)}",
        "born": date(1965, 1, 1) + timedelta(chance.randrange(12_000)),
        "gender": chance.choice("FM"),
        "office": chance.choice(["North", "North", "South"]),
        "bonus": chance.randrange(2_000, 300_000),
        "review": None,
    }
    if chance.random() < 0.7:
        decoys["review"] = TODAY - timedelta(chance.randrange(400))
    decoys["rating"] = chance.randrange(1, 6)
    return decoys
