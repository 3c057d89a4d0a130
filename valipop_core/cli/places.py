"""Where a paper's own Snakefile finds ours, to use it as a module."""

from valipop_core.paths import SNAKEFILE

__all__ = ["SNAKEFILE"]
