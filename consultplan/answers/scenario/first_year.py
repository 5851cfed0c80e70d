"""This module says what to do in a plan's first year, and shows the arithmetic."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from ...model import accounts
from ...model.arrays import Floats, divide
from ...model.firm import Firm
from ...model.plan import Plan
from ...money import in_words
from ...report.blocks import Entry, Table, Text, Tone
from ...report.formats import TENTHS, TEXT, WHOLE, Format, people_format
from ...results.named_figures import BUDGETS
from ..table_columns import is_shown
from .oddities import oddities

_LARGE_FIRM = 200  # people; in a smaller firm, the need for part of a person matters
_MOST_ROUTES = 2  # of transfers, to name
_SLIVER = 1e-6  # of a person
_MEANING = (
    "“Work needs” counts newcomers' learning time, and “Stay” is after exits and "
    "promotions out. What is left open is covered or lost; a negative number is spare."
)


def first_year_actions(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return the first year's moves, for each grade of each practice that has anyone.

    The expected exits are turnover, retirements and poor performance together.
    """
    moves = {
        "hire": plan.hired,
        "promote_in": plan.promoted_in,
        "promote_out": plan.promoted_out,
        "dismiss": plan.dismissed,
        "exits_expected": plan.exits,
        "transfer_in": plan.transferred_in,
        "transfer_out": plan.transferred_out,
        "known_joiners": plan.known_joiners,
        "known_leavers": plan.known_leavers,
    }
    places = [
        (*practice, grade) for practice, grade in product(firm.practices, firm.grades)
    ]
    frame = pd.DataFrame(places, columns=["industry", "business_line", "grade"])
    frame["staff_today"] = firm.opening.ravel()
    for name, people in moves.items():
        frame[name] = people[:, :, 0].ravel()
    frame["staff_after"] = plan.headcount[:, :, 0].ravel()

    has_anyone = frame["staff_today"] + frame["staff_after"] > 0
    return frame[has_anyone].reset_index(drop=True)


def actions_table(firm: Firm, plan: Plan) -> Table:
    """Return the table of next year's actions, by grade.

    The gap is what the work needs, less those who stay. What the actions leave of the
    gap is open, or spare.
    """
    columns = _action_columns(firm, plan)
    by_column = np.array([people for people, _ in columns.values()])
    by_grade = by_column.T.round(9) + 0.0  # Adding zero turns -0.0 into 0.0.

    rows: list[list[Entry]] = []
    for grade, numbers in zip(firm.grades, by_grade.tolist(), strict=True):
        rows.append([grade, *numbers])
    rows.append(["All grades", *by_grade.sum(axis=0).tolist()])
    return Table(
        title=f"Next year's actions: {firm.years[0]}",
        header=["Grade", *columns],
        rows=rows,
        formats=[TEXT, *(number_format for _, number_format in columns.values())],
        totals=[len(rows) - 1],
    )


def _action_columns(firm: Firm, plan: Plan) -> dict[str, tuple[Floats, Format]]:
    """Return each column's people by grade, and its format, under its heading."""
    rounds_needs = firm.whole_people and firm.opening.sum() >= _LARGE_FIRM
    need_format = WHOLE if rounds_needs else TENTHS
    count_format = people_format(firm.whole_people)

    needed = _people_needed(firm, plan).round(0 if rounds_needs else 1)
    leaving = plan.exits + plan.known_leavers + plan.promoted_out
    staying = (firm.opening - leaving[:, :, 0]).sum(axis=0)
    staff_after = plan.headcount[:, :, 0].sum(axis=0)
    moves = {
        "Promote in": plan.promoted_in[:, :, 0],
        "Hire": plan.hired[:, :, 0],
        "Signed": plan.known_joiners[:, :, 0],
        "Dismiss": plan.dismissed[:, :, 0],
    }

    columns = {
        "Staff today": (firm.opening.sum(axis=0), count_format),
        "Work needs": (needed, need_format),
        "Stay": (staying, count_format),
        "Gap": (needed - staying, need_format),
    }
    for heading, people in moves.items():
        if is_shown(people.ravel()) or heading == "Hire":
            columns[heading] = (people.sum(axis=0), count_format)
    columns["Left open"] = (needed - staff_after, need_format)
    columns["Staff after"] = (staff_after, count_format)
    return columns


def _people_needed(firm: Firm, plan: Plan) -> Floats:
    """Return the people that the first year's work needs, by grade.

    This counts the time that the plan's newcomers lose to learning.
    """
    learning = plan.headcount - divide(plan.capacity_hours, firm.hours_per_head)
    needed = firm.max_heads + learning * (firm.hours_per_head > 0)
    return np.asarray(needed[:, :, 0].sum(axis=0))


def beside_the_actions(firm: Firm, plan: Plan, currency: str) -> Iterator[Text]:
    """Yield the transfers, the reasons for actions that look odd, and the budgets."""
    if routes := _main_routes(firm, plan):
        yield Text(f"Transfers: {', '.join(routes)}.")
    if not firm.held_years:  # Held moves are given, so they need no reason.
        for oddity in oddities(firm, plan, _people_needed(firm, plan)):
            yield Text(oddity)
    yield Text(" ".join([*_budgets(firm, plan, currency), _MEANING]), Tone.QUIET)


def _budgets(firm: Firm, plan: Plan, currency: str) -> list[str]:
    """Return a sentence for each budget that the first year needs."""
    costs = accounts.costs(firm, plan)
    sentences = []
    for name, label in BUDGETS.items():
        amount = costs[name][:, :, 0].sum()
        if not amount:
            continue
        sentence = f"{label}: {in_words(amount, currency)}"
        if name == "dismissal_cost" and plan.poor_performance[:, :, 0].any():
            sentence += ", poor performance included"
        sentences.append(f"{sentence}.")
    return sentences


def _main_routes(firm: Firm, plan: Plan) -> list[str]:
    """Return a phrase for each of the busiest transfers, and one for the rest."""
    by_route = _transfers(firm, plan).groupby(["from", "to"])["people"].sum()
    routes = by_route.sort_values(ascending=False).reset_index()

    phrases = []
    for source, target, people in routes.to_numpy()[:_MOST_ROUTES]:
        phrases.append(f"{people:,.3g} from {source} to {target}")
    if others := routes["people"].iloc[_MOST_ROUTES:].sum():
        phrases.append(f"and {others:,.3g} more")
    return phrases


def _transfers(firm: Firm, plan: Plan) -> pd.DataFrame:
    """Return how many move from which practice to which, one grade after another.

    The plan only says how many leave and join each practice. Any pairing is as good as
    another, so the largest numbers go together.
    """
    rows = []
    for g, members in product(range(len(firm.grades)), firm.pools):
        names = [str(firm.practices[p]) for p in members]
        leaving = plan.transferred_out[members, g, 0].copy()
        arriving = plan.transferred_in[members, g, 0].copy()
        while min(leaving.max(), arriving.max()) > _SLIVER:
            source = leaving.argmax()
            target = arriving.argmax()
            people = min(leaving[source], arriving[target])
            rows.append((names[source], names[target], people))
            leaving[source] -= people
            arriving[target] -= people
    return pd.DataFrame(rows, columns=["from", "to", "people"])
