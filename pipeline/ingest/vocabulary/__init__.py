"""The words by which columns and cells are recognised."""
