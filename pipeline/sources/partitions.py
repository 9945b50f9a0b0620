"""Read the values that Hive's folders, such as `season=2024/`, give to the files in them."""

import re
from urllib.parse import unquote

_FOLDER = re.compile(r"(?s)([^\W\d][\w -]*)=(.*)")
_NULL = ("__HIVE_DEFAULT_PARTITION__", "NULL")


def partition_values(label: str) -> dict[str, str]:
    """Return the values of the folders above a file, the outermost first."""
    if "=" not in label:
        return {}
    folders = label.partition("?")[0].split("/")[:-1]
    found = filter(None, map(_FOLDER.fullmatch, folders))
    return {each[1]: "" if each[2] in _NULL else unquote(each[2]) for each in found}
