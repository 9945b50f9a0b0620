"""Write a warehouse's tables and views to a database, a DuckDB file or a folder of Parquet. `targets.py` leads."""
