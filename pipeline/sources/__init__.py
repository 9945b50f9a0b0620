"""Turn what the user named into sources: the units that are read, refused and replaced whole."""
