"""Converts published tables into an input set."""
