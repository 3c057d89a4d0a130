import math

import numpy as np
import pandas as pd
import pytest

from valipop_core import Score, ValipopError, score_clusters

TRUE = dict(zip("abcdef", [1, 1, 1, 2, 2, 3], strict=True))


def random_clusterings():
    luck = np.random.default_rng(1)
    for ids, clusters, wrong in [(30, 5, 0.5), (200, 80, 0.1), (200, 150, 0.9), (300, 3, 0.3), (300, 100, 0.02)]:
        true = pd.Series(luck.integers(clusters, size=ids), luck.permutation(10 * ids)[:ids])
        predicted = true.mask(luck.random(ids) < wrong, luck.integers(2 * clusters, size=ids))
        yield predicted.sample(frac=1, random_state=luck), true


def test_a_case_worked_by_hand():
    """ab|cde|f against abc|de|f. The ids' precisions are 1, 1, 1/3, 2/3, 2/3, 1 and their recalls 2/3, 2/3, 1/3, 1s."""
    score = score_clusters({"a": "x", "b": "x", "c": "y", "d": "y", "e": "y"}, TRUE)
    assert score.pairwise == Score(2, 2, 2) and score.exact == pytest.approx(1 / 3)
    assert (score.b_cubed_by_id.precision, score.b_cubed_by_id.recall) == pytest.approx((7 / 9, 7 / 9))
    precision, recall = (7 / 9 + 2 / 3 + 1) / 3, (5 / 9 + 1 + 1) / 3
    assert (score.b_cubed.precision, score.b_cubed.recall) == pytest.approx((precision, recall))
    assert score.b_cubed.f1 == pytest.approx(2 / (1 / precision + 1 / recall))


@pytest.mark.parametrize("predicted", [{}, dict.fromkeys(TRUE), pd.Series(math.nan, list(TRUE)), {"a": 0, "b": 1}])
def test_an_id_without_a_cluster_is_alone(predicted):
    score = score_clusters(predicted, TRUE)
    assert score.pairwise == Score(0, 0, 4) and (score.b_cubed.precision, score.exact) == pytest.approx((1, 1 / 3))


def test_the_scores_follow_their_definitions():
    for predicted, true in random_clusterings():
        found, due = (np.equal.outer(*[side[true.index].to_numpy()] * 2) for side in (predicted, true))
        score, both, first = score_clusters(predicted, true), found & due, ~true.duplicated().to_numpy()
        assert score.pairwise == Score(*(np.triu(pairs, 1).sum() for pairs in (both, found & ~due, due & ~found)))
        assert score.exact == pytest.approx((found == due).all(axis=1)[first].mean())
        for ratio, out_of in (("precision", found), ("recall", due)):
            each = pd.Series(both.sum(axis=1) / out_of.sum(axis=1), true.index)
            assert getattr(score.b_cubed_by_id, ratio) == pytest.approx(each.mean())
            assert getattr(score.b_cubed, ratio) == pytest.approx(each.groupby(true).mean().mean())


@pytest.mark.slow
def test_the_scores_are_those_of_er_evaluation():
    theirs = pytest.importorskip("er_evaluation", reason="`make test-slow` installs er-evaluation")
    for sides in random_clusterings():
        ours = score_clusters(*sides)
        assert ours.exact == pytest.approx(theirs.cluster_recall(*sides), abs=1e-12)
        for name in ("pairwise", "b_cubed"):
            for ratio in ("precision", "recall", "f1"):
                due = getattr(theirs, f"{name}_{ratio.removesuffix('1')}")(*sides)
                assert getattr(getattr(ours, name), ratio) == pytest.approx(due, abs=1e-12)


def test_one_huge_cluster_has_more_pairs_than_32_bits_hold():
    ids = np.arange(100_000)
    score = score_clusters(pd.Series(0, ids), pd.Series(ids // 2))
    assert score.pairwise == Score(50_000, math.comb(100_000, 2) - 50_000, 0) and score.exact == 0


@pytest.mark.parametrize(
    ("predicted", "true", "cause"),
    [
        (pd.Series([1, 2], ["a", "a"]), TRUE, "predicted clusters give the id 'a' twice"),
        ({7: 1}, pd.Series([1, 1], [7, 7]), "true clusters give the id 7 twice"),
        ({"a": 1, "z": 1}, TRUE, "lack the id 'z'"),
        ({"1": 1}, {1: 1}, r"lack the id '1'.* such as \[1\]"),
        ({}, {"a": None}, "give the id 'a' no cluster"),
        (pd.DataFrame({"cluster": [1]}), TRUE, "not a DataFrame"),
    ],
)
def test_what_is_no_clustering_is_refused(predicted, true, cause):
    with pytest.raises(ValipopError, match=cause):
        score_clusters(predicted, true)
