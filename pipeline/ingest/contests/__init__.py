"""Build elections and seasons from what was read: match names, merge ballots, and check both."""
