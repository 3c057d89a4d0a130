from valipop_core.sweeps.factors import searches
from valipop_core.sweeps.outcomes import UNFINISHED, Outcome


def runs(factor, *results, **others):
    """A result for each seed: the verdict, the score and the worst error."""
    values = {"recovery_factor": factor, **others}
    return [Outcome("", values | {"seed": seed}, *result) for seed, result in enumerate(results)]


def conclusions(outcomes):
    return [search.conclusion() for search in searches(outcomes)]


def test_the_mean_over_the_seeds_counts_and_not_one_lucky_seed():
    lucky, steady = runs(0.5, ("pass", 0, 0.01), ("pass", 9, 0.01)), runs(1.0, ("pass", 3, 0.02), ("pass", 4, 0.02))
    assert conclusions(lucky + steady) == ["Best factors: recovery_factor=1 (over 2 seeds)."]


def test_a_good_score_does_not_make_up_for_a_failed_or_unfinished_run():
    failed, unfinished = runs(0, ("fail", 0, 0), ("pass", 0, 0)), runs(0.5, (UNFINISHED,), ("pass", 0, 0))
    (search,) = searches(unfinished + failed + runs(1, ("pass", 20, 0.1), ("inconclusive", 20, 0.1)))
    assert [candidate.factors["recovery_factor"] for candidate in search.candidates] == [1, 0, 0.5]


def test_the_worst_error_decides_without_scores_and_ties_are_all_named():
    outcomes = runs(0, ("pass", None, 0.03)) + runs(1, ("pass", None, 0.01)) + runs(2, ("pass", None, 0.01))
    assert conclusions(outcomes) == ["Best factors: recovery_factor=1 or recovery_factor=2 (on one seed)."]


def test_each_size_has_its_own_best():
    scores = {(10, 0): 1, (10, 1): 2, (20, 0): 2, (20, 1): 1}
    outcomes = [run for (size, f), score in scores.items() for run in runs(f, ("fail", score, 0), t0_pop_size=size)]
    assert conclusions(outcomes) == [
        "Best factors for t0_pop_size=10: recovery_factor=0 (on one seed, though 1 failed).",
        "Best factors for t0_pop_size=20: recovery_factor=1 (on one seed, though 1 failed).",
    ]


def test_no_best_is_named_without_a_measure_or_without_a_choice():
    assert "none can be named" in conclusions(runs(0, ("inconclusive",)) + runs(1, ("inconclusive",)))[0]
    assert conclusions(runs(1, ("pass", 0, 0), ("pass", 1, 0))) == []
