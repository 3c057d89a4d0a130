"""A transcript of a real census, read into the columns and the words of a run's census."""
