import csv
import re
import runpy

import pytest

from consultplan.answers.pages import Pages
from consultplan.answers.studies import PYRAMID_PRICE, RISK, pyramid_price
from consultplan.inputs.files.sources import EXAMPLE, EXAMPLES, read_grids
from consultplan.planning.jobs import Options
from consultplan.planning.run import Planning

from .support.pages import table, words
from .support.tabs import ROOT, grids

EXAMPLES_PAGE = (ROOT / "docs" / "example.md").read_text(encoding="utf-8")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_input_reference_is_what_the_schema_says():
    reference = runpy.run_path(str(ROOT / "docs" / "write_reference.py"))["reference"]()
    assert (ROOT / "docs" / "inputs.md").read_text(encoding="utf-8") == reference, (
        "Run docs/write_reference.py"
    )


def test_every_link_leads_somewhere():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"]\(([^)]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 20
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name}: {link}"
        assert (
            not anchor
            or f"# {anchor.replace('-', ' ')}\n"
            in target.read_text(encoding="utf-8").lower()
        ), link


SECTIONS = [
    one.partition("\n")
    for one in (ROOT / "docs" / "questions.md")
    .read_text(encoding="utf-8")
    .split("\n## ")
]
QUESTIONS = {
    title: tables
    for title, _, text in SECTIONS
    if (tables := re.findall(r"(?:On ([\w ]+)[,:].*\n\n)?((?:\|.*\n)+)", text))
}


@pytest.mark.parametrize("question", QUESTIONS)
def test_each_partners_question_makes_a_scenario_that_changes_the_answer(question):
    tabs = {
        file.stem: list(csv.reader(file.read_text().splitlines()))
        for file in EXAMPLE.glob("*.csv")
    }
    del tabs["Own plan"][1:]
    for tab, lines in QUESTIONS[question]:
        header, _, *typed = (
            [cell.strip() for cell in line.split("|")[1:-1]]
            for line in lines.splitlines()
        )
        own, *others = tabs[tab or "Scenarios"]
        columns = list(dict.fromkeys([*own, *header]))
        rows = [
            *(dict(zip(own, row, strict=True)) for row in others),
            *(dict(zip(header, row, strict=True)) for row in typed),
        ]
        tabs[tab or "Scenarios"] = [
            columns,
            *([row.get(name) for name in columns] for row in rows),
        ]
    tabs["Settings"].append(["Rounding", "FTE"])  # which solves in a moment
    planning, name = (
        Planning(grids(tabs), options=Options(gap=0.02)),
        tab if tab == "Own plan" else typed[0][0],
    )
    parent, scenario = planning.solve(
        [planning.inputs.scenarios[name].parent.name, name]
    )
    assert planning.inputs.problems == () and scenario.totals.profit != pytest.approx(
        parent.totals.profit
    )


def test_the_python_example_runs(monkeypatch, capfd):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(
        r"```python\n(.*?)```",
        (ROOT / "docs" / "commands.md").read_text(encoding="utf-8"),
        re.DOTALL,
    )
    exec(code, {})
    assert re.search(r"Boom +optimal", capfd.readouterr().out)


def quoted(start):
    """The numbers in the row of example.md that starts so."""
    (row,) = (
        line for line in EXAMPLES_PAGE.splitlines() if line.startswith(f"| {start} |")
    )
    return [
        float(one.replace(",", ""))
        for one in re.findall(r"\d[\d,.]*", row.split("|", 2)[2])
    ]


@pytest.mark.parametrize("name", ["Boom", "Base", "Downturn"])
def test_the_worked_example_shows_todays_figures(solved_office, name):
    totals = solved_office.memory.results[name].totals
    figures = " | ".join(
        f"{totals.named(figure):,.0f}"
        for figure in ("profit", "hired", "promoted_in", "dismissed")
    )
    assert figures in EXAMPLES_PAGE


def test_its_table_of_policies(solved_office):
    rows = {
        "Profit, in base costs": "profit",
        "Hires": "hired",
        "Promotions": "promoted_in",
        "Turnover": "turnover",
    }
    for row, figure in rows.items():
        ours = [
            solved_office.memory.results[name].totals.named(figure)
            for name in ("Base", "Automatic promotion")
        ]
        assert quoted(row)[1::2] == pytest.approx(
            [one / (25_000 if figure == "profit" else 1) for one in ours], rel=0.01
        )


@pytest.mark.slow
def test_its_price_of_the_pyramid(monkeypatch):
    monkeypatch.setattr(pyramid_price, "PENALTY_FACTORS", (0, 1, 10))
    planning = Planning(read_grids(EXAMPLES / "office"))
    PYRAMID_PRICE.run(planning, "Automatic promotion")
    rows = planning.memory.studies["Pyramid price"].rows
    for row in rows:
        found = (
            row["outside_band"],
            (rows[0]["profit"] - row["profit"]) / 1e6,
            row["headcount"],
        )
        assert quoted(f"× {row['factor']}") == pytest.approx(found, rel=0.01, abs=0.1)


def test_its_risk(solved_office):
    RISK.run(solved_office)
    page = Pages(solved_office).study(RISK)
    (missed,) = re.findall(
        r"would miss its Min income in \d+% of the futures", EXAMPLES_PAGE
    )
    (hires,) = (
        row for row in table(page, "By year") if row["Figure"] == "Hires, topped up"
    )
    assert (
        missed in words(page)
        and f"about {round(sum(list(hires.values())[1:]), -1):,.0f}\nhires"
        in EXAMPLES_PAGE
    )
