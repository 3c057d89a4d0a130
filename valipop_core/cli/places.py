"""Where a paper's own Snakefile finds ours, to use it as a module."""

from valipop_core.places import SNAKEFILE

__all__ = ["SNAKEFILE"]
