"""Load the templates, with the filters that they use. All text is escaped."""

import functools
from pathlib import Path

import jinja2
from markupsafe import Markup

from ..core import text
from ..core.option_parsers import has_overtime_points
from ..core.problems import is_about_first_place
from .links import page_name, team_anchor
from .sentences import method_name, size_phrase


@functools.cache
def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: (
            text.printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value
        ),
    )
    filters = (text.figure, text.counted, text.listed, text.shortened, text.width, size_phrase, page_name, short_path)
    environment.filters.update(
        {function.__name__: function for function in (*filters, has_overtime_points, team_anchor, method_name)}
    )
    environment.tests["is_about_first_place"] = is_about_first_place
    return environment


def short_path(source: str) -> str:
    """Keep the folders of the machine that ran beatpath out of a page that may be published."""
    return "/".join(Path(source).parts[1:][-3:]) if Path(source).is_absolute() else source
