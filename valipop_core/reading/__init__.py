"""Users' text as they saved it: encodings, numerals, cells and sheets."""
