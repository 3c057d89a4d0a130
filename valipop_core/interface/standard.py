"""The standard linkage benchmarks: the Victorian example at three sizes. A release always makes the same ones."""

from valipop_core.interface.in_memory import simulate
from valipop_core.interface.run import Run
from valipop_core.paths import example_inputs

STANDARD_SIZES = {"small": 2_000, "medium": 20_000, "large": 100_000}
"""The people alive in 1837."""
_SEED = 1837


def standard_run(size: str) -> Run:
    return simulate(example_inputs("victorian"), t0_pop_size=STANDARD_SIZES[size], seed=_SEED)
