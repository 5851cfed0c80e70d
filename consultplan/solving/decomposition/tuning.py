"""The numbers that steer the search across practices. None affects what is proved, only how soon.

Work is counted in rounds and nodes rather than seconds, so that a plan doesn't depend on the machine. They were chosen
on the firms of benchmarks/run.py: run that after changing one.
"""

# The search runs up to three times, each deeper inside the practices. Depth 1 adds too little to be worth a pass.
DEPTHS = (0, 2, 3)
# A proof needs branching, which starts at this depth. Deeper than this only pays for proofs, not for better plans.
BRANCHING_DEPTH = 2
# Rounds of column generation at each depth. Multipliers settle in 10 to 30, or not at all.
ROUNDS = 60
# Branch-and-bound nodes for a MILP that only has to suggest a plan.
NODES_TO_SUGGEST = 300
# Of the time left: when moving the multipliers, improving the plan and proving must each end, so that each gets a turn.
TIME_SHARES = (0.45, 0.6, 0.95)
# Of the time left, for a step that is worth a try but mustn't starve the others.
SIDE_STEP = 0.25

# How the target gap is shared out. They add up to 1.
GAP_FOR_PRACTICES = 0.3  # what the practices' own bounds may leave open
GAP_FOR_MULTIPLIERS = 0.2  # what better multipliers might still gain
GAP_FOR_PICKING = 0.5  # what picking one plan for each practice may lose
# A proof may leave open all that the others haven't used, less a little for rounding.
GAP_FOR_A_LAST_PROOF = 0.97
# Where the gap is far above its target anyway, practices and multipliers need only be this exact, as shares of it.
OPEN_GAP_FOR_PRACTICES, OPEN_GAP_FOR_MULTIPLIERS = 0.02, 0.03

# Each pass searches every practice against the pyramid at this share of its true curvature. Softer passes let a
# practice overshoot, which the next pass mends elsewhere: that escapes plans that no single practice can improve.
STIFFNESSES = (1, 0.3, 1, 0.1, 0.5, 1)

# Up to this many grades × practices × years, the whole model closes any gap that multipliers leave.
SMALL_FIRM = 100
# Its nodes. With more than FEW_PEOPLE there are so many near-equal plans that it seldom closes, so it stops sooner.
FEW_PEOPLE, NODES_TO_CLOSE, NODES_TO_TRY = 200, 50_000, 2_000
# With so few places and so many people in each practice, the master has little to mix and rounding changes little.
FEW_PLACES, LARGE_PRACTICE = 400, 1000
# The FTE plan that such a firm starts from is rounded anyway, so this gap will do.
GUIDE_GAP = 1e-3

# The box that the multipliers may move in starts at this many salaries.
FIRST_REACH = 0.2
# A step moves the centre if it gains this share of what the master hoped for, and widens the box if it gains this one.
SERIOUS_STEP, GOOD_STEP = 0.05, 0.5
WIDEN, NARROW = 2, 0.6
# Offered to the master from each practice: the best at the centre, those mixed lately, and the newest.
BEST_COLUMNS, MIXED_COLUMNS, NEWEST_COLUMNS = 12, 20, 6
# Columns for the integer master, over all practices. More make it slow, and seldom better.
COLUMNS_TO_PICK_FROM = 1200
# People beyond the headcounts of known plans that a search looks at: an idle hire may pay only by the dozen.
DEEP_MARGIN, RESPONSE_MARGIN = 100, 20
# A practice whose window takes more steps to sweep than this looks for plans in a corridor around its best: so many people
# and this share to either side. The corridor follows better plans this many times at each depth.
CORRIDOR_WORK, CORRIDOR_PEOPLE, CORRIDOR_SHARE, CORRIDOR_MOVES = 150_000, 3, 0.06, 8
# Salaries. A first search that ends further than this from its bound was misled by a thin margin, and tries a corridor too.
NEAR_ENOUGH = 5
# Under minimums, so many plans at each depth are each tried with so many other practices making up the difference.
TRADES, TRADING_PARTNERS = 12, 3
# Of the open gap: a trade that loses less than this is worth one more search, by the practice that began it.
TRADE_WORTH_A_REPLY = 0.5
# Factors on the price of a limit that a pick overruns by a few people. Far quicker than the integer master.
SQUEEZES = (1.05, 1.2, 1.6)
