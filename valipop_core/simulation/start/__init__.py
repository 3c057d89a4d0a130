"""How a run gets its first people: founders of a burn-in, a population structure, or an exact size."""
