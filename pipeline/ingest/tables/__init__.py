"""Find out what a table's rows and columns mean, and read them as ballots or games.

1. `header_search` offers the rows that could be the header, each as a `Table` of column `profiles`.
2. Each layout in `ballots/` and `games/` proposes every `Reading` that it finds plausible, with its evidence.
3. The `resolver` chooses one, or refuses. Close rivals become doubts, with the options that `pins` works out.
4. `read_table` loads the `rows`, has the layout read them, and accounts for each row and column.

A layout's module has `propose(table)`, which changes and reports nothing, and `read(rows, reading, groups)`.
"""
