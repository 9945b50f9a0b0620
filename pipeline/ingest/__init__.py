"""Read a source into contests. `read_source.py` leads through the steps.

`formats/` turn bytes into ballots or into sheets of cells, and `tables/` make sense of the sheets. Either way the
outcome is polls and game logs (`parsed.py`), which `contests/` check and turn into elections and seasons.
"""
