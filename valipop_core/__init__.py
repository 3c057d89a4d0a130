"""Synthetic genealogical populations that are checked against their input statistics."""
