"""The PDF prints its sections in order, whatever their names hold."""

import re

import pytest

from consultplan.cli.exit_status import ExitStatus
from consultplan.report.blocks import Page
from consultplan.report.pdf import pdf_of

from ..support.editing import set_setting
from ..support.pdfs import page_texts
from ..support.tabs import with_scenarios, write_folder

# This has letters beyond Latin-1, and the markup of both ReportLab and matplotlib.
AWKWARD_NAME = r"Łódź <b>& $\frac$"
FOOTER = re.compile(r"^Workforce plan · consultplan \S+\s+\d+\s+")


def title_of(text):
    """Return what a page's text has between the footer, which leads, and the byline."""
    title, _, _ = FOOTER.sub("", text).partition("consultplan")
    return title.strip()


@pytest.mark.slow
def test_the_full_pdf_adds_each_scenario(tabs, run, tmp_path):
    set_setting(tabs, "Currency", "$")
    with_scenarios(
        tabs, (AWKWARD_NAME, "Growth", "Set", 0.05), ("Freeze", "Max hires", "Set", 0)
    )
    folder = write_folder(tabs, tmp_path / "firm")
    pdf = tmp_path / "report.pdf"

    reported = run("report", folder, pdf, "--full")

    assert reported.status == ExitStatus.NO_PLAN
    texts = page_texts(pdf.read_bytes())
    titles = [title_of(text) for text in texts]
    sections = [
        "Base",
        "Compare",
        "How risky the plan is: Base",
        "Assumptions",
        AWKWARD_NAME,
        "Freeze",
        "Base: in detail",
    ]
    assert [title for title in titles if title in sections] == sections
    awkward_starts = titles.index(AWKWARD_NAME)
    freeze_starts = titles.index("Freeze")
    assert "Growth = 5%" in "".join(texts[awkward_starts:freeze_starts])
    assert "There is no plan" in texts[freeze_starts]


def test_a_long_name_is_shortened_to_fit_the_footer():
    pdf = pdf_of([Page("A", "", [])], "Wide Words " * 30, in_full=True)

    (text,) = page_texts(pdf)
    (footer,) = [line for line in text.splitlines() if "Wide" in line]
    assert "…" in footer
    assert len(footer) < 130
