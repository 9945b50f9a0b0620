"""What the published files of Scottish council elections say beside their ballots."""

import re

_FILE_NAME = re.compile(r"(?P<place>[a-z_]+?)_(?P<year>(?:19|20)\d\d)_\w+")
_IN_BRACKETS = re.compile(r"(?P<before>.+) \((?P<inside>(?:[^()]|\([^()]*\))+)\)")
_PARTY_THEN_NAME = re.compile(r"(?P<party>\S{1,5}) [(\"].+ [A-Z'-]{3,}[)\"]")  # as in `Con "George ROSS"`


def facts_in_name(stem: str) -> tuple[tuple[str, str], ...]:
    """Return the place and the year in a file's name such as `east_ayrshire_2022_ward2`."""
    found = _FILE_NAME.fullmatch(stem)
    return (("place", found["place"].replace("_", " ")), ("year", found["year"])) if found else ()


def parties_in_names(names: list[str]) -> dict[str, str]:
    """Return the parties in names such as `Fay SINCLAIR (SNP)`, if most names have one."""
    party_first = [_PARTY_THEN_NAME.fullmatch(name) for name in names]
    if 2 * sum(map(bool, party_first)) > len(names):
        return {found[0]: found["party"] for found in party_first if found}
    bracketed = filter(None, map(_IN_BRACKETS.fullmatch, names))
    parties = {found[0]: found["inside"] for found in bracketed if not found["inside"].isdecimal()}
    return parties if 2 * len(parties) > len(names) else {}
