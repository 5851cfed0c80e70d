"""This helper reads a PDF back."""

import io

import pypdf


def page_texts(pdf):
    """Return the text of each page, given the bytes of a PDF file."""
    reader = pypdf.PdfReader(io.BytesIO(pdf))
    return [page.extract_text() for page in reader.pages]
