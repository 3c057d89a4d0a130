"""Dates, keyed random draws, sorting and compiled loops."""
