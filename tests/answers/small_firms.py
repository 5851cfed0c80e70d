"""These helpers vary and solve the small firm, for the tests of its pages."""

from consultplan.answers.pages import Pages
from consultplan.planning.run import Planning

from ..support.editing import set_values
from ..support.tabs import grids


def solved(tabs, **arguments):
    """Return a planning that has solved every scenario."""
    planning = Planning(grids(tabs), **arguments)
    planning.solve()
    return planning


def base_page(tabs, **arguments):
    """Solve the firm, and return Base's page."""
    return Pages(solved(tabs, **arguments)).scenario("Base")


def drop_min_incomes(tabs):
    """Let both practices earn as little as they like."""
    for line in ("Audit", "Tax"):
        set_values(tabs, "Demand", line, {"Min income": None})


def set_max_incomes(tabs, audit, tax):
    """Give each practice a Max income, and no Min income."""
    drop_min_incomes(tabs)
    set_values(tabs, "Demand", "Audit", {"Max income": audit})
    set_values(tabs, "Demand", "Tax", {"Max income": tax})
