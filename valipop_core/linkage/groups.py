"""The groups of people against whom a linker may be biased. They go by the truth, and not by what was written."""

import numpy as np
import pandas as pd

_BEARERS = {"1": 1, "2-9": 2, "10-99": 10, "100+": 100}
"""The bands of `name_frequency`: how many people in the run have that forename and surname of birth."""
GROUP_TYPES = {
    "sex": "str",
    "social_class": "str",
    "immigrant": "bool",
    "moved": "bool",
    "name_frequency": pd.CategoricalDtype(list(_BEARERS), ordered=True),
}


def groups_of(people: pd.DataFrame, residences: pd.DataFrame | None) -> pd.DataFrame:
    """By person_id. `moved` is whether they ever changed parish. A run may lack that, and classes."""
    groups = pd.DataFrame({"sex": people["sex"]}).rename_axis("person_id")
    if "social_class" in people and people["social_class"].notna().any():
        groups["social_class"] = people["social_class"].astype("string").fillna("none")
    groups["immigrant"] = people["immigration_date"].notna()
    if residences is not None and len(residences):
        groups["moved"] = np.bincount(residences["person_id"].to_numpy(int), minlength=len(people)) > 1
    bearers = people.groupby(["forename", "surname"], observed=True, dropna=False)["id"].transform("size")
    groups["name_frequency"] = pd.cut(bearers, [*_BEARERS.values(), np.inf], right=False, labels=list(_BEARERS))
    return groups
