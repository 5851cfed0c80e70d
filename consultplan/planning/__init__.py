"""One run on one input: which scenarios to solve, in what order, and what to keep."""
