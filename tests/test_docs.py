"""The docs' links lead somewhere, and their examples give the figures they quote."""

import csv
import re
import runpy
from typing import NamedTuple

import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import PYRAMID_PRICE, RISK, pyramid_price
from consultplan.inputs.files.sources import EXAMPLE, EXAMPLES, read_grids
from consultplan.planning.run import Planning

from .support.pages import table, words
from .support.solving import planning_of
from .support.tabs import ROOT

DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))]
# This is a Markdown table. The paragraph above it may name a tab, as in "On Limits:".
TABLE_TO_TYPE = re.compile(r"(?:On ([\w ]+)[,:].*\n\n)?((?:\|.*\n)+)")
# The paper gives its profits in multiples of this cost.
BASE_COST = 25_000


class RowsToType(NamedTuple):
    """These are rows, each by heading, that questions.md says to add to a tab."""

    tab: str
    rows: list[dict[str, str]]


def text_in(page):
    """Return the text of a page of the docs."""
    return page.read_text(encoding="utf-8")


def cells_in(line):
    """Return the cells in one line of a Markdown table."""
    return [cell.strip() for cell in line.split("|")[1:-1]]


def by_heading(header, rows):
    """Return each row as a dict of its values by heading."""
    return [dict(zip(header, row, strict=True)) for row in rows]


def partners_questions():
    """Return what to type for each question of questions.md that has a table."""
    questions = {}
    for section in text_in(DOCS / "questions.md").split("\n## "):
        title, _, text = section.partition("\n")
        for tab, lines in TABLE_TO_TYPE.findall(text):
            header, _, *rows = map(cells_in, lines.splitlines())
            typed = RowsToType(tab or "Scenarios", by_heading(header, rows))
            questions.setdefault(title, []).append(typed)
    return questions


def example_tabs():
    """Return the tabs of the template's example, with an empty Own plan."""
    tabs = {}
    for file in EXAMPLE.glob("*.csv"):
        tabs[file.stem] = list(csv.reader(file.read_text().splitlines()))
    del tabs["Own plan"][1:]
    return tabs


def add_rows(tabs, typed):
    """Add rows to the end of a tab, and any column that they need."""
    old_header, *old_rows = tabs[typed.tab]
    new_headings = [name for name in typed.rows[0] if name not in old_header]
    header = old_header + new_headings
    tabs[typed.tab] = [header]
    for row in by_heading(old_header, old_rows) + typed.rows:
        tabs[typed.tab].append([row.get(heading) for heading in header])


def scenario_made_by(typed):
    """Return the name of the scenario that these rows describe."""
    if typed.tab == "Own plan":
        return "Own plan"
    return typed.rows[0]["Scenario"]


def quoted(label):
    """Return the numbers in the row of example.md that has this label."""
    start = f"| {label} |"
    (line,) = [line for line in WORKED_EXAMPLE.splitlines() if line.startswith(start)]
    numbers = re.findall(r"\d[\d,.]*", line.removeprefix(start))
    return [float(number.replace(",", "")) for number in numbers]


WORKED_EXAMPLE = text_in(DOCS / "example.md")
QUESTIONS = partners_questions()


def test_the_input_reference_is_what_the_schema_says():
    script = runpy.run_path(str(DOCS / "write_reference.py"))

    reference = script["reference"]()

    assert text_in(DOCS / "inputs.md") == reference, "Run docs/write_reference.py"


def test_every_link_leads_somewhere():
    links = []
    for page in PAGES:
        links += [(page, link) for link in re.findall(r"]\(([^)]+)\)", text_in(page))]

    assert len(links) > 20
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name}: {link}"
        if anchor:
            heading = f"# {anchor.replace('-', ' ')}\n"
            assert heading in text_in(target).lower(), link


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_partners_question_makes_a_scenario_that_changes_the_answer(question):
    tabs = example_tabs()
    for typed in QUESTIONS[question]:
        add_rows(tabs, typed)
    tabs["Settings"].append(["Rounding", "FTE"])  # This solves in a moment.
    planning = planning_of(tabs, gap=0.02)
    name = scenario_made_by(QUESTIONS[question][-1])
    parent_name = planning.inputs.scenarios[name].parent.name

    parent, scenario = planning.solve([parent_name, name])

    assert planning.inputs.problems == ()
    assert scenario.totals.profit != pytest.approx(parent.totals.profit)


def test_the_python_example_runs(monkeypatch, capfd):
    monkeypatch.chdir(ROOT)
    page = text_in(DOCS / "commands.md")
    (code,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)

    exec(code, {})

    assert re.search(r"Boom +optimal", capfd.readouterr().out)


@pytest.mark.parametrize("name", ["Boom", "Base", "Downturn"])
def test_the_worked_example_shows_todays_figures(solved_office, name):
    totals = solved_office.memory.results[name].totals
    figures = ("profit", "hired", "promoted_in", "dismissed")

    row = " | ".join(f"{totals.named(figure):,.0f}" for figure in figures)

    assert row in WORKED_EXAMPLE


@pytest.mark.parametrize(
    ("label", "figure", "unit"),
    [
        ("Profit, in base costs", "profit", BASE_COST),
        ("Hires", "hired", 1),
        ("Promotions", "promoted_in", 1),
        ("Turnover", "turnover", 1),
    ],
    ids=["profit", "hires", "promotions", "turnover"],
)
def test_its_table_of_policies(solved_office, label, figure, unit):
    results = solved_office.memory.results
    policies = [results["Base"], results["Automatic promotion"]]

    ours = [result.totals.named(figure) / unit for result in policies]

    quoted_as_ours = quoted(label)[1::2]  # Each of ours follows the paper's figure.
    assert quoted_as_ours == pytest.approx(ours, rel=0.01)


@pytest.mark.slow
def test_its_price_of_the_pyramid(monkeypatch):
    monkeypatch.setattr(pyramid_price, "PENALTY_FACTORS", (0, 1, 10))
    planning = Planning(read_grids(EXAMPLES / "office"))

    PYRAMID_PRICE.run(planning, "Automatic promotion")

    rows = planning.memory.studies["Pyramid price"].rows
    profit_with_no_penalty = rows[0]["profit"]
    for row in rows:
        millions_lost = (profit_with_no_penalty - row["profit"]) / 1e6
        ours = [row["outside_band"], millions_lost, row["headcount"]]
        assert quoted(f"× {row['factor']}") == pytest.approx(ours, rel=0.01, abs=0.1)


def test_its_risk(solved_office):
    pattern = r"would miss its Min income in \d+% of the futures"
    (quoted_risk,) = re.findall(pattern, WORKED_EXAMPLE)

    RISK.run(solved_office)

    page = Pages(solved_office).study(RISK)
    by_year = table(page, "By year")
    (hires,) = [row for row in by_year if row["Figure"] == "Hires, topped up"]
    total = sum(count for heading, count in hires.items() if heading != "Figure")
    assert quoted_risk in words(page)
    assert f"about {round(total, -1):,.0f}\nhires" in WORKED_EXAMPLE
