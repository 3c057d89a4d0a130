import math

import pandas as pd
import pytest

from valipop_core import Score, ValipopError, score_pairs


def test_a_score_counts_each_pair_once():
    score = score_pairs([(1, 2), (2, 1), (3, 4), (5, 6)], pd.DataFrame({"a": ["2", "4", "7", "8"], "b": [1, 3, 8, 9]}))
    assert (score, score.precision, score.recall, score.f1) == (Score(2, 1, 2), 2 / 3, 1 / 2, 4 / 7)
    assert score_pairs([(2, 1)], [(1, 2)], ordered=True) == Score(0, 1, 1)
    nothing = score_pairs([], [(1, 2)])
    assert math.isnan(nothing.precision) and (nothing.recall, nothing.f1) == (0, 0)


@pytest.mark.parametrize("pairs", [[(1, 2, 3)], [(1, None)], [(1, "b")], [(1, 2.5)]])
def test_what_is_not_a_pair_is_refused(pairs):
    with pytest.raises(ValipopError, match="two"):
        score_pairs(pairs, [(1, 2)])
