"""Which errors the true pairs had, and how many pairs with each a linker missed."""

import pandas as pd

from valipop_core.records.kinds import path_of_records


def recall_by_error(
    predicted: pd.DataFrame, true: pd.DataFrame, roles: pd.DataFrame, changes: pd.DataFrame
) -> pd.DataFrame:
    """A row for each field and error, with the most missed first. A pair counts under each error of its two records."""
    found = pd.MultiIndex.from_arrays([predicted.min(axis=1), predicted.max(axis=1)])
    pairs = true[["left", "right"]].reset_index(names="pair")
    pairs["missed"] = ~pd.MultiIndex.from_frame(pairs[["left", "right"]]).isin(found)
    sides = pairs.melt(["pair", "missed"], ["left", "right"], value_name="record_id")
    errors = sides.merge(_errors_of_records(roles, changes)).drop_duplicates(["pair", "field", "error"])
    without = pairs[~pairs["pair"].isin(errors["pair"])].assign(field="none", error="none")
    table = pd.concat([errors, without]).groupby(["field", "error"])["missed"].agg(pairs="size", missed="sum")
    table["recall"] = 1 - table["missed"] / table["pairs"]
    return pd.DataFrame(table).sort_values("missed", ascending=False, kind="stable")


def _errors_of_records(roles: pd.DataFrame, changes: pd.DataFrame) -> pd.DataFrame:
    """The columns record_id, field and error."""
    if changes.empty:
        return pd.DataFrame({"record_id": [], "field": [], "error": []}).astype({"record_id": "int64"})
    records = roles.drop_duplicates("record_id")
    files = records["record_type"].map(lambda kind: f"{path_of_records(kind)}.csv").astype(str)
    places = pd.DataFrame({"record_id": records["record_id"], "file": files, "row": records["transcribed_row"]})
    written = changes[["file", "row", "field", "error"]].dropna().astype({"file": str, "row": "int64"})
    return places.merge(written)[["record_id", "field", "error"]].astype({"field": str, "error": str})
