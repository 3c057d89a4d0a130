"""A population as a family tree, for other programs to read."""
