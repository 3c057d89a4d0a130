"""How well a random forest tells a run's households from those of a real transcript. It needs scikit-learn.

The forest sees one household at a time: its ages, relations, surnames, birthplaces and work, but no name or title as
such. An AUC of 0.5 means that it cannot tell, and 1 that it always can.
"""

from argparse import ArgumentParser
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import StratifiedKFold, cross_val_predict

from valipop_core import open_run
from valipop_core.cli.compare import nearest_census, parishes_in
from valipop_core.transcripts.titles import SCHOLAR
from valipop_core.transcripts.transcript import read_transcript

_GROUPS = {
    "spouse": "wife|husband|partner",
    "child": "son|daughter",
    "stepchild": "stepson|stepdaughter",
    "grandchild": "grandson|granddaughter",
    "servant": "servant|housekeeper",
    "lodger": "lodger|boarder|nurse child",
    "visitor": "visitor",
    "head": "head",
}
_FEWEST_HOUSEHOLDS = 300


def households_in(census: pd.DataFrame) -> pd.DataFrame:
    """A row for each household. What it has nobody for is missing."""
    homes, age, condition = census["household_id"], census["age"].astype(float), census["condition"]
    is_a = {group: census["relation"].str.fullmatch(words) for group, words in _GROUPS.items()}
    is_a["other kin"] = census["relation"].notna() & ~pd.DataFrame(is_a).any(axis=1)
    head, spouse, child = is_a["head"], is_a["spouse"], is_a["child"]
    is_male, at_work = census["sex"] == "M", census["occupation"].notna() & (census["occupation"] != SCHOLAR)

    def of(values: pd.Series, who: pd.Series | bool = True, how: str = "mean") -> pd.Series:
        return values.astype(float).where(who & homes.notna()).groupby(homes).agg(how)

    def as_the_heads(column: str) -> pd.Series:
        heads = census[column].where(head).groupby(homes).transform("first")
        return (census[column] == heads).where(census[column].notna() & heads.notna())

    born_here = (census["birthplace"] == census["parish"]).where(census["birthplace"].notna())
    gaps = age[child].sort_values().groupby(homes).diff().reindex(census.index)
    features = {
        "size": homes.groupby(homes).size(),
        **{f"number: {group}": of(who, how="sum") for group, who in is_a.items() if group != "head"},
        "share male": of(is_male),
        "mean age": of(age),
        "eldest's age": of(age, how="max"),
        "youngest's age": of(age, how="min"),
        "head's age": of(age, head),
        "head is male": of(is_male, head),
        "head is married": of(condition == "married", head),
        "head is widowed": of(condition == "widowed", head),
        "head's age less spouse's": of(age, head) - of(age, spouse),
        "spouse's age less eldest child's": of(age, spouse) - of(age, child, "max"),
        "eldest child's age": of(age, child, "max"),
        "least gap between children": of(gaps, how="min"),
        "mean gap between children": of(gaps),
        "servants' age": of(age, is_a["servant"]),
        "lodgers' age": of(age, is_a["lodger"]),
        "single people over 30": of((condition == "single") & (age > 30), how="sum"),
        "widowed people": of(condition == "widowed", how="sum"),
        "surnames": census["surname"].groupby(homes).nunique(),
        "children with the head's surname": of(as_the_heads("surname"), child),
        "birthplaces": census["birthplace"].groupby(homes).nunique(),
        "head born here": of(born_here, head),
        "spouse born here": of(born_here, spouse),
        "children born here": of(born_here, child),
        "spouse born where the head was": of(as_the_heads("birthplace"), spouse),
        "head at work": of(at_work, head),
        "spouse at work": of(at_work, spouse),
        "children at work": of(at_work, child),
        "sons with the head's title": of(as_the_heads("occupation"), child & is_male & at_work),
        "titles": census["occupation"].where(at_work).groupby(homes).nunique(),
    }
    return pd.DataFrame(features)


def told_apart(real: pd.DataFrame, other: pd.DataFrame) -> tuple[float, pd.Series]:
    """The AUC on households that the forest has not seen, in five folds, and how much it goes by each feature."""
    count = min(len(real), len(other))
    both = pd.concat([own.sample(count, random_state=0) for own in (real, other)]).fillna(-99)
    is_real = np.repeat([True, False], count)
    forest = RandomForestClassifier(200, min_samples_leaf=3, random_state=0)
    folds = StratifiedKFold(5, shuffle=True, random_state=0)
    chances = cross_val_predict(forest, both, is_real, cv=folds, method="predict_proba")[:, 1]
    return float(roc_auc_score(is_real, chances)), pd.Series(
        forest.fit(both, is_real).feature_importances_, both.columns
    )


def main(run_dir: Path, transcript: Path, between_parishes: bool) -> None:
    run = open_run(run_dir)
    district = read_transcript(transcript, parishes_in(run).names)
    year = nearest_census(run, district.year)
    census = run.census(year)
    for name in census.columns.intersection(district.people.columns[district.people.isna().all()]):
        census[name] = district.people[name].reindex(census.index)  # The transcript lacks it, so the run must too.
    real, made = households_in(district.people), households_in(census)
    auc, importance = told_apart(real, made)
    print(f"AUC {auc:.3f}, for the run's census of {year} against {len(real):,} real households")
    means = pd.DataFrame({"importance": importance, "real mean": real.mean(), "run's mean": made.mean()})
    print(means.nlargest(12, "importance").round(3).to_string())
    parishes = real.groupby(district.people.groupby("household_id")["parish"].first())
    large = [(name, own) for name, own in parishes if between_parishes and len(own) >= _FEWEST_HOUSEHOLDS]
    for (name, own), (other, others) in combinations(large, 2):
        print(f"AUC {told_apart(own, others)[0]:.3f}, for the real {name} against the real {other}")


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("run_dir", type=Path)
    parser.add_argument("transcript", type=Path)
    parser.add_argument("--between-parishes", action="store_true", help="also tell the real parishes from each other")
    main(**vars(parser.parse_args()))
