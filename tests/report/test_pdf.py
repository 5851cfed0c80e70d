import re

import pypdf
import pytest

from ..support.tabs import with_scenarios, write_folder


@pytest.mark.slow
def test_the_full_pdf_adds_each_scenario(tabs, run, tmp_path):
    awkward = r"Łódź <b>& $\frac$"
    tabs["Settings"][4][1] = "$"
    with_scenarios(
        tabs, (awkward, "Growth", "Set", 0.05), ("Freeze", "Max hires", "Set", 0)
    )
    assert (
        run(
            "report",
            write_folder(tabs, tmp_path / "firm"),
            tmp_path / "report.pdf",
            "--full",
        ).status
        == 3
    )
    pages = [
        page.extract_text() for page in pypdf.PdfReader(tmp_path / "report.pdf").pages
    ]
    titles = [
        re.sub(r"^Workforce plan · consultplan \S+\s+\d+\s+", "", page)
        .split("consultplan")[0]
        .strip()
        for page in pages
    ]
    wanted = [
        "Base",
        "Compare",
        "How risky the plan is: Base",
        "Assumptions",
        awkward,
        "Freeze",
        "Base: in detail",
    ]
    assert [title for title in titles if title in wanted] == wanted
    its_pages = "".join(pages[titles.index(awkward) : titles.index("Freeze")])
    assert (
        "Growth = 5%" in its_pages
        and "There is no plan" in pages[titles.index("Freeze")]
    )
