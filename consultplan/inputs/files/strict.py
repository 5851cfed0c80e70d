"""Strict Open XML, which differs from an ordinary workbook in little but its namespaces."""

from __future__ import annotations

import io
import zipfile

_STRICT, _USUAL = b"http://purl.oclc.org/ooxml/", b"http://schemas.openxmlformats.org/"
_PARTS = (b"spreadsheetml/", b"officeDocument/", b"drawingml/")


def is_strict(archive: zipfile.ZipFile) -> bool:
    return any(
        _STRICT in archive.read(name)
        for name in archive.namelist()
        if name.endswith("workbook.xml")
    )


def as_ordinary(archive: zipfile.ZipFile) -> bytes:
    """Good for reading cells, and not for saving."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as ordinary:
        for name in archive.namelist():
            data = archive.read(name).replace(b' conformance="strict"', b"")
            for part in _PARTS:
                data = data.replace(_STRICT + part, _USUAL + part + b"2006/")
            ordinary.writestr(name, data)
    return file.getvalue()
