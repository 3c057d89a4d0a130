"""Tells the user how a run turned out."""
