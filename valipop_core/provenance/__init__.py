"""What a run was made from and what it made, so that others can make it again."""
