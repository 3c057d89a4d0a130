"""Writes a population as vital records, true links and graphs."""
