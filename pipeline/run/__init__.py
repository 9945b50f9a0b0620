"""One run from end to end: what it is asked to do, its batches and stages, and its commit."""
