"""The product exists to write four charts back."""

import io

import openpyxl
import pypdf
import pytest
from matplotlib.figure import Figure
from PIL import Image

import consultplan
from consultplan.answers.pages import Pages
from consultplan.planning.run import Planning

from ..support.tabs import as_a_real_firm, grids, with_column, write_folder

FOUR = ("Capacity against demand", "Hires", "Promotions", "Turnover")


def base_page(tabs):
    planning = Planning(grids(tabs))
    return planning.solve(["Base"])[0], Pages(planning).scenario("Base")


def pixels(png):
    return Image.open(io.BytesIO(png)).convert("RGB").tobytes()


@pytest.mark.draws
def test_they_are_on_the_sheet_by_both_routes_and_in_the_pdf(
    excel, tabs, make_workbook, run, tmp_path
):
    charts, path = base_page(tabs)[1].charts, make_workbook(tabs)
    four = [
        next(chart.png for chart in charts if chart.title.startswith(title))
        for title in FOUR
    ]
    excel.click(book := excel.open(path), "Solve")
    run("solve", path)
    run("report", path, tmp_path / "report.pdf")
    saved = [one._data() for one in openpyxl.load_workbook(path)["Base"]._images]
    pages = [
        [one.data for one in page.images]
        for page in pypdf.PdfReader(tmp_path / "report.pdf").pages
    ]
    for pictures in ([one.png for one in book["Base"].pictures], saved):
        assert pictures[0] == four[0] and set(four) <= set(pictures)
    assert any(set(map(pixels, four)) <= set(map(pixels, page)) for page in pages)


def test_capacity_against_demand_draws_the_figures(tabs):
    result, page = base_page(as_a_real_firm(tabs))
    page.charts[0].draw(axes := Figure().add_subplot())
    drawn = {
        one.get_label(): [bar.get_extents().height for bar in one.get_paths()]
        for one in axes.collections
    }
    figures = {
        name: [one / 1000 for one in values[:2]]
        for name, values in result.figures.items()
        if "ours" in name
    }
    assert drawn["Staff capacity"] == pytest.approx(figures["Capacity in hours"])
    assert drawn["Subcontractors"] == pytest.approx(figures["Subcontracted hours"])
    assert drawn["Demand served"] == pytest.approx(figures["Hours sold"])
    demand = [
        sum(parts)
        for parts in zip(
            drawn["Demand served"], drawn.get("Unserved", [0, 0]), strict=True
        )
    ]
    assert demand == pytest.approx(figures["Demand in hours"])


def test_people_needed_and_those_left(tabs, tmp_path):
    with_column(tabs, "Rates", "Passed-over turnover", 0.4)

    figures = consultplan.solve(write_folder(tabs, tmp_path / "firm")).figures

    value = figures.set_index(["figure", "year"])["value"]
    for year, hours in ((2027, 70_000), (2028, 77_000)):
        juniors = value["People needed: Junior", year]
        seniors = value["People needed: Senior", year]
        assert juniors + seniors == pytest.approx(hours / 1500)
    left = "People left with no hires or promotions"
    juniors_staying = 1 - 0.8 * 0.15 - 0.2 * 0.4
    assert value[f"{left}: Junior", 2028] == pytest.approx(32 * juniors_staying**2)
    assert value[f"{left}: Senior", 2028] == pytest.approx(15 * 0.85**2)
