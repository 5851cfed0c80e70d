"""These columns say what a plan must allow for, and what it is compared with."""

from .choices import ChangeKind, choice_column
from .sizes import MOST_MONEY, MOST_PEOPLE
from .types import Column, Kind, Period

_HIGHEST_LIMIT = 1e15

# The Limits tab

MAX_HIRES = Column(
    name="Max hires",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="0 is a hiring freeze",
    high=_HIGHEST_LIMIT,
    optional=True,
)
MAX_DISMISSALS = Column(
    name="Max dismissals",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="Poor performance isn't counted",
    high=_HIGHEST_LIMIT,
    optional=True,
)
MAX_HEADCOUNT = Column(
    name="Max headcount",
    kind=Kind.NUMBER,
    unit="people",
    help="Staff after the year's moves",
    high=_HIGHEST_LIMIT,
    optional=True,
)
MAX_LABOUR_COST = Column(
    name="Max labour cost",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="A budget for labour",
    high=MOST_MONEY,
    optional=True,
)
MIN_HIRES = Column(
    name="Min hires",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="Such as a campus intake",
    high=_HIGHEST_LIMIT,
    optional=True,
    since=2,
)
MIN_HEADCOUNT = Column(
    name="Min headcount",
    kind=Kind.NUMBER,
    unit="people",
    help="Staff after the year's moves",
    high=_HIGHEST_LIMIT,
    optional=True,
    since=2,
)
MIN_PROMOTIONS = Column(
    name="Min promotions",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="Into the grade",
    high=_HIGHEST_LIMIT,
    optional=True,
    since=2,
)
MAX_PROMOTIONS = Column(
    name="Max promotions",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="Into the grade",
    high=_HIGHEST_LIMIT,
    optional=True,
    since=2,
)
MAX_HIRING_CHANGE = Column(
    name="Max hiring change",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="From last year's hires, plus one person",
    high=2,
    optional=True,
    since=2,
)
MAX_TRANSFERS = Column(
    name="Max transfers",
    kind=Kind.NUMBER,
    unit="people a year",
    period=Period.YEAR,
    help="Those who arrive",
    high=_HIGHEST_LIMIT,
    optional=True,
    since=3,
)

# The Scenarios tab

SCENARIO = Column(
    name="Scenario",
    kind=Kind.NAME,
    unit="name",
    help="Rows with one name make one scenario",
)
PARAMETER = Column(
    name="Parameter",
    kind=Kind.NAME,
    unit="name",
    help="A value column of another tab, or a setting",
)
CHANGE = choice_column(
    name="Change",
    help="Replace the value, or scale it",
    choices=ChangeKind,
)
SCENARIO_VALUE = Column(
    name="Value",
    kind=Kind.ANY,
    unit="the parameter's unit, or a factor",
    help="The new value: 0.1 or 10%",
)
FACTOR = Column(
    name="Factor",
    kind=Kind.NAME,
    unit="name",
    help="Groups alternatives, for Combine factors",
    optional=True,
)

# The levers, which have no tab of their own

FEES = Column(
    name="Fees",
    kind=Kind.PERCENT,
    unit="a factor",
    help="The same work at higher or lower rates",
    default=1,
    low=1e-6,
    high=1e6,
    since=4,
)
WORK = Column(
    name="Work",
    kind=Kind.PERCENT,
    unit="a factor",
    help="More or less work at the same rates",
    default=1,
    high=1e6,
    since=4,
)
EFFORT = Column(
    name="Effort",
    kind=Kind.PERCENT,
    unit="a factor",
    help="The same fee for more or fewer hours",
    default=1,
    low=1e-6,
    high=1e6,
    since=4,
)

# The Known moves tab

JOINING = Column(
    name="Joining",
    kind=Kind.NUMBER,
    unit="people",
    help="Have signed",
    default=0,
    high=MOST_PEOPLE,
)
LEAVING = Column(
    name="Leaving",
    kind=Kind.NUMBER,
    unit="people",
    help="Will leave, on top of the rates",
    default=0,
    high=MOST_PEOPLE,
)

# The Overheads tab

ITEM = Column(
    name="Item",
    kind=Kind.NAME,
    unit="text",
    help="Such as offices or support staff",
    optional=True,
)
AMOUNT = Column(
    name="Amount",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="Before growth. Other income is negative",
    low=-MOST_MONEY,
    high=MOST_MONEY,
)
OVERHEAD_GROWTH = Column(
    name="Growth",
    kind=Kind.PERCENT,
    unit="% a year",
    period=Period.YEAR,
    help="Compounds each year after Base year",
    default=0,
    low=-1,
    high=1,
)

# The Actuals tab

ACTUAL_INCOME = Column(
    name="Income",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="Earned",
    high=MOST_MONEY,
    optional=True,
)
ACTUAL_HIRES = Column(
    name="Hires",
    kind=Kind.NUMBER,
    unit="people",
    help="From outside",
    high=MOST_PEOPLE,
    optional=True,
)
ACTUAL_PROMOTIONS = Column(
    name="Promotions",
    kind=Kind.NUMBER,
    unit="people",
    help="Into the grade",
    high=MOST_PEOPLE,
    optional=True,
)
ACTUAL_EXITS = Column(
    name="Exits",
    kind=Kind.NUMBER,
    unit="people",
    help="Turnover, retirements and poor performance",
    high=MOST_PEOPLE,
    optional=True,
)
ACTUAL_DISMISSALS = Column(
    name="Dismissals",
    kind=Kind.NUMBER,
    unit="people",
    help="For lack of work",
    high=MOST_PEOPLE,
    optional=True,
)
ACTUAL_PROFIT = Column(
    name="Profit",
    kind=Kind.MONEY,
    unit="money a year",
    period=Period.YEAR,
    help="Of the whole firm",
    low=-MOST_MONEY,
    high=MOST_MONEY,
    optional=True,
    since=4,
)

# The Own plan tab

OWN_HIRES = Column(
    name="Hires",
    kind=Kind.NUMBER,
    unit="people",
    help="From outside, besides known joiners",
    high=MOST_PEOPLE,
    optional=True,
)
OWN_PROMOTIONS = Column(
    name="Promotions",
    kind=Kind.NUMBER,
    unit="people",
    help="Into the grade",
    high=MOST_PEOPLE,
    optional=True,
)
OWN_DISMISSALS = Column(
    name="Dismissals",
    kind=Kind.NUMBER,
    unit="people",
    help="For lack of work",
    high=MOST_PEOPLE,
    optional=True,
)
