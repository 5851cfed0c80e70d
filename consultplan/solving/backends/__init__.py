"""These modules run CBC, HiGHS or another solver, and write the model as a file."""
