"""Names, work and causes of death. They are added to a finished population, and have no effect on it."""
