"""The columns of each format of vital records."""
