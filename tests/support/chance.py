"""How far chance may take a count from what is due."""

import numpy as np
import pandas as pd
from scipy import stats

DEVIATIONS = 4
"""A count is further than this from its expectation once in 16,000 times."""


def allowed_error(due, founders=np.inf):
    """For a Poisson count. If it was due from a projection, the size of the founders' posterity also drifts."""
    return DEVIATIONS * np.sqrt(due + due**2 / founders)


def assert_follows(drawn, labels, shares, false_alarm=1e-5):
    """Every label is drawn as often as its share allows, and nothing else is drawn."""
    observed = pd.Series(drawn).value_counts().reindex(labels, fill_value=0).to_numpy()
    assert observed.sum() == len(drawn) > 0
    law = stats.binom(len(drawn), shares)
    assert np.minimum(law.cdf(observed), law.sf(observed - 1)).min() > false_alarm / len(labels)
