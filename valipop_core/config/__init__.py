"""The settings of a run, and the two file forms that hold them."""
