"""Writes a population as vital records."""
