"""This package works across practices.

It generates columns, picks one plan for each practice, and proves the bound. The
glossary in docs/search.md explains its terms.
"""
