"""These rules are for one place, which is one grade of one practice in one year."""

from __future__ import annotations

import math

import pulp

from ..moves import DISMISSED, HIRED
from .terms import ModelDraft, Place, Term


def define_year(model: ModelDraft, practice: int, year: int) -> None:
    """Add one year of a practice, grade by grade. Its earlier years must be there."""
    firm = model.firm
    served = None
    if firm.whole_teams:
        served = model.amount(
            f"served_{model.practice_names[practice]}_{firm.years[year]}",
            least=float(firm.least_fraction[practice, 0, year]),
            most=1,
        )
    below = None
    for grade in range(len(firm.grades)):
        place = _new_place(model, (practice, grade, year), below)
        model.places[place.index] = place
        _define_promotions(model, place)
        _define_exits(model, place)
        _define_headcount(model, place)
        _define_hours_sold(model, place, served)
        _define_cover(model, place)
        if not model.relaxed:
            _define_no_dismissal_beside_arrivals(model, place, below)
            if below and not firm.flexible_promotion:
                _define_no_hire_over_the_eligible(model, place, below)
        below = place


def _new_place(
    model: ModelDraft, index: tuple[int, int, int], below: Place | None
) -> Place:
    """Return a place with the people whom last year and the grade below give it."""
    firm = model.firm
    p, g, t = index
    if t == 0:
        last_year = most_last_year = float(firm.opening[p, g])
    else:
        last_year = model.places[p, g, t - 1].headcount
        most_last_year = float(model.caps[p, g, t - 1])
    leaving = float(firm.leaving[index])
    return Place(
        index=index,
        name=f"{model.practice_names[p]}_{model.grade_names[g]}_{firm.years[t]}",
        staff=last_year - leaving,
        most_staff=max(most_last_year - leaving, 0),
        promoted_in=below.promoted_out if below else 0,
    )


def _define_promotions(model: ModelDraft, place: Place) -> None:
    """Promote all the eligible if that is automatic, and else from none to all."""
    firm = model.firm
    rate = float(firm.promotion_eligibility[place.index])
    offset = float(model.offsets.eligible[place.index])
    place.most_eligible = rate * place.most_staff
    if firm.whole_people:
        place.most_eligible = math.floor(place.most_eligible + offset)
    if not place.most_eligible:
        return

    eligible = model.whole(f"eligible_{place.name}", rate * place.staff, offset)
    if firm.automatic_promotion:
        place.promoted_out = eligible
        return
    place.promoted_out = model.people(f"promoted_out_{place.name}", place.most_eligible)
    place.passed_over = eligible - place.promoted_out
    model.require(f"only_the_eligible_{place.name}", place.passed_over >= 0)


def _define_exits(model: ModelDraft, place: Place) -> None:
    """Let people retire, perform poorly and resign, each at their rate."""
    firm = model.firm

    def count(name: str, people: Term) -> Term:
        offset = float(getattr(model.offsets, name)[place.index])
        return model.whole(f"{name}_{place.name}", people, offset)

    retiring = float(firm.retirement[place.index]) * place.staff
    place.retired = count("retired", retiring)

    performing_poorly = float(firm.poor_performance[place.index]) * place.staff
    place.poor_performance = count("poor_performance", performing_poorly)

    usual_leavers = float(firm.turnover[place.index]) * (
        place.staff - place.passed_over
    )
    passed_over_leavers = (
        float(firm.passed_over_turnover[place.index]) * place.passed_over
    )
    place.turnover = count("turnover", usual_leavers + passed_over_leavers)


def _define_headcount(model: ModelDraft, place: Place) -> None:
    """Make the headcount those who stay and those who arrive."""
    firm = model.firm
    cap = float(model.caps[place.index])
    most_hired = min(cap, firm.most_allowed[HIRED][place.index])
    most_dismissed = min(place.most_staff, firm.most_allowed[DISMISSED][place.index])
    if model.receives[place.index]:
        most_dismissed = 0
    place.headcount = model.people(f"headcount_{place.name}", cap)
    place.hired = model.people(f"hired_{place.name}", most_hired)
    place.dismissed = model.people(f"dismissed_{place.name}", most_dismissed)

    leavers = [
        place.promoted_out,
        place.retired,
        place.turnover,
        place.poor_performance,
        place.dismissed,
    ]
    stayers = place.staff - pulp.lpSum(leavers)
    model.require(f"stayers_{place.name}", stayers >= 0)
    if firm.leaving[place.index]:
        # A row needs a variable, and the first year's staff is only a number.
        staff = place.staff + 0 * place.headcount
        model.require(f"known_leavers_{place.name}", staff >= 0)
    new = place.promoted_in + place.hired + float(firm.joining[place.index])
    model.require(f"balance_{place.name}", place.headcount == stayers + new)


def _define_hours_sold(model: ModelDraft, place: Place, served: Term) -> None:
    """Sell from the minimum income to the maximum.

    A whole team's grades all sell the fraction `served` of their most. It is None
    where each grade sells alone.
    """
    least = float(model.firm.min_heads[place.index])
    most = float(model.firm.max_heads[place.index])
    if served is None:
        place.heads_sold = model.amount(f"heads_sold_{place.name}", least, most)
    else:
        place.heads_sold = most * served


def _define_cover(model: ModelDraft, place: Place) -> None:
    """Sell no more than the capacity, with overtime, subcontractors and short hours."""
    firm = model.firm
    name = place.name
    capacity = _capacity(model, place)
    sold = place.heads_sold
    if share := float(firm.max_overtime[place.index]):
        place.overtime = model.amount(f"overtime_{name}")
        model.require(f"most_overtime_{name}", place.overtime <= share * capacity)
    if share := float(firm.max_subcontracted[place.index]):
        place.subcontracted = model.amount(f"subcontracted_{name}")
        model.require(f"most_subcontracted_{name}", place.subcontracted <= share * sold)
    if share := float(firm.max_short[place.index]):
        place.short = model.amount(f"short_{name}")
        model.require(f"most_short_{name}", place.short <= share * sold)
        if least := float(firm.min_heads[place.index]):
            model.require(f"least_delivered_{name}", sold - place.short >= least)
    cover = place.overtime + place.subcontracted + place.short
    model.require(f"capacity_{name}", sold <= capacity + cover)


def _capacity(model: ModelDraft, place: Place) -> Term:
    """Return the headcount, less what newcomers to the place lose in learning."""
    firm = model.firm
    _, g, _ = place.index
    new = place.hired + float(firm.joining[place.index])
    lost_by_the_promoted = float(firm.promotion_learning_loss[g]) * place.promoted_in
    lost_by_the_new = float(firm.hiring_learning_loss[g]) * new
    return place.headcount - (lost_by_the_promoted + lost_by_the_new)


def _define_no_dismissal_beside_arrivals(
    model: ModelDraft, place: Place, below: Place | None
) -> None:
    """Let a grade that takes people in dismiss nobody.

    Under the Flexible policy, only hires count as taking people in.
    """
    if not place.dismissed.upBound:
        return
    place.dismisses = model.switch(f"dismisses_{place.name}")
    keeps = 1 - place.dismisses
    model.require(
        f"dismissal_switch_{place.name}",
        place.dismissed <= place.dismissed.upBound * place.dismisses,
    )
    model.require(
        f"no_hire_beside_dismissal_{place.name}",
        place.hired <= place.hired.upBound * keeps,
    )
    if below and below.most_eligible and not model.firm.flexible_promotion:
        model.require(
            f"no_promotion_beside_dismissal_{place.name}",
            below.most_eligible * keeps >= place.promoted_in,
        )


def _define_no_hire_over_the_eligible(
    model: ModelDraft, place: Place, below: Place
) -> None:
    """Hire nobody into a grade while someone who is eligible for it is passed over."""
    may_pass_over = below.most_eligible and not model.firm.automatic_promotion
    if not may_pass_over or not place.hired.upBound:
        return
    place.may_hire = model.switch(f"may_hire_{place.name}")
    model.require(
        f"hire_switch_{place.name}", place.hired <= place.hired.upBound * place.may_hire
    )
    model.require(
        f"eligible_first_{place.name}",
        below.passed_over <= below.most_eligible * (1 - place.may_hire),
    )


def profit_of(model: ModelDraft, place: Place) -> Term:
    """Return a place's income less its costs, in the model's unit of money."""
    firm = model.firm
    index = place.index
    hours = firm.hours_per_head[index]
    hired = place.counted(HIRED) + float(firm.joining[index])
    dismissed = place.counted(DISMISSED) + place.poor_performance
    money_and_people = (
        (firm.income_per_head[index], place.heads_sold),
        (-firm.labour_cost[index], place.headcount),
        (-firm.promotion_cost[index], place.promoted_in),
        (-firm.hiring_cost[index], hired),
        (-firm.transfer_cost[index], place.moved_in),
        (-firm.retirement_cost[index], place.retired),
        (-firm.dismissal_cost[index], dismissed),
        (-firm.overtime_cost[index] * hours, place.overtime),
        (-firm.subcontractor_cost[index] * hours, place.subcontracted),
        (-firm.short_loss[index] * hours, place.short),
    )
    return pulp.lpSum(
        float(money) / model.money_unit * people
        for money, people in money_and_people
        if money
    )
