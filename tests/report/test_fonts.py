import io

import pypdf

from consultplan.report.blocks import Page, Text
from consultplan.report.charts import fonts
from consultplan.report.charts.chart import Chart
from consultplan.report.pdf import pdf_of

from ..support.tabs import write_folder

ELSEWHERE, NOWHERE = (
    "\u2322\U0001d49c",
    "\U0010fff0\U0010fff1",
)  # matplotlib's own STIX fonts have the first two


def test_letters_that_the_usual_font_lacks_are_drawn_in_another():
    assert fonts.lacking(ELSEWHERE) == set(ELSEWHERE) and not fonts.warning_for(
        ELSEWHERE
    )
    assert len({Chart(letter, lambda axes: None).png for letter in ELSEWHERE}) == 2
    (page,) = pypdf.PdfReader(
        io.BytesIO(pdf_of([Page("A", "", [Text(ELSEWHERE[0])])], "title", True))
    ).pages
    assert ELSEWHERE[0] in page.extract_text()


def test_letters_that_no_font_has_get_one_warning(tabs, run, tmp_path, blank_charts):
    tabs["Settings"].append(["Firm", NOWHERE])
    assert (
        run(
            "report", write_folder(tabs, tmp_path / "firm"), tmp_path / "r.pdf"
        ).err.count("No installed font")
        == 1
    )


def test_a_long_name_is_shortened_to_fit_the_footer():
    (page,) = pypdf.PdfReader(
        io.BytesIO(pdf_of([Page("A", "", [])], "Wide Words " * 30, True))
    ).pages
    (footer,) = (line for line in page.extract_text().splitlines() if "Wide" in line)
    assert "…" in footer and len(footer) < 130
