"""Builds the template and its macro, and writes to saved and open workbooks.

Nothing here knows any mathematics.
"""
