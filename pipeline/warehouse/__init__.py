"""The warehouse: immutable Parquet parts, and `results.duckdb`, which names the live ones.

Renaming a new `results.duckdb` into place is the only commit. beatpath never opens the live file:
it works on copies, so that no reader's lock can block it and it can block no reader.
"""
