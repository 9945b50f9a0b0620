"""Find out what a table's rows and columns mean, and read them as ballots or games."""
