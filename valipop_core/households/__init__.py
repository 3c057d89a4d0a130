"""Who lives with whom, and at which address. It is added to a finished population, and has no effect on it."""
