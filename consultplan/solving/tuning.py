"""These numbers steer the search. None affects what is proved, only how soon.

Work is counted in rounds and nodes where it can be, so that a search that ends by
itself gives the same plan on any machine. A firm's places are its grades × practices ×
years. The order and the time shares of the stages are in routes.py. Run
benchmarks/everyday.py after changing a number.
"""

# --- Depth and time

# A proof needs branching, which starts at this depth. Going deeper only pays for
# proofs, not for better plans.
BRANCHING_DEPTH = 2
GREATEST_DEPTH = 3
# A proof that can't close this share of the gap is left out.
WORTH_A_PROOF = 0.3
# Column generation has so many rounds at each depth. Multipliers settle in 10 to 30,
# or not at all.
ROUNDS = 60
# A MILP that only has to suggest a plan gets few branch-and-bound nodes, and a small
# firm's last try gets many.
FEW_NODES = 300
MANY_NODES = 50_000
# A search makes headway when its gap shrinks by this share.
HEADWAY = 0.1
# It has stalled once a gap under STALLS_UNDER has made no headway for so many seconds,
# and for this share of its time limit.
STALLS_UNDER = 0.05
STALL_SECONDS = 10
STALL_SHARE = 1 / 6
# A usable plan comes first: the steps that lead to one may take this long, whatever
# their share of a short limit.
SECONDS_FOR_A_PLAN = 3
# A step that is worth a try, but mustn't starve the others, gets this share of the
# time that is left.
SIDE_STEP = 0.25

# --- Sharing out the target gap

# These three shares add up to 1.
GAP_FOR_PRACTICES = 0.3  # what the practices' own bounds may leave open
GAP_FOR_MULTIPLIERS = 0.2  # what better multipliers might still gain
GAP_FOR_PICKING = 0.5  # what picking one plan for each practice may lose
# The integer master is solved to within this share.
GAP_FOR_THE_INTEGER_MASTER = 0.1
# A proof may leave open all that the others haven't used, less a little for rounding.
GAP_FOR_A_LAST_PROOF = 0.97
# Where the gap is far above its target anyway, practices, multipliers and proofs need
# only be this exact, as shares of that gap.
OPEN_GAP_FOR_PRACTICES = 0.02
OPEN_GAP_FOR_MULTIPLIERS = 0.03
OPEN_GAP_FOR_A_PROOF = 0.25

# --- Choosing the route

# Up to so many places and people, the whole model closes any gap that multipliers
# leave.
SMALL_FIRM_PLACES = 100
FEW_PEOPLE = 200
# Under a shared limit, branch and price does better beyond so many places.
TINY_FIRM_PLACES = 40
# Up to so many places, prices have little to mix and the firm's LP is quick. Such a
# firm starts from that LP if its practices share a limit, or have so many people that
# each would need a guide anyway.
FEW_PLACES = 600
LARGE_PRACTICE = 400
# Prices are slow to settle with transfers, or on a limit in FTE. So such a firm starts
# from the LP up to this many places.
MOST_PLACES_IN_AN_LP = 5000

# --- Local search

# Each pass searches every practice against the pyramid at this share of its true
# curvature. Softer passes let a practice overshoot, which the next pass mends
# elsewhere: that escapes plans that no single practice can improve.
STIFFNESSES = (1, 0.3, 1, 0.1, 0.5, 1)

# --- Transfers

# Each time that a practice chooses, so many of its plans are tried with their own
# transfers.
SETTLEMENTS_TRIED = 4
# The search dives so many times for plans whose transfers match, each time after a
# round of prices.
PAIRINGS = 20

# --- The relaxation

# There are at most so many passes over the disjunctions. They end once one gains less
# than this share of the objective.
DISJUNCTION_PASSES = 6
PASS_WORTH_ANOTHER = 5e-4
# A new side must gain so many salaries.
WORTH_ANOTHER_SIDE = 1e-3
# A place under so many people, and under this share of its practice, rounds up unless
# it is this near a whole number.
SMALL_PLACE = 40
SMALL_SHARE = 0.06
NEARLY_WHOLE = 0.15
# Rounding the relaxation gives away about this share of the objective.
ROUNDING_LOSES = 0.01

# --- Shared limits

# There are so many rounds of column generation between two proofs, and so many such
# turns may pass with no headway.
ROUNDS_BETWEEN_PROOFS = 6
IDLE_TURNS = 2
# With so few practices, what prices leave of the gap is branched on.
FEW_PRACTICES = 12
MOST_BRANCHES = 400
# Each branch moves the prices for so many rounds. It proves its bound again up to so
# many times, while proofs find plans that the corridors missed.
ROUNDS_IN_A_BRANCH = 6
PROOFS_IN_A_BRANCH = 3
# In a branch, the prices and each practice's bound need only be exact to this share of
# the open gap.
EXACT_IN_A_BRANCH = 0.04
# In choosing the split, a place counts so many times if its mixture both hires and
# dismisses.
TORN_COUNTS = 5
# Branching ends once so many branches in a row have made no headway.
PATIENCE = 40

# --- Column generation

# The box that the multipliers may move in starts at so many salaries. It is smaller
# with transfers, as the LP's prices for those are nearly right.
FIRST_REACH = 0.2
REACH_FOR_TRANSFERS = 0.025
# A step moves the centre if it gains the first share of what the master hoped for, and
# widens the box if it gains the second.
SERIOUS_STEP = 0.05
GOOD_STEP = 0.5
# The box grows and shrinks by these factors.
WIDEN = 2
NARROW = 0.6
# Each practice offers the master its best columns at the centre, those that were mixed
# lately, and its newest.
BEST_COLUMNS = 12
MIXED_COLUMNS = 20
NEWEST_COLUMNS = 6
# The integer master gets so many columns over all practices. More make it slow, and
# seldom better.
COLUMNS_TO_PICK_FROM = 1200

# --- Where a practice looks for plans

# A search looks at so many people beyond the headcounts of known plans: an idle hire
# may pay only by the dozen.
DEEP_MARGIN = 100
RESPONSE_MARGIN = 20
# A practice whose window takes more steps than this to sweep looks for plans in a
# corridor around its best.
CORRIDOR_WORK = 150_000
# The corridor reaches so many people and this share to either side.
CORRIDOR_PEOPLE = 3
CORRIDOR_SHARE = 0.06
# It follows better plans so many times at each depth.
CORRIDOR_MOVES = 8
# With transfers, prices move little and are tried often, so a narrower share will do.
CORRIDOR_SHARE_WITH_TRANSFERS = 0.02
# Under Flexible, the corridor for promotions has this share of that width.
CORRIDOR_FOR_PROMOTIONS = 0.7

# --- Proofs

# These shares of the multipliers are low enough that an idle hire costs, and high
# enough to bound well.
STEPPING_STONES = (0.3, 0.6, 0.85)
# The bounds that only serve to narrow caps may be so many times less exact.
ROUGHER_FOR_CAPS = 10

# --- The kernel's tables, in entries of 8 bytes

# Each core may hold this much at once. Beyond it, the MILP takes over.
LARGEST_TABLES = 30_000_000
# Tables of this size are worth a pass over all practices to make them smaller.
WIDE_TABLES = 5_000_000
# Tables of this size are searched in less time than it takes to tighten the caps.
SMALL_TABLES = 1_500_000

# --- Keeping the limits

# Profit has this weight: enough to choose among plans that keep the limits equally
# well.
TIE_BREAK = 1e-4
# Only the limits are priced here, which settles sooner than the full search.
FEASIBILITY_ROUNDS = 40
# Less than this share of a person over a limit is taken for rounding.
CLEARLY_OVER = 0.01

# --- What limits are worth

# A price is only an estimate, so its work is capped: for each limit, and for all.
PRACTICES_PRICED = 40
SEARCHES_FOR_PRICES = 400

# --- Carried remainders

# There are at most so many rounds of choosing offsets and drafting a plan. Most firms
# need two to five.
LEAVER_ROUNDS = 25
# Finding any plan under the first offsets gets this share of the time that is left,
# before others are tried.
TIME_FOR_FIRST_OFFSETS = 0.6
# The first round's plan is only a guide, and the proof polishes the last round's.
FIRST_DRAFT_GAP = 3e-2
DRAFT_GAP = 1e-3
# Once a round has a plan whose exits follow the rates, more rounds get this share of
# the time that is left.
TIME_FOR_ROUNDS = 0.5

# --- Look-ahead years

# Finding a first plan that keeps their limits too gets this share of the time limit.
TIME_FOR_THE_YEARS_AHEAD = 0.6

# --- One practice as a MILP

# It gets so many nodes, by depth.
PRACTICE_NODES = (50, 300, 2_000, 10_000)
# For whole teams in FTE with so few grades × years, CBC's heuristics take longer than
# its branching.
EASY_PLACES = 42

# --- The path search

# By depth, these are the rounds of (sweeps, beam width), and the number of branches.
# Narrow beams come first, as each plan that they find lets the next sweeps rule more
# out.
PATH_ROUNDS = (
    ((2, 32), (3, 64)),
    ((2, 32), (4, 64), (8, 256)),
    ((2, 32), (4, 64), (8, 256), (16, 2048)),
)
PATH_BRANCHES = (0, 0, 20, 60)
IN_A_BRANCH = ((4, 128),)
# Whole teams add a third number: the tries at splitting the income. Only the beam knows
# their true earnings, so it is wider.
TEAM_ROUNDS = (
    ((2, 64), (1, 128, 3)),
    ((2, 64), (1, 128, 3), (2, 256, 6)),
    ((2, 64), (1, 128, 3), (2, 256, 6), (2, 1024, 6)),
)
TEAM_BRANCHES = (0, 0, 100, 600)
IN_A_TEAM_BRANCH = ((2, 128, 3),)
# Grades are in wide discord if they differ over this share of the work, and over so
# many people's work in the mean grade.
WIDE_SHARE = 0.1
WIDE_PEOPLE = 3
# There, more branches do more than deeper ones.
IN_A_WIDE_BRANCH = ((1, 64, 1),)
# A bound that is so many salaries off gets nearer by the LP's split than by steps.
WORTH_AN_LP = 5
# A narrow beam will do here: any good relaxed plan shows which way to move the split.
RELAXED_WIDTH = 16
# The steps shorten by this factor each time that one fails to lower the bound.
CAUTION = 0.6
# Where selling alone explains more than this share of the gap, the search branches on
# the fraction and not on a promotion.
MOSTLY_TEAMS = 0.3
# Links within this share of the gap from the best count as disputed.
NEAR_BEST = 0.02

# --- Staffing for chance

# These shares of the time that is left go to the plain plan that the levels must beat,
# and then to the plan at those levels.
TIME_FOR_THE_FORECAST = 0.3
TIME_FOR_THE_LEVELS = 0.85
# The second also takes at most so many times as long as the first: the levels are too
# rough to be worth a long proof.
LONGER_FOR_LEVELS = 2.5
# The two are judged in PLACES_TO_CHOOSE_BY ÷ places futures, within this range.
PLACES_TO_CHOOSE_BY = 120_000
FEWEST_FUTURES = 60
MOST_FUTURES = 600
# A gain must be so many standard errors.
STANDARD_ERRORS = 2
