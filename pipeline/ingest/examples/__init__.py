"""The `example` option: find the options under which a file starts with the games or ballots that the user typed."""
