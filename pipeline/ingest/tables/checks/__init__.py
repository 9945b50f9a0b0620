"""Check what a reading makes of a table, whichever layout proposed it and whether or not flags chose it."""
