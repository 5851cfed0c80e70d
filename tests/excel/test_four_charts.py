"""The product exists to write four charts back."""

import io

import numpy as np
import openpyxl
import pypdf
import pytest
from matplotlib.figure import Figure
from PIL import Image

import consultplan
from consultplan.answers.pages import Pages

from ..support.solving import planning_of
from ..support.tabs import as_a_real_firm, with_column, write_folder

FOUR_TITLES = ("Capacity against demand", "Hires", "Promotions", "Turnover")


def chart_titled(page, title):
    """Return the page's first chart whose title starts so."""
    return next(chart for chart in page.charts if chart.title.startswith(title))


def pixels(picture):
    """Return a picture's pixels, which stay the same when a PDF stores it anew."""
    return Image.open(io.BytesIO(picture)).convert("RGB").tobytes()


def bar_heights(chart):
    """Draw a chart, and return the heights of its bars by the name of their series."""
    axes = Figure().add_subplot()
    chart.draw(axes)
    heights = {}
    for series in axes.collections:
        bars = series.get_paths()
        heights[series.get_label()] = [bar.get_extents().height for bar in bars]
    return heights


@pytest.mark.draws
def test_they_are_on_the_sheet_by_both_routes_and_in_the_pdf(
    excel, tabs, make_workbook, run, tmp_path
):
    planning = planning_of(tabs)
    planning.solve(["Base"])
    base = Pages(planning).scenario("Base")
    four = [chart_titled(base, title).png for title in FOUR_TITLES]
    path = make_workbook(tabs)
    book = excel.open(path)
    report = tmp_path / "report.pdf"

    excel.click(book, "Solve")
    run("solve", path)
    run("report", path, report)

    in_excel = [picture.png for picture in book["Base"].pictures]
    in_file = [image._data() for image in openpyxl.load_workbook(path)["Base"]._images]
    for pictures in (in_excel, in_file):
        assert pictures[0] == four[0]
        assert set(four) <= set(pictures)
    wanted = {pixels(png) for png in four}
    pdf_pages = pypdf.PdfReader(report).pages
    by_page = [{pixels(image.data) for image in page.images} for page in pdf_pages]
    assert any(wanted <= on_page for on_page in by_page)


def test_capacity_against_demand_draws_the_figures(tabs):
    planning = planning_of(as_a_real_firm(tabs))
    (result,) = planning.solve(["Base"])
    chart = Pages(planning).scenario("Base").charts[0]

    def in_thousands(figure):
        by_year = result.figures[figure][:2]
        return pytest.approx([hours / 1000 for hours in by_year])

    drawn = bar_heights(chart)

    demand = np.add(drawn["Demand served"], drawn.get("Unserved", [0, 0])).tolist()
    assert drawn["Staff capacity"] == in_thousands("Capacity in hours")
    assert drawn["Subcontractors"] == in_thousands("Subcontracted hours")
    assert drawn["Demand served"] == in_thousands("Hours sold")
    assert demand == in_thousands("Demand in hours")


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
