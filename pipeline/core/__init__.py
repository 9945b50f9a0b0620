"""What every stage shares: contests, options, the tables' schema, errors and text."""
