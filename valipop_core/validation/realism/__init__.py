"""Marks of real life, on which no input speaks: how each is counted, its real figures and their sources."""
