import re
import runpy

import pytest

from .support.tabs import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_input_reference_is_what_the_schema_says():
    reference = runpy.run_path(str(ROOT / "docs" / "write_reference.py"))["reference"]()
    assert (ROOT / "docs" / "inputs.md").read_text(encoding="utf-8") == reference, "Run docs/write_reference.py"


def test_every_link_leads_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"]\(([^)]+)\)", page.read_text(encoding="utf-8"))]
    assert len(links) > 20
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), f"{page.name}: {link}"
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text(encoding="utf-8").lower(), link


def test_the_python_example_runs(monkeypatch, capfd):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "commands.md").read_text(encoding="utf-8"), re.DOTALL)
    exec(code, {})
    assert re.search(r"Boom +optimal", capfd.readouterr().out)


@pytest.mark.parametrize("name", ["Boom", "Base", "Downturn"])
def test_the_worked_example_shows_todays_figures(solved_office, name):
    totals = solved_office.memory.results[name].totals
    figures = " | ".join(f"{totals[figure]:,.0f}" for figure in ("profit", "hired", "promoted_in", "dismissed"))
    assert figures in (ROOT / "docs" / "example.md").read_text(encoding="utf-8")
