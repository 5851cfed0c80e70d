"""Where a solve's messages are shown follows from their kind."""

import pytest
from pypdf import PdfReader

from ..support.tabs import with_limits, write_folder

pytestmark = pytest.mark.usefixtures("blank_charts")


def with_grade_renamed(tabs, old, new):
    """Return a copy of the tabs in which a grade has another name."""
    renamed = {}
    for name, rows in tabs.items():
        renamed[name] = [[new if cell == old else cell for cell in row] for row in rows]
    return renamed


@pytest.mark.parametrize("grade", ["Junior", "Researcher"])
def test_the_report_names_a_broken_limit_whatever_the_grade_is_called(
    tabs, run, tmp_path, grade
):
    tabs["Own plan"] = [["Grade", "Year", "Hires"], ["Junior", 2027, 15]]
    with_limits(tabs, {"Grade": "Junior", "Year": 2027, "Max hires": 12})
    firm = write_folder(with_grade_renamed(tabs, "Junior", grade), tmp_path / "firm")

    run("report", firm, tmp_path / "plan.pdf", "--full")

    pages = PdfReader(tmp_path / "plan.pdf").pages
    text = " ".join(page.extract_text() for page in pages)
    assert f"This breaks Max hires = 12 for {grade}" in text
