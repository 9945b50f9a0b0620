"""Parse single values: numbers, ranks, scores, dates and names."""
