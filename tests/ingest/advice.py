"""Follow the advice in messages as a user would, and hold it to what it promises."""

import re
import shlex

import beatpath
from beatpath.cli.arguments import build_parser, given_options
from beatpath.pipeline.core.options import check_options
from beatpath.pipeline.ingest.doubts import with_options
from support import cells, rank

CONFIRMS = re.compile(r"[Tt]o confirm, add `([^`]+)`")
PROMISES = re.compile(r", ([^,;]+?) wins(?: too, but the rest differs)?; for that, add `([^`]+)`")


def options_in(flags, options=None):
    arguments = build_parser().parse_args(["rank", *shlex.split(flags)])
    return with_options(check_options(options or {}), check_options(given_options(arguments)))


def messages(result):
    return result.problems.filter(severity="warning")["message"].to_list()


def check_advice(content, name="input.csv", **options):
    """Follow every flag that a warning or the refusal offers. Returns how many there were."""
    try:
        result = rank(content, name, **options)
        said = messages(result)
    except beatpath.InputError as error:
        result, said = None, [error.message]
    followed = 0
    for message in said:
        for flags in re.findall(r"`(--[^`]+)`", message):
            other = rank(content, name, **options_in(flags, options))
            followed += 1
            assert other.contests.height, flags
            assert message not in messages(other), flags
            if flags in CONFIRMS.findall(message):
                assert cells(other) == cells(result), flags
            for winner, promised in PROMISES.findall(message):
                if promised == flags:
                    assert winner in other.rankings.filter("is_winner")["entrant"], flags
    return followed
