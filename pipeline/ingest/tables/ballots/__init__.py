"""The layouts of ballots."""
