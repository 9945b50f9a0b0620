"""Read a source into contests.

A module in `formats/` parses one kind of file. The tabular ones hand their cells to `tables.py`,
which finds the layout among `layouts/`. Either way the outcome is polls and game logs (`found.py`),
which `elections.py` and `seasons.py` check and turn into contests.
"""
