"""Write an election's merged ballots as a file from which anyone can repeat the count."""
