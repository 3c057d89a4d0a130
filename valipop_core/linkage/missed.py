"""Which true pairs a linker missed: by the errors that they had, or by the group of their person."""

from typing import Any

import pandas as pd

from valipop_core.linkage.scoring import among
from valipop_core.records.kinds import path_of_records


def recall_by_error(
    predicted: pd.DataFrame, true: pd.DataFrame, roles: pd.DataFrame, changes: pd.DataFrame
) -> pd.DataFrame:
    """A row for each field and error, with the most missed first. A pair counts under each error of its two records."""
    pairs = true[["left", "right"]].assign(missed=~among(true, predicted)).reset_index(names="pair")
    sides = pairs.melt(["pair", "missed"], ["left", "right"], value_name="record_id")
    errors = sides.merge(_errors_of_records(roles, changes)).drop_duplicates(["pair", "field", "error"])
    without = pairs[~pairs["pair"].isin(errors["pair"])].assign(field="none", error="none")
    table = _recall(pd.concat([errors, without]).assign(pairs=1), ["field", "error"])
    return table.sort_values("missed", ascending=False, kind="stable")


def missed_pairs(predicted: pd.DataFrame, true: pd.DataFrame) -> pd.DataFrame:
    """By person_id, the true `pairs` and those `missed`. A pair belongs to the person on its left."""
    pairs = pd.DataFrame({"pairs": 1, "missed": ~among(true, predicted)}, pd.Index(true["left_id"], name="person_id"))
    return pairs.groupby("person_id").sum()


def missed_in_clusters(predicted: "pd.Series[Any]", true: "pd.Series[int]") -> pd.DataFrame:
    """The same for the pairs among each person's mentions."""
    mentions = pd.DataFrame({"person_id": true, "cluster": predicted.reindex(true.index)})
    own, together = (mentions.groupby(by).size() for by in (["person_id"], ["person_id", "cluster"]))
    pairs, found = own * (own - 1) // 2, (together * (together - 1) // 2).groupby("person_id").sum()
    return pd.DataFrame({"pairs": pairs, "missed": pairs - found.reindex(pairs.index, fill_value=0)}).loc[pairs > 0]


def recall_by_group(missed: pd.DataFrame, group: "pd.Series[Any]") -> pd.DataFrame:
    """Both are by person_id. A group without a true pair has no row."""
    return _recall(missed.join(group), [str(group.name)])


def _recall(counts: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    table = counts.groupby(by, observed=True)[["pairs", "missed"]].sum()
    return table.assign(recall=1 - table["missed"] / table["pairs"])


def _errors_of_records(roles: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    """The columns record_id, field and error."""
    if changes.empty:
        return pd.DataFrame({"record_id": [], "field": [], "error": []}).astype({"record_id": "int64"})
    records = roles.drop_duplicates("record_id")
    files = records["record_type"].map(lambda kind: f"{path_of_records(kind)}.csv").astype(str)
    places = pd.DataFrame({"record_id": records["record_id"], "file": files, "row": records["transcribed_row"]})
    written = changes[["file", "row", "field", "error"]].dropna().astype({"file": str, "row": "int64"})
    return places.merge(written)[["record_id", "field", "error"]].astype({"field": str, "error": str})
