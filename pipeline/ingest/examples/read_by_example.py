"""Read a file with the options that its examples lead to, and hold the result against them."""

from collections.abc import Sequence

from ...core.options import Given
from ..context import Context
from ..doubts import as_flags
from ..formats.sheet import Sheet
from ..parsed import Parsed
from ..tables.sheets import read_sheets
from .refusals import contradicted
from .search import find_reading
from .statements import Example, first_records, naming, parse_example, places_of


def _examples(context: Context) -> list[Example]:
    return [parse_example(text, naming(context)) for text in context.options.example or ()]


def check_examples(items: Sequence[Parsed], context: Context) -> None:
    """Refuse a file whose first games or ballots are not those of the examples."""
    examples = _examples(context)
    records = first_records(items, naming(context))
    if places_of(examples, records) is None:
        raise contradicted(records, examples, context)


def read_by_example(sheets: list[Sheet], context: Context) -> list[Parsed]:
    """Return what the sheets hold, and note the plain options that say the same as the examples."""
    sheet, options = find_reading(sheets, _examples(context), context)
    context.adopt(options)
    chosen = sheet._replace(others=tuple, is_hidden=False)
    by_name = {each.name: each for each in sheets if "sheet" not in options} | {sheet.name: chosen}
    items = read_sheets(list(by_name.values()), context)
    plain: Given = options or context.trace.pins[0]
    context.trace.found_options = options
    context.note("example", f"the example says the same as {as_flags(plain)}")
    return items
