"""Labels that are added to a finished population and have no effect on it."""
