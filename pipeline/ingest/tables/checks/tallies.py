"""Leave out a tally that someone has put among ballots of names."""

import numpy as np

from ....core.text import counted
from ...doubts import as_flags
from ...values.numbers import is_number
from ..reading import Reading
from ..rows import Rows


def drop_tally(rows: Rows, reading: Reading) -> None:
    """Drop the rows that have only numbers where most have names, unless a ballot of names has such a number too."""
    columns, parser = reading.name_columns(), rows.table.parser
    if reading.form.row != "ballot" or not columns or not len(rows):
        return
    texts = rows.distinct(columns)
    aliases = rows.context.options.aliases or ()
    is_figure = np.array([is_number(t.rstrip("%")) and not parser.declared(t) and t not in aliases for t in texts])
    is_name = np.array([parser.meaning(text) == "literal" for text in texts]) & ~is_figure
    if not is_figure.any() or not is_name.any():
        return
    _, cells = rows.cells(columns, narrow=True)
    has_name = is_name[cells].any(axis=0)
    is_tally = (is_figure[cells].sum(axis=0) > 1) & ~has_name
    figures = np.unique(cells[:, is_tally][is_figure[cells[:, is_tally]]])
    n_rows = int(rows.repeat[is_tally].sum())
    if not 0 < n_rows < rows.repeat[has_name].sum() or np.isin(cells[:, has_name], figures).any():
        return
    advice = as_flags({"markers": {texts[figure]: "literal" for figure in figures[:20]}})
    rows.context.warn(
        "left-out",
        f"{counted(n_rows, 'row')} with numbers in place of names passed over, as a tally. "
        f"If they are ballots, add {advice}",
        rows.line[is_tally].min(),
    )
    rows.drop(is_tally, "of a tally")
