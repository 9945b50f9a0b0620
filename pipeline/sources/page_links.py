"""Take a link to a page that shows a file to the URL of the file itself."""

import re
from urllib.parse import SplitResult, parse_qsl, urlencode, urlsplit

_SHEET_PAGE = re.compile(
    r"(?:/a/[^/]+)?/spreadsheets(?:/u/\d+)?/d/(?P<published>e/)?(?P<id>[\w-]{2,})"
    r"(?:/(?P<page>edit|view|preview|htmlview|pub|pubhtml)(?:/sheet)?)?/?"
)
_GITHUB_PAGE = re.compile(r"(?P<repository>/[^/]+/[^/]+)/blob/(?P<file>[^/]+/.+)")


def _sheet_export(link: SplitResult) -> str | None:
    match = _SHEET_PAGE.fullmatch(link.path)
    given = dict(parse_qsl(link.query))
    if not match or (match["page"] == "pub" and given.get("output", "html") != "html"):
        return None
    given.update(parse_qsl(link.fragment))  # the fragment follows the open tab
    kept: dict[str, str] = {name: given[name] for name in ("gid", "resourcekey") if name in given}
    sheet = f"/spreadsheets/d/{match['published'] or ''}{match['id']}"
    if match["published"] or match["page"] in ("pub", "pubhtml"):
        path = f"{sheet}/pub"
        query = {"output": "csv", **kept}
        if "gid" in kept:
            query["single"] = "true"
    else:
        path = f"{sheet}/export"
        query = {"format": "csv", **kept}
    return link._replace(scheme="https", path=path, query=urlencode(query), fragment="").geturl()


def _github_raw(link: SplitResult) -> str | None:
    match = _GITHUB_PAGE.fullmatch(link.path)
    if not match or "raw" in dict(parse_qsl(link.query)):
        return None
    path = f"{match['repository']}/raw/{match['file']}"  # unlike raw.githubusercontent.com, this resolves Git LFS
    return link._replace(scheme="https", path=path, query="", fragment="").geturl()


_REWRITERS = {"docs.google.com": _sheet_export, "github.com": _github_raw, "www.github.com": _github_raw}


def data_url(url: str) -> str:
    """Return the export form of a Google Sheets link, the raw form of a GitHub link, and any other URL as it is."""
    try:
        link = urlsplit(url)
    except ValueError:  # the download will say what is wrong
        return url
    rewrite = _REWRITERS.get(link.hostname or "")
    if rewrite is None:
        return url
    return rewrite(link) or url
