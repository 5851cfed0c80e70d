"""These columns describe the firm: its grades, staff, demand, rates and costs."""

from .sizes import HOURS_IN_A_LEAP_YEAR, MOST_MONEY, MOST_PEOPLE
from .types import Column, Kind, Period, Value

# The Grades tab

LEVEL = Column(
    name="Level",
    kind=Kind.NUMBER,
    unit="number",
    help="1 is the most junior",
    low=-1e6,
    high=1e6,
)
PROMOTION_LEARNING_LOSS = Column(
    name="Promotion learning loss",
    kind=Kind.PERCENT,
    unit="% of a year",
    help="Time lost by someone newly promoted to this grade",
    default=0,
    high=1,
)
HIRING_LEARNING_LOSS = Column(
    name="Hiring learning loss",
    kind=Kind.PERCENT,
    unit="% of a year",
    help="Time lost by someone newly hired into this grade",
    default=0,
    high=1,
)
PYRAMID_PENALTY = Column(
    name="Pyramid penalty",
    kind=Kind.MONEY,
    unit="money per person²",
    help="Charged yearly on the square of the people outside the band",
    default=0,
    high=MOST_MONEY,
)

# The Pyramid tab

MIN_SHARE = Column(
    name="Min share",
    kind=Kind.PERCENT,
    unit="% of all staff",
    help="The band's lower edge",
    default=0,
    high=1,
)
MAX_SHARE = Column(
    name="Max share",
    kind=Kind.PERCENT,
    unit="% of all staff",
    help="The band's upper edge",
    default=1,
    high=1,
)

# The Staff tab

HEADCOUNT = Column(
    name="Headcount",
    kind=Kind.NUMBER,
    unit="people",
    help="Staff today",
    high=MOST_PEOPLE,
)

# The Demand tab

MIN_INCOME = Column(
    name="Min income",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="Work that must be served, before growth",
    default=0,
    high=MOST_MONEY,
)
MAX_INCOME = Column(
    name="Max income",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="All the work that can be won, before growth",
    high=MOST_MONEY,
)
PRICE_PER_HOUR = Column(
    name="Price per hour",
    kind=Kind.MONEY,
    unit="money an hour",
    period=Period.HOUR,
    help="What clients pay, for grades with no Bill rate",
    high=MOST_MONEY,
)
GROWTH = Column(
    name="Growth",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Of income. Compounds each year after Base year",
    default=0,
    low=-1,
    high=1,
)
PRICE_GROWTH = Column(
    name="Price growth",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Of prices: the same income takes fewer hours",
    default=0,
    low=-0.9,
    high=1,
    since=2,
)

# The Team mix tab

SHARE = Column(
    name="Share",
    kind=Kind.PERCENT,
    unit="% of hours",
    help="Adds up to 100% in each practice and year",
    high=1,
)

# The Rates tab

PROJECT_HOURS = Column(
    name="Project hours",
    kind=Kind.NUMBER,
    unit="hours a year",
    period=Period.YEAR,
    help="What one person can bill",
    high=HOURS_IN_A_LEAP_YEAR,
)
ABSENCE = Column(
    name="Absence",
    kind=Kind.PERCENT,
    unit="% of hours",
    help="Lost to sickness and leave",
    default=0,
    high=1,
)
PROMOTION_ELIGIBILITY = Column(
    name="Promotion eligibility",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Ready for the next grade",
    default=0,
    high=1,
)
TURNOVER = Column(
    name="Turnover",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Leave by their own choice",
    default=0,
    high=1,
)
PASSED_OVER_TURNOVER = Column(
    name="Passed-over turnover",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Leave when eligible but not promoted; blank takes Turnover",
    high=1,
    optional=True,
)
RETIREMENT = Column(
    name="Retirement",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Retire",
    default=0,
    high=1,
)
POOR_PERFORMANCE = Column(
    name="Poor performance",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Are dismissed for poor performance",
    default=0,
    high=1,
)
BILL_RATE = Column(
    name="Bill rate",
    kind=Kind.MONEY,
    unit="money an hour",
    period=Period.HOUR,
    help="The rate card; blank takes Price per hour",
    high=MOST_MONEY,
    optional=True,
    since=2,
)
REALISATION = Column(
    name="Realisation",
    kind=Kind.PERCENT,
    unit="% of the rate",
    help="What is paid after discounts",
    default=1,
    high=2,
    since=2,
)
MAX_OVERTIME = Column(
    name="Max overtime",
    kind=Kind.PERCENT,
    unit="% of capacity",
    help="Extra hours that staff may work",
    default=0,
    high=1,
    since=2,
)
MAX_SUBCONTRACTED = Column(
    name="Max subcontracted",
    kind=Kind.PERCENT,
    unit="% of hours sold",
    help="Hours that may be bought in",
    default=0,
    high=1,
    since=2,
)
STAFFING_LEVEL = Column(
    name="Staffing level",
    kind=Kind.PERCENT,
    unit="% of demand",
    help="Staff as though this much could be won",
    default=1,
    low=0.01,
    high=2,
    since=3,
)
WORKING_HOURS = Column(
    name="Working hours",
    kind=Kind.NUMBER,
    unit="hours a year",
    period=Period.YEAR,
    help="Paid for; gives Billable utilisation",
    high=HOURS_IN_A_LEAP_YEAR,
    optional=True,
    since=3,
)
MAX_SHORT = Column(
    name="Max short",
    kind=Kind.PERCENT,
    unit="% of hours sold",
    help="May go undone while the rest of the team works",
    default=0,
    high=1,
    since=4,
)

# A new firm starts with these rates, in place of their defaults.
STARTING_RATES: dict[Column, Value] = {MAX_SHORT: 0.25}

# The Costs tab

LABOUR_COST = Column(
    name="Labour cost",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="Pay and benefits of one person",
    high=MOST_MONEY,
)
HIRING_COST = Column(
    name="Hiring cost",
    kind=Kind.MONEY,
    unit="money a person",
    help="One hire into this grade",
    default=0,
    high=MOST_MONEY,
)
PROMOTION_COST = Column(
    name="Promotion cost",
    kind=Kind.MONEY,
    unit="money a person",
    help="One promotion into this grade",
    default=0,
    high=MOST_MONEY,
)
DISMISSAL_COST = Column(
    name="Dismissal cost",
    kind=Kind.MONEY,
    unit="money a person",
    help="One dismissal, poor performance included",
    default=0,
    high=MOST_MONEY,
)
RETIREMENT_COST = Column(
    name="Retirement cost",
    kind=Kind.MONEY,
    unit="money a person",
    help="One retirement",
    default=0,
    high=MOST_MONEY,
)
COST_GROWTH = Column(
    name="Cost growth",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Pay rises. Compounds on every cost",
    default=0,
    low=-1,
    high=1,
    since=2,
)
OVERTIME_COST = Column(
    name="Overtime cost",
    kind=Kind.MONEY,
    unit="money an hour",
    period=Period.HOUR,
    help="Needed with Max overtime",
    high=MOST_MONEY,
    optional=True,
    since=2,
)
SUBCONTRACTOR_COST = Column(
    name="Subcontractor cost",
    kind=Kind.MONEY,
    unit="money an hour",
    period=Period.HOUR,
    help="Needed with Max subcontracted",
    high=MOST_MONEY,
    optional=True,
    since=2,
)
TRANSFER_COST = Column(
    name="Transfer cost",
    kind=Kind.MONEY,
    unit="money a person",
    help="One move into this place; blank allows none",
    high=MOST_MONEY,
    optional=True,
    since=3,
)
