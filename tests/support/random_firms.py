"""These small firms are drawn from a seed.

Tests rely on what particular seeds give, so the order of the draws must not change.
"""

from dataclasses import replace

import numpy as np

from consultplan.model.firm import (
    RATED_COUNTS,
    ROUNDING_NUDGE,
    Firm,
    Practice,
    dropping_remainders,
)
from consultplan.model.limits import Limit, LimitKind

_PROJECT_HOURS = 1000
_PENALTIES = (0.0, 3_000.0, 80_000.0)


def random_firm(seed, practices=2, grades=3, years=2, size=8, **fixed):
    """Return a firm with up to `size` people in a place, and with the `fixed` fields.

    Firms have empty grades, new practices, rates that differ by year, and penalties
    from none to crushing.
    """
    random = np.random.default_rng(seed)
    shape = practices, grades, years

    def rate(high):
        """Draw a rate up to `high`, which is zero in a fifth of the places."""
        return random.uniform(0, high, shape).round(2) * (random.random(shape) < 0.8)

    def cost(low, high):
        return random.uniform(low, high, shape).round(-2)

    opening = random.integers(0, size + 1, (practices, grades))
    opening *= random.random((practices, grades)) < 0.8
    if random.random() >= 0.85:
        opening[0] = 0  # The first practice is new.
    price = random.uniform(60, 140, (practices, years)).round()
    busy = random.uniform(0.2, 0.7, (practices, years))
    max_income = (busy * size * grades * _PROJECT_HOURS * price).round()
    pyramid = random.dirichlet(np.full(grades, 3.0))[:, None].repeat(years, axis=1)
    eligibility = rate(0.5)
    eligibility[:, -1] = 0
    promotion_learning_loss = random.choice([0, 0.1, 0.25], grades)
    hiring_learning_loss = random.choice([0, 0.2, 0.5], grades)
    team_mix = random.dirichlet(np.full(grades, 2.0), practices)
    committed = random.choice([0, 0.4, 0.8], (practices, 1))

    firm = Firm(
        grades=tuple(f"Grade {g + 1}" for g in range(grades)),
        practices=tuple(
            Practice("Industry", f"Line {p + 1}") for p in range(practices)
        ),
        years=tuple(range(2027, 2027 + years)),
        automatic_promotion=bool(seed % 2),
        whole_people=True,
        whole_teams=False,
        carries_remainders=False,
        look_ahead=0,
        limits=(),
        promotion_learning_loss=promotion_learning_loss,
        hiring_learning_loss=hiring_learning_loss,
        pyramid_penalty=np.full(grades, _PENALTIES[seed // 2 % len(_PENALTIES)]),
        min_share=(0.85 * pyramid).round(3),
        max_share=np.minimum(1.15 * pyramid, 1).round(3),
        opening=opening.astype(float),
        team_share=team_mix[:, :, None].repeat(years, axis=2),
        min_income=(max_income * committed).round(),
        max_income=max_income,
        price=price[:, None].repeat(grades, axis=1),
        project_hours=np.full(shape, float(_PROJECT_HOURS)),
        absence=rate(0.1),
        promotion_eligibility=eligibility,
        turnover=rate(0.25),
        passed_over_turnover=rate(0.6),
        retirement=rate(0.12),
        poor_performance=rate(0.12),
        labour_cost=cost(30_000, 110_000),
        hiring_cost=cost(0, 20_000),
        promotion_cost=cost(0, 5_000),
        dismissal_cost=cost(0, 60_000),
        retirement_cost=cost(0, 10_000),
        max_overtime=np.zeros(shape),
        max_subcontracted=np.zeros(shape),
        overtime_cost=np.zeros(shape),
        subcontractor_cost=np.zeros(shape),
        offsets=dropping_remainders(shape),
    )
    return replace(firm, **fixed)


def with_rules(firm, seed, rules):
    """Return the firm with some rules switched on, by their names in `drawn_rules`."""
    fields_by_rule = drawn_rules(firm, seed)
    changes = {}
    for rule in rules:
        changes.update(fields_by_rule[rule])
    return replace(firm, **changes)


def drawn_rules(firm, seed):
    """Return random values for the fields that each rule sets, by the rule's name."""
    random = np.random.default_rng(seed)
    # Every rule is drawn, so that each gets the same values whichever others are used.
    return {
        "rate card": _rate_card(firm, random),
        "cover": _cover(firm, random),
        "flexible": {"flexible_promotion": True, "automatic_promotion": False},
        "teams": {"whole_teams": True},
        "offsets": _offsets(firm, random),
        "transfers": _transfers(firm, random, practices_in_a_pool=2 + seed % 2),
        "known moves": _known_moves(firm, random),
        "changing mix": _changing_mix(firm, random),
        "short teams": _short_teams(firm, random),
    }


def _rate_card(firm, random):
    return {"price": (firm.price * random.uniform(0.5, 1.6, firm.shape)).round()}


def _cover(firm, random):
    return {
        "max_overtime": random.choice([0, 0.1, 0.3], firm.shape),
        "max_subcontracted": random.choice(
            [0, 0.2, 0.5, 1], firm.shape, p=[0.3, 0.4, 0.2, 0.1]
        ),
        "overtime_cost": random.uniform(40, 160, firm.shape).round(),
        "subcontractor_cost": random.uniform(40, 160, firm.shape).round(),
    }


def _offsets(firm, random):
    offsets = random.uniform(0, 0.8, (RATED_COUNTS, *firm.shape)).round(3)
    return {"carries_remainders": True, "offsets": offsets + ROUNDING_NUDGE}


def _transfers(firm, random, practices_in_a_pool):
    practices = len(firm.practices)
    # One practice shrinks as another grows, or nobody would move.
    growth = np.resize([0.3, 1.6], practices)[:, None]
    return {
        "pool": np.where(np.arange(practices) < practices_in_a_pool, 1.0, 2.0),
        "takes_transfers": (random.random(firm.shape) < 0.85).astype(float),
        "transfer_cost": random.uniform(0, 15_000, firm.shape).round(-2),
        "min_income": firm.min_income * growth,
        "max_income": firm.max_income * growth,
    }


def _known_moves(firm, random):
    joining = random.choice([0, 0, 1, 2], firm.shape).astype(float)
    has_a_leaver = random.random(firm.shape) < 0.3
    return {
        "joining": joining,
        "leaving": np.minimum(has_a_leaver, firm.opening[:, :, None]),
    }


def _changing_mix(firm, random):
    practices, grades, years = firm.shape
    mixes = random.dirichlet(np.full(grades, 2.0), (practices, years))
    return {"team_share": mixes.swapaxes(1, 2)}


def _short_teams(firm, random):
    max_short = random.choice([0, 0.25, 0.6, 1], firm.shape, p=[0.1, 0.5, 0.3, 0.1])
    return {"whole_teams": True, "max_short": max_short}


def with_limit(firm, kind, amount, grades=None, practices=None, years=None):
    """Return the firm with one more limit in each of the years.

    The grades, practices and years are positions. None means all of them.
    """
    added = []
    for year in years or range(len(firm.years)):
        limit = Limit(
            kind=LimitKind(kind),
            practices=practices or tuple(range(len(firm.practices))),
            grades=grades or tuple(range(len(firm.grades))),
            year=year,
            amount=amount,
            source="Limits, row 4",
        )
        if limit.kind != LimitKind.MAX_HIRING_CHANGE:
            added.append(limit)
        elif year > 0:
            added += [limit, replace(limit, on_falls=True)]
    return replace(firm, limits=(*firm.limits, *added))
