"""What an input set can learn from a transcript of a census. `twin.py` lists the lessons, and each has a file."""
