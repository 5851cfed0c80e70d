"""The numbers that steer the search. None affects what is proved, only how soon.

Work is counted in rounds and nodes where it can be, so that a search that ends by itself gives the same plan on any
machine. The order and the time shares of the stages are in routes.py. Run benchmarks/everyday.py after changing one.
"""

# A proof needs branching, which starts at this depth. Deeper than this only pays for proofs, not for better plans.
BRANCHING_DEPTH = 2
# Of the gap: a proof that can't close this much of it is left out.
WORTH_A_PROOF = 0.3
# Rounds of column generation at each depth. Multipliers settle in 10 to 30, or not at all.
ROUNDS = 60
# Branch-and-bound nodes: for a MILP that only has to suggest a plan, and for a small firm's last try.
FEW_NODES, MANY_NODES = 300, 50_000
# A search has stalled once a gap under this hasn't shrunk by HEADWAY for so many seconds, and this share of its limit.
STALLS_UNDER, STALL_SECONDS, STALL_SHARE = 0.05, 10, 1 / 6
# A usable plan comes first: the steps that lead to one may take this long, whatever their share of a short limit.
SECONDS_FOR_A_PLAN = 3
# Of the time left, for a step that is worth a try but mustn't starve the others.
SIDE_STEP = 0.25

# How the target gap is shared out. They add up to 1.
GAP_FOR_PRACTICES = 0.3  # what the practices' own bounds may leave open
GAP_FOR_MULTIPLIERS = 0.2  # what better multipliers might still gain
GAP_FOR_PICKING = 0.5  # what picking one plan for each practice may lose
# A proof may leave open all that the others haven't used, less a little for rounding.
GAP_FOR_A_LAST_PROOF = 0.97
# Where the gap is far above its target anyway, practices and multipliers need only be this exact, as shares of it.
OPEN_GAP_FOR_PRACTICES, OPEN_GAP_FOR_MULTIPLIERS, OPEN_GAP_FOR_A_PROOF = (
    0.02,
    0.03,
    0.25,
)

# Each pass searches every practice against the pyramid at this share of its true curvature. Softer passes let a
# practice overshoot, which the next pass mends elsewhere: that escapes plans that no single practice can improve.
STIFFNESSES = (1, 0.3, 1, 0.1, 0.5, 1)

# Up to so many grades × practices × years and people, the whole model closes any gap that multipliers leave.
SMALL_FIRM, FEW_PEOPLE = 100, 200
# Under a shared limit, branch and price does better beyond this many.
TINY_FIRM = 40
# Up to so many grades × practices × years, prices have little to mix and the firm's LP is quick. Such a firm starts
# from that LP if its practices share a limit, or have so many people that each would need a guide anyway.
FEW_PLACES, LARGE_PRACTICE = 600, 400
# Prices are slow to settle with transfers, or on a limit in FTE, so such a firm starts from the LP up to this many.
MOST_PLACES_IN_AN_LP = 5000
# Of a practice's plans, so many are tried with their own transfers each time that it chooses.
SETTLEMENTS_TRIED = 4
# So many times it dives for plans whose transfers match, each after a round of prices.
PAIRINGS = 20
# Passes over the disjunctions at most. They end once one gains less than this share of the objective.
DISJUNCTION_PASSES, PASS_WORTH_ANOTHER = 6, 5e-4
# A place under so many people and this share of its practice rounds up, unless it is this near a whole number.
SMALL_PLACE, SMALL_SHARE, NEARLY_WHOLE = 40, 0.06, 0.15
# Of the objective: about what rounding the relaxation gives away.
ROUNDING_LOSES = 0.01
# Salaries: a new side must gain this much.
WORTH_ANOTHER_SIDE = 1e-3

# Under a shared limit, rounds of column generation between two proofs, and the turns that may pass with no HEADWAY.
ROUNDS_BETWEEN_PROOFS, IDLE_TURNS = 6, 2

# With so few practices, what prices leave of the gap is branched on. Each branch moves them for so many rounds, and
# proves its bound again up to so many times while proofs find plans that the corridors missed.
FEW_PRACTICES, MOST_BRANCHES, ROUNDS_IN_A_BRANCH, PROOFS_IN_A_BRANCH = 12, 400, 6, 3
# Of the open gap: how exact the prices and each practice's bound need be in a branch.
EXACT_IN_A_BRANCH = 0.04
# How much more a place counts when choosing the split, if its mixture both hires and dismisses.
TORN_COUNTS = 5
# Branching ends once so many branches in a row have closed less than this share of the gap.
PATIENCE, HEADWAY = 40, 0.1

# The box that the multipliers may move in starts at this many salaries. The LP's prices for transfers are nearly right.
FIRST_REACH, REACH_FOR_TRANSFERS = 0.2, 0.025
# A step moves the centre if it gains this share of what the master hoped for, and widens the box if it gains this one.
SERIOUS_STEP, GOOD_STEP = 0.05, 0.5
WIDEN, NARROW = 2, 0.6
# Offered to the master from each practice: the best at the centre, those mixed lately, and the newest.
BEST_COLUMNS, MIXED_COLUMNS, NEWEST_COLUMNS = 12, 20, 6
# Columns for the integer master, over all practices. More make it slow, and seldom better.
COLUMNS_TO_PICK_FROM = 1200
# People beyond the headcounts of known plans that a search looks at: an idle hire may pay only by the dozen.
DEEP_MARGIN, RESPONSE_MARGIN = 100, 20
# A practice whose window takes more steps to sweep than this looks for plans in a corridor around its best: so many
# people and this share to either side. The corridor follows better plans this many times at each depth.
CORRIDOR_WORK, CORRIDOR_PEOPLE, CORRIDOR_SHARE, CORRIDOR_MOVES = 150_000, 3, 0.06, 8
# With transfers, prices move little and are tried often, so a narrower share will do.
CORRIDOR_SHARE_WITH_TRANSFERS = 0.02
# Of that width: the corridor for promotions, under Flexible.
CORRIDOR_FOR_PROMOTIONS = 0.7

# --- Proofs
# Shares of the multipliers: low enough that an idle hire costs, and high enough to bound well.
STEPPING_STONES = (0.3, 0.6, 0.85)

# --- The kernel's tables, in entries of 8 bytes
# On each core at once. Beyond this the MILP takes over.
LARGEST_TABLES = 30_000_000
# Worth a pass over all practices to make smaller.
WIDE_TABLES = 5_000_000
# Searched in less time than it takes to tighten the caps.
SMALL_TABLES = 1_500_000

# --- Keeping the limits
# The weight of profit: enough to choose among plans that keep the limits equally well.
TIE_BREAK = 1e-4
# Only the limits are priced here, which settles sooner than the full search.
FEASIBILITY_ROUNDS = 40
# Of a person over a limit: less is taken for rounding.
CLEARLY_OVER = 0.01

# --- What limits are worth
# A price is only an estimate, so its work is capped: for each limit, and for all.
PRACTICES_PRICED, SEARCHES_FOR_PRICES = 40, 400

# --- Carried remainders
# Rounds of choosing offsets and drafting a plan. Most firms need two to five.
LEAVER_ROUNDS = 25
# Of the time left: to find any plan under the first offsets, before others are tried.
TIME_FOR_FIRST_OFFSETS = 0.6
# The first round's plan is only a guide, and the proof polishes the last's.
FIRST_DRAFT_GAP, DRAFT_GAP = 3e-2, 1e-3
# Of the time left: for more rounds, once one has a plan whose exits follow the rates.
TIME_FOR_ROUNDS = 0.5

# --- Look-ahead years
# Of the time limit: to find a first plan that keeps their limits too.
TIME_FOR_THE_YEARS_AHEAD = 0.6

# --- One practice as a MILP
# By depth.
PRACTICE_NODES = (50, 300, 2_000, 10_000)
# Grades × years. For so few whole teams in FTE, CBC's heuristics take longer than its branching.
EASY_PLACES = 42

# --- The path search
# By depth: rounds of (sweeps, beam width), and the number of branches. Narrow beams come first, as each plan that
# they find lets the next sweeps rule more out.
PATH_ROUNDS = (
    ((2, 32), (3, 64)),
    ((2, 32), (4, 64), (8, 256)),
    ((2, 32), (4, 64), (8, 256), (16, 2048)),
)
PATH_BRANCHES = (0, 0, 20, 60)
IN_A_BRANCH = ((4, 128),)
# Whole teams add tries at splitting the income. Only the beam knows their true earnings, so it is wider.
TEAM_ROUNDS = (
    ((2, 64), (1, 128, 3)),
    ((2, 64), (1, 128, 3), (2, 256, 6)),
    ((2, 64), (1, 128, 3), (2, 256, 6), (2, 1024, 6)),
)
TEAM_BRANCHES = (0, 0, 100, 600)
IN_A_TEAM_BRANCH = ((2, 128, 3),)
# Grades are in wide discord if they differ over this share of the work, and over so many people's in the mean grade.
WIDE_SHARE, WIDE_PEOPLE = 0.1, 3
# There, more branches do more than deeper ones.
IN_A_WIDE_BRANCH = ((1, 64, 1),)
# Salaries: a bound that is so far off gets nearer by the LP's split than by steps.
WORTH_AN_LP = 5
# Any good relaxed plan shows which way to move the split.
RELAXED_WIDTH = 16
# Shortens the steps each time that one fails to lower the bound.
CAUTION = 0.6
# Of the gap: where selling alone explains more, branch on the fraction and not on a promotion.
MOSTLY_TEAMS = 0.3
# Of the gap: links this close to the best count as disputed.
NEAR_BEST = 0.02


# --- Staffing for chance
# Of the time left: for the plain plan that the levels must beat, and then for the plan at those levels.
TIME_FOR_THE_FORECAST, TIME_FOR_THE_LEVELS = 0.3, 0.85
# The second also takes at most so many times as long as the first: the levels are too rough to be worth a long proof.
LONGER_FOR_LEVELS = 2.5
# The two are judged in this many futures ÷ places, within this range. A gain must be so many standard errors.
PLACES_TO_CHOOSE_BY, FUTURES_TO_CHOOSE_BY, STANDARD_ERRORS = 120_000, (60, 600), 2
