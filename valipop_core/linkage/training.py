"""A split of the records into a training part and a test part that name no person in common, and pairs to learn from.

Nearly everyone is joined to everyone else through the records that they share, so some records must be in neither part.
People are drawn at random, each with all who share a record with them, until `_TRAINING_SHARE` of all are drawn. A
record that names only these is for training, and one that names none of them is for the test.
"""

import jellyfish
import numpy as np
import pandas as pd

from valipop_core.linkage.answers import on_side
from valipop_core.linkage.scoring import among
from valipop_core.linkage.tasks import Task
from valipop_core.numerics.randomness import mix, stream

PARTS = ("training", "test", "neither")
_TRAINING_SHARE = 0.25
_NEIGHBOURS = 3
"""How far to look on each side of a mention, in order of sex, the sound of the names, and year of birth."""


def parts_of(mentions: pd.DataFrame) -> "pd.Categorical[str]":
    """For each mention, the part of its record."""
    person, record = mentions["person_id"], mentions["record_id"]
    own_turn = _luck(person, "training part")
    turn = own_turn.groupby(record).transform("min").groupby(person).transform("min")
    drawn = turn <= turn[~person.duplicated()].quantile(_TRAINING_SHARE)
    share = drawn.groupby(record).transform("mean")
    return pd.Categorical.from_codes(np.select([share == 1, share == 0], [0, 1], 2), pd.Index(PARTS))


def in_part(pairs: pd.DataFrame, mentions: pd.DataFrame, part: str) -> pd.DataFrame:
    """The pairs that have both their records there."""
    records = mentions.loc[mentions["part"] == part, "record_id"].unique()
    return pairs[pairs["left"].isin(records) & pairs["right"].isin(records)]


def labelled_records(task: Task, true: pd.DataFrame, mentions: pd.DataFrame) -> pd.DataFrame:
    """The training part's true pairs, and for each of its left records the most alike right one that is no match.

    `mentions` are those of the training part, with both what was written and the truth.
    """
    true = in_part(true, mentions, "training")
    alike = _alike(on_side(mentions, task.left), on_side(mentions, task.right), "record_id")
    if task.left == task.right:
        alike = alike.assign(left=alike.min(axis=1), right=alike.max(axis=1))
    return _labelled(true, alike[~among(alike, true) & (alike["left"] != alike["right"])])


def labelled_mentions(mentions: pd.DataFrame) -> pd.DataFrame:
    """Each person's mentions joined in a random chain, and for each mention the most alike one of another person."""
    shuffled = mentions.iloc[np.argsort(_luck(mentions["mention_id"], "chain of mentions"))]
    following = shuffled.groupby("person_id")["mention_id"].shift(-1)
    true = pd.DataFrame({"left": shuffled["mention_id"], "right": following}).dropna().astype("int64")
    # With one mention of each person to choose from, a person's own cannot crowd out the others.
    alike = _alike(mentions, shuffled.drop_duplicates("person_id"), "mention_id")
    return _labelled(*(pd.DataFrame(np.sort(pairs), columns=["left", "right"]) for pairs in (true, alike)))


def _alike(lefts: pd.DataFrame, rights: pd.DataFrame, id: str) -> pd.DataFrame:
    """For each left mention, the one of its right neighbours that agrees in most, and is of another person."""
    if lefts.empty or rights.empty:
        return pd.DataFrame({"left": [], "right": []}, dtype="int64")
    both = pd.concat([lefts, rights], ignore_index=True)
    both = both.assign(surname_sound=_sounds(both["surname"]), forename_sound=_sounds(both["forename"]))
    order = ["sex", "surname_sound", "forename_sound", "birth_year"]
    fields = {name: pd.factorize(both[name], sort=True)[0] for name in (*order, "surname", "forename", "parish")}
    rows = np.lexsort([fields[name] for name in order[::-1]])
    is_right = rows >= len(lefts)
    left, places = rows[~is_right, None], np.cumsum(is_right)[~is_right, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS)
    near = rows[is_right].take(places, mode="clip")
    person, ids = both["person_id"].to_numpy(), both[id].to_numpy()
    agreeing = 1 + sum((codes[left] == codes[near]) & (codes[left] >= 0) for codes in fields.values())
    likeness = np.where(person[left] != person[near], agreeing, 0)
    best = np.take_along_axis(near, likeness.argmax(axis=1)[:, None], axis=1)
    return pd.DataFrame({"left": ids[left[:, 0]], "right": ids[best[:, 0]]}).loc[likeness.max(axis=1) > 0]


def _sounds(names: "pd.Series[str]") -> "pd.Series[str]":
    return names.map({name: jellyfish.soundex(name) for name in names.dropna().unique()})


def _labelled(matches: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    pairs = pd.concat([matches[["left", "right"]].assign(match=1), others.drop_duplicates().assign(match=0)])
    return pairs.sort_values(["left", "right"], ignore_index=True)


def _luck(ids: "pd.Series[int]", decision: str) -> "pd.Series[int]":
    return pd.Series((mix(ids.to_numpy(np.uint64), stream(0, decision)) >> np.uint64(11)).astype(np.int64), ids.index)
