"""Builds the macro project from our own VBA source."""

from __future__ import annotations

import io
import tempfile
import zipfile
from importlib.resources import files
from pathlib import Path

import xlsxwriter
from pyopenvba import ExcelFile

MODULE = "ConsultPlan"


def vba_source() -> str:
    """Return the text of our one VBA module."""
    return files(__package__).joinpath(f"{MODULE}.bas").read_text(encoding="ascii")


def vba_project(sheets: int) -> io.BytesIO:
    """Return the vbaProject.bin for a workbook with so many sheets.

    Each sheet needs its own module, or a new sheet may be given the code name of one
    that is there. pyOpenVBA can only add a project to a workbook, so the project is
    made in an empty one and taken out.
    """
    source = vba_source().replace("\n", "\r\n")
    with tempfile.TemporaryDirectory(prefix="consultplan-") as folder:
        path = Path(folder, "carrier.xlsm")
        with xlsxwriter.Workbook(str(path)) as empty:
            for _ in range(sheets):
                empty.add_worksheet()
        with ExcelFile(path) as carrier:
            carrier.add_vba_project().add_module(MODULE, source)
            carrier.save()
        with zipfile.ZipFile(path) as archive:
            return io.BytesIO(archive.read("xl/vbaProject.bin"))
