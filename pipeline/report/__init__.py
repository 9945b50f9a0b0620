"""A static site about the contests in a warehouse. Each page stands alone and needs no network."""
