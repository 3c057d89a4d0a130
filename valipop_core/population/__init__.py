"""The stored population: its columns, its files and the rules that it always obeys."""
