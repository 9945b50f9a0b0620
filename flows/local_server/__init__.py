"""A Prefect server on this machine, for when none is configured."""
