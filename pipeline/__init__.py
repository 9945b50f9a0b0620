"""The stages of the pipeline, as plain functions. Nothing here imports Prefect."""
