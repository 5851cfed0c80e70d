"""These are the tabs of the input, each with its columns in order."""

from . import firm_columns, plan_columns, settings
from .keys import GRADE, INDUSTRY, KEYS, LINE, YEAR
from .types import Tab

SETTINGS = Tab(
    name="Settings",
    help=(
        "The horizon, the policies and how hard to search. "
        "A blank value takes the default."
    ),
    columns=(settings.SETTING, settings.SETTING_VALUE),
)
GRADES = Tab(
    name="Grades",
    help="The career ladder. People move up one level at a time.",
    columns=(
        firm_columns.LEVEL,
        GRADE,
        firm_columns.PROMOTION_LEARNING_LOSS,
        firm_columns.HIRING_LEARNING_LOSS,
        firm_columns.PYRAMID_PENALTY,
    ),
)
PYRAMID = Tab(
    name="Pyramid",
    help=(
        "The preferred share of all staff in each grade. A blank year means each year."
    ),
    columns=(GRADE, YEAR, firm_columns.MIN_SHARE, firm_columns.MAX_SHARE),
    optional=True,
)
STAFF = Tab(
    name="Staff",
    help="Who works here just before the first year. Rows for the same place add up.",
    columns=(INDUSTRY, LINE, GRADE, firm_columns.HEADCOUNT),
    adds_up=True,
)
DEMAND = Tab(
    name="Demand",
    help=(
        "The income forecast. "
        "A blank key means each; the row with more keys filled wins."
    ),
    columns=(
        INDUSTRY,
        LINE,
        YEAR,
        firm_columns.MIN_INCOME,
        firm_columns.MAX_INCOME,
        firm_columns.PRICE_PER_HOUR,
        firm_columns.GROWTH,
        firm_columns.PRICE_GROWTH,
    ),
)
TEAM_MIX = Tab(
    name="Team mix",
    help=(
        "How a practice's hours split between grades. "
        "A practice with no rows splits them as today's staff's hours do."
    ),
    columns=(INDUSTRY, LINE, GRADE, firm_columns.SHARE, YEAR),
    optional=True,
)
RATES = Tab(
    name="Rates",
    help=(
        "Working time and people's moves. "
        "A blank key means each; the row with more keys filled wins."
    ),
    columns=(
        *KEYS,
        firm_columns.PROJECT_HOURS,
        firm_columns.ABSENCE,
        firm_columns.PROMOTION_ELIGIBILITY,
        firm_columns.TURNOVER,
        firm_columns.PASSED_OVER_TURNOVER,
        firm_columns.RETIREMENT,
        firm_columns.POOR_PERFORMANCE,
        firm_columns.BILL_RATE,
        firm_columns.REALISATION,
        firm_columns.MAX_OVERTIME,
        firm_columns.MAX_SUBCONTRACTED,
        firm_columns.STAFFING_LEVEL,
        firm_columns.WORKING_HOURS,
        firm_columns.MAX_SHORT,
    ),
)
COSTS = Tab(
    name="Costs",
    help=(
        "What people and their moves cost. "
        "A blank key means each; the row with more keys filled wins."
    ),
    columns=(
        *KEYS,
        firm_columns.LABOUR_COST,
        firm_columns.HIRING_COST,
        firm_columns.PROMOTION_COST,
        firm_columns.DISMISSAL_COST,
        firm_columns.RETIREMENT_COST,
        firm_columns.COST_GROWTH,
        firm_columns.OVERTIME_COST,
        firm_columns.SUBCONTRACTOR_COST,
        firm_columns.TRANSFER_COST,
    ),
)
LIMITS = Tab(
    name="Limits",
    help=(
        "What every plan keeps to. "
        "A blank grade, industry or line means their sum; a blank year, each year."
    ),
    columns=(
        *KEYS,
        plan_columns.MAX_HIRES,
        plan_columns.MAX_DISMISSALS,
        plan_columns.MAX_HEADCOUNT,
        plan_columns.MAX_LABOUR_COST,
        plan_columns.MIN_HIRES,
        plan_columns.MIN_HEADCOUNT,
        plan_columns.MIN_PROMOTIONS,
        plan_columns.MAX_PROMOTIONS,
        plan_columns.MAX_HIRING_CHANGE,
        plan_columns.MAX_TRANSFERS,
    ),
    optional=True,
)
SCENARIOS = Tab(
    name="Scenarios",
    help=(
        "Each scenario is Base, or the one it is Based on, "
        "with its own rows applied: every Set, then every Multiply."
    ),
    columns=(
        plan_columns.SCENARIO,
        plan_columns.PARAMETER,
        *KEYS,
        plan_columns.CHANGE,
        plan_columns.SCENARIO_VALUE,
        plan_columns.FACTOR,
    ),
    optional=True,
)
KNOWN_MOVES = Tab(
    name="Known moves",
    help="People who have signed or given notice. Fill in all four keys. Rows add up.",
    columns=(INDUSTRY, LINE, GRADE, YEAR, plan_columns.JOINING, plan_columns.LEAVING),
    optional=True,
    since=3,
    adds_up=True,
)
OVERHEADS = Tab(
    name="Overheads",
    help=(
        "Costs that no hire or dismissal changes. A blank year means each year. "
        "Rows add up."
    ),
    columns=(
        plan_columns.ITEM,
        YEAR,
        plan_columns.AMOUNT,
        plan_columns.OVERHEAD_GROWTH,
    ),
    optional=True,
    since=3,
    adds_up=True,
)
ACTUALS = Tab(
    name="Actuals",
    help=(
        "What happened, to set against the adopted plan. "
        "A blank grade, industry or line means their sum."
    ),
    columns=(
        INDUSTRY,
        LINE,
        GRADE,
        YEAR,
        plan_columns.ACTUAL_INCOME,
        plan_columns.ACTUAL_HIRES,
        plan_columns.ACTUAL_PROMOTIONS,
        plan_columns.ACTUAL_EXITS,
        plan_columns.ACTUAL_DISMISSALS,
        plan_columns.ACTUAL_PROFIT,
    ),
    optional=True,
    since=3,
)
OWN_PLAN = Tab(
    name="Own plan",
    help=(
        "Your own numbers, to set against Base. "
        "A blank value is Base's; a blank industry or line, their sum."
    ),
    columns=(
        INDUSTRY,
        LINE,
        GRADE,
        YEAR,
        plan_columns.OWN_HIRES,
        plan_columns.OWN_PROMOTIONS,
        plan_columns.OWN_DISMISSALS,
    ),
    optional=True,
    since=4,
)
TABS = (
    SETTINGS,
    GRADES,
    PYRAMID,
    STAFF,
    DEMAND,
    TEAM_MIX,
    RATES,
    COSTS,
    LIMITS,
    SCENARIOS,
    KNOWN_MOVES,
    OVERHEADS,
    ACTUALS,
    OWN_PLAN,
)

# This one is no sheet. The levers are typed on the Scenarios tab alone, and only
# multiply. They act once hours and prices have been worked out.
LEVERS = Tab(
    name="Levers",
    help=(
        "They multiply the hours and prices of any slice, "
        "once those have been worked out."
    ),
    columns=(*KEYS, plan_columns.FEES, plan_columns.WORK, plan_columns.EFFORT),
)
