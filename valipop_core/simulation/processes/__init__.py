"""What happens to people, a file for each process. `engine.py` calls them in each step."""
