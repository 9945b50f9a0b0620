"""A module for each command, with a function `main(arguments)` that returns the exit status."""
