import numpy as np
from scipy import stats

from valipop_core.numerics.randomness import luck, stream

KEYS = np.arange(200_000, dtype=np.uint64)


def test_draws_are_uniform_and_independent_between_streams_times_and_seeds():
    draws = luck(KEYS, stream(1, "death", 0))
    for other in (stream(1, "birth", 0), stream(1, "death", 1), stream(-1, "death", 0)):
        counts, *_ = np.histogram2d(draws, luck(KEYS, other), bins=20, range=[[0, 1], [0, 1]])
        assert stats.chisquare(counts.ravel()).pvalue > 1e-4
