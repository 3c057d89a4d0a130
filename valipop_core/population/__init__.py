"""A finished population: its columns, its annotations and the rules that it always obeys."""
