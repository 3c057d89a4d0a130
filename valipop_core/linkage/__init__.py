"""True links between records, the blind records that a linker gets, and its score."""
