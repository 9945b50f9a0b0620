"""The layouts of games."""
