"""Apply a contest's rules to its tally, and lay the outcome out as tables."""
