"""The questions after the ranking: since when, how sure, would another method differ, and why."""
