"""One function for each thing that a user can do.

The macro, the route without macros, the commands and the Python API all call these.
"""
