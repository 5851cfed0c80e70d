"""A letter that the usual font lacks is drawn in another font, or warned of."""

from consultplan.report.blocks import Page, Text
from consultplan.report.charts import fonts
from consultplan.report.charts.chart import Chart
from consultplan.report.pdf import pdf_of

from ..support.editing import set_setting
from ..support.pdfs import page_texts
from ..support.tabs import write_folder

IN_ANOTHER_FONT = "\u2322\U0001d49c"  # matplotlib's own STIX fonts have these.
IN_NO_FONT = "\U0010fff0\U0010fff1"


def draw_nothing(axes):
    """Leave a chart empty, but for its title."""


def test_letters_that_only_the_usual_font_lacks_get_no_warning():
    assert fonts.lacking(IN_ANOTHER_FONT) == set(IN_ANOTHER_FONT)
    assert not fonts.warning_for(IN_ANOTHER_FONT)


def test_a_chart_draws_such_letters_in_another_font():
    first, second = IN_ANOTHER_FONT

    first_picture = Chart(first, draw_nothing).png
    second_picture = Chart(second, draw_nothing).png

    # In a font that lacks them, both would be the same empty box.
    assert first_picture != second_picture


def test_the_pdf_prints_such_a_letter_in_another_font():
    letter = IN_ANOTHER_FONT[0]

    pdf = pdf_of([Page("A", "", [Text(letter)])], "title", in_full=True)

    (text,) = page_texts(pdf)
    assert letter in text


def test_letters_that_no_font_has_get_one_warning(tabs, run, tmp_path, blank_charts):
    set_setting(tabs, "Firm", IN_NO_FONT)
    folder = write_folder(tabs, tmp_path / "firm")

    reported = run("report", folder, tmp_path / "report.pdf")

    assert reported.err.count("No installed font") == 1
