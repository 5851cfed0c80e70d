"""Lets tests pass workbooks through LibreOffice."""

import os
import shutil
import subprocess

import pytest

# CI installs it, so there its absence is a failure.
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice") and "CI" not in os.environ, reason="no LibreOffice"
)

_ALWAYS_RECALCULATE = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Office.Calc/Formula/Load">
<prop oor:name="OOXMLRecalcMode"><value>0</value></prop></item>
</oor:items>"""


def saved_again(paths, folder):
    """Recalculate each workbook in LibreOffice, and return its copy in `folder`."""
    profile = folder / "profile"
    settings = profile / "user" / "registrymodifications.xcu"
    settings.parent.mkdir(parents=True, exist_ok=True)
    settings.write_text(_ALWAYS_RECALCULATE)
    office = ["soffice", f"-env:UserInstallation={profile.as_uri()}", "--headless"]
    convert = ["--convert-to", "xlsx", "--outdir", folder, *paths]
    subprocess.run(office + convert, check=True, capture_output=True, timeout=120)
    return [folder / f"{path.stem}.xlsx" for path in paths]
