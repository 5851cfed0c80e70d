"""The LP and MILP solvers: CBC, HiGHS, others through PuLP, and the model as a file."""
