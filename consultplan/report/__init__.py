"""Describes pages as blocks, and draws charts and the PDF. Nothing here knows Excel."""
