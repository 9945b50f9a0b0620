"""How the text formats start. The patterns stand apart from the readers, so that trying them imports none."""

_GAP = r"(?:\s|#.*|/\*(?s:.*?)\*/)*+"
_BLT_BALLOT = r"(\(.*\) *)?\d[\d.=]* [-\d =]*\b0 *(#|/\*|\n)"
_JSON = r'\A\s*(\[\s*)*\{\s*"'

# By the names of the formats. Where a file's name does not tell, they are tried in this order.
SIGNATURES = {
    "preflib": r"\A\s*#(?s:.*)(?m:^# *(NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+) *:)",
    "debian": r"(?m)^[\s|/]*Option +\w+ *-+>:",
    "gentoo": r"\A\s*-{3,} confirmation \w+ -{3,}",
    "cvotes": r"(?im)^#/ *(candidates|implicit ranking|number of seats|weight allowed) *:",
    "pgn": r'(?m)^[ \t]*\[ *(Event|White|Site) *"',
    "blt": rf"\A{_GAP}\d+ +\d+(?= *[\n#/\[]){_GAP}(\[(nick|tie|withdrawn|droop) |([-\[].*{_GAP})*+{_BLT_BALLOT})",
    "abif": r"\A\s*([#{].*\n\s*)*(=.+:.*[\[\"]|\d+ *: *[^\s\d]|\d+ *: *\d+ *[>=/])",
    # A title, a marked round, or a day in brackets; and later a game, whose parts no tab divides as in a table.
    "openfootball": (
        r"(?m)\A(?:[ \t]*(?:#.*)?\n)*+[ \t]*"
        r"(?:= ?\S|[»▪]|(?:[\w .]+\n\s*)?\[[A-Z]\w\w? |Matchday \d+\n\s*\w{3} \w{3}[/ ]\d)"
        r"(?s:.*?)^[ \t]*[^\n,;\t]*\S +(?:\d\d?[-–]\d\d?|v) +\S"
    ),
    "json": _JSON,
    "jsonl": _JSON,
}
