"""The ways in which a table can hold ballots or games. `registry.py` lists them.

A layout's module has `detect(header)`, which returns a plan, returns None if the table is something
else, or refuses the table if it is unsure; and `read(rows, plan, groups)`.
"""
