import math

import pandas as pd
import pytest

from valipop_core import Score, ValipopError, score_pairs

TRUE = [(10, 20), (11, 21), (12, 22), (13, 23)]
FOUND = [(10, 20), (11, 21), (12, 22), (14, 24), (15, 25)]
INDEX = pd.MultiIndex.from_tuples(FOUND)
COMPARED = pd.DataFrame({"surname": [1, 1, 0, 1, 0], "year": [1, 0, 1, 1, 0]}, INDEX)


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


@pytest.mark.parametrize(
    "pairs",
    [
        INDEX,
        COMPARED,
        COMPARED * 0.9,
        COMPARED.assign(surname=2, year=3),
        COMPARED.assign(forename=1),
        COMPARED.sum(axis=1),
        pd.Series([True] * 5 + [False], pd.MultiIndex.from_tuples([*FOUND, (13, 23)])),
        pd.DataFrame(FOUND, columns=["unique_id_l", "unique_id_r"]).assign(match_probability=0.9),
        pd.concat({"first pass": pd.DataFrame(FOUND[:2]), "second pass": pd.DataFrame(FOUND[2:])}),
    ],
)
def test_the_ids_are_scored_wherever_they_stand(pairs):
    assert score_pairs(pairs, TRUE) == Score(3, 2, 1)


def test_comparisons_without_their_index_are_refused():
    with pytest.raises(ValipopError, match="only 0 and 1"):
        score_pairs(COMPARED.reset_index(drop=True), TRUE)
