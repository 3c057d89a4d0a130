"""Baselines on the standard linkage benchmarks, and the cost of scoring clusters."""

import resource
import runpy
import time
from collections.abc import Iterator
from itertools import combinations
from pathlib import Path
from typing import Any

import jellyfish
import numpy as np
import pandas as pd
from common import Commands
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from valipop_core import Run, score_clusters
from valipop_core.interface.standard import standard_run
from valipop_core.linkage.answers import on_side
from valipop_core.linkage.tasks import Task

EXAMPLES = Path(__file__).parents[1] / "examples"
YEARS = 1871, 1881
COUPLE = ["spouse", "spouse_surname"]
EXACT = {
    "birth_death": ["forename", "surname", "father", "mother"],
    "birth_marriage": ["forename", "surname", "father"],
    "birth_parents_marriage": ["forename", "surname", *COUPLE],
    "siblings": ["forename", "surname", *COUPLE],
    "birth_census_1881": ["forename", "surname", "sex", "birthplace"],
    "census_1871_1881": ["forename", "surname", "sex", "birthplace"],
}
"""What the exact rule asks to agree, besides any years of birth to within one."""
OWN_EXAMPLES = {
    "birth_death": ("link_births_to_deaths", ()),
    "siblings": ("link_siblings", ()),
    "census_1871_1881": ("link_censuses", YEARS),
}
IDS = ["mention_id_l", "mention_id_r"]


def baselines(sizes: list[str]) -> None:
    """The F1 of an exact rule, of an ABE rule and of Splink, for each kind of task."""
    print("| Benchmark | Task | True pairs | Exact | ABE | Splink | Splink's precision and recall |")
    for size in sizes:
        run = standard_run(size)
        people = _example("link_people")["records"](run)
        for name in EXACT:
            scores = [run.score(name, pairs) if pairs is not None else None for pairs in _linked(run, name, people)]
            _print_row(size, f"`{name}`", len(run.true_pairs(name)), scores)
        clusterings = _exact_clusters(people), _abe_clusters(people), _example("link_people")["cluster"](people)
        found = [score_clusters(clusters, run.true_clusters()) for clusters in clusterings]
        true = found[0].pairwise.true_positives + found[0].pairwise.false_negatives
        _print_row(size, "`people`, pairwise", true, [score.pairwise for score in found])
        _print_row(size, "`people`, B-cubed", true, [score.b_cubed for score in found])


def _print_row(size: str, task: str, true: int, scores: list[Any]) -> None:
    cells = " | ".join(f"{score.f1:.2f}" if score else "" for score in scores)
    print(f"| {size} | {task} | {true:,} | {cells} | {scores[-1].precision:.2f}, {scores[-1].recall:.2f} |", flush=True)


def _example(name: str) -> dict[str, Any]:
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def _linked(run: Run, name: str, people: pd.DataFrame) -> Iterator[pd.DataFrame | None]:
    """The pairs of records that each method finds. ABE needs an age on both sides."""
    task, records = run._answers.task(name), people.set_index("mention_id")["record_id"]
    left, right = on_side(people, task.left), on_side(people, task.right)

    def of_records(pairs: pd.DataFrame) -> pd.DataFrame:
        return pairs[IDS].apply(lambda ids: ids.map(records))

    yield of_records(_exact(left, right, task))
    yield of_records(_abe(left, right)) if left["born"].notna().any() else None
    if name in OWN_EXAMPLES:
        example = _example(OWN_EXAMPLES[name][0])
        yield example["link"](*example["records"](run, *OWN_EXAMPLES[name][1]))
    else:
        yield of_records(_splink(left, right, one_for="mention_id_l" if "parents" in name else "mention_id_r"))


def _exact(left: pd.DataFrame, right: pd.DataFrame, task: Task) -> pd.DataFrame:
    fields = EXACT[task.name]
    pairs = left.dropna(subset=fields).merge(right, on=fields, suffixes=("_l", "_r"))
    pairs = pairs[pairs["mention_id_l"] < pairs["mention_id_r"]]
    if left["born"].notna().any():
        return pairs[((pairs["born_l"] - pairs["born_r"]).abs() <= 1).fillna(False)]
    return pairs[((pairs["year_l"] - pairs["year_r"]).abs() <= 25).fillna(False)]  # A woman's years of childbearing.


def _abe(left: pd.DataFrame, right: pd.DataFrame) -> pd.DataFrame:
    """After Abramitzky, Boustan and Eriksson: the same NYSIIS names, sex and any birthplace, at the nearest year of
    birth within two. A link must be the only one at that distance, seen from either side.
    """
    has_places = left["birthplace"].notna().any() and right["birthplace"].notna().any()
    fields = ["forename", "surname", "sex", *(["birthplace"] if has_places else [])]
    one, other = (
        _by_sound(side.dropna(subset=[*fields, "born"])[[*fields, "born", "mention_id"]]) for side in (left, right)
    )
    near = (one.assign(born=one["born"] + gap, gap=abs(gap)) for gap in range(-2, 3))
    pairs = pd.concat(near).merge(other, on=[*fields, "born"], suffixes=("_l", "_r"))
    kept = pd.Series(True, pairs.index)
    for side in IDS:
        kept &= (pairs["gap"] == pairs.groupby(side)["gap"].transform("min")) & ~pairs.duplicated(
            [side, "gap"], keep=False
        )
    return pairs.loc[kept, IDS]


def _by_sound(people: pd.DataFrame) -> pd.DataFrame:
    names = people[["forename", "surname"]]
    sounds = {name: jellyfish.nysiis(name) for name in pd.unique(names.to_numpy().ravel())}
    return people.assign(**{part: names[part].map(sounds) for part in names.columns})


def _splink(left: pd.DataFrame, right: pd.DataFrame, one_for: str) -> pd.DataFrame:
    """Each mention on the side `one_for` keeps its best match, if that is likelier than not."""
    linker = _example("link_people")["trained"]([left, right], matches_each=0.5)
    pairs = linker.inference.predict(threshold_match_probability=0.5).as_pandas_dataframe()
    return pd.DataFrame(pairs.sort_values(["match_weight", *IDS]).drop_duplicates(one_for, keep="last"))


def _exact_clusters(people: pd.DataFrame) -> "pd.Series[int]":
    """The same names and sex, with the same spouse's names or year of birth."""
    links = []
    for more in (COUPLE, ["born"]):
        first = people.groupby(["forename", "surname", "sex", *more])["mention_id"].transform("first")
        links.append(pd.DataFrame(dict(zip(IDS, (people["mention_id"], first), strict=True))).dropna())
    return _joined(pd.concat(links), len(people))


def _abe_clusters(people: pd.DataFrame) -> "pd.Series[int]":
    files = [file for _, file in people.dropna(subset="born").groupby("record_type")]
    return _joined(pd.concat(_abe(*two) for two in combinations(files, 2)), len(people))


def _joined(links: pd.DataFrame, mentions: int) -> "pd.Series[int]":
    graph = coo_array((np.ones(len(links)), links[IDS].to_numpy(int).T), shape=(mentions, mentions))
    return pd.Series(connected_components(graph, directed=False)[1])


def clusters(mentions: int) -> None:
    """The time and memory of score_clusters, with ids in two random orders and one wrong cluster of 100,000."""
    luck = np.random.default_rng(1)
    true = pd.Series(luck.integers(mentions // 8, size=mentions), luck.permutation(mentions))
    predicted = true.mask(luck.random(mentions) < 0.1, luck.integers(mentions, size=mentions))
    predicted.iloc[:100_000] = -1
    predicted = predicted.sample(frac=1, random_state=luck)
    began = time.process_time()
    print(score_clusters(predicted, true))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    print(f"{mentions:,} mentions: {time.process_time() - began:.1f} CPU s, and {peak:,.0f} MiB for the whole process")


if __name__ == "__main__":
    commands = Commands(__doc__)
    commands.add(baselines, sizes=["small", "medium"])
    commands.add(clusters, mentions=5_000_000)
    commands.run()
