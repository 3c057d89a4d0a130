"""Clusters all of a run's mentions into people with Splink, and scores the result. Usage: python THIS_FILE RUN_DIR"""

import sys

import pandas as pd
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator

from valipop_core import Run, open_run, score_clusters

NAMES = ["forename", "surname", "father", "mother", "maiden", "spouse", "spouse_surname"]
PLACES = ["parish", "birthplace"]
PARENTS = {"child": "", "deceased": "", "groom": "groom_", "bride": "bride_"}
"""The roles whose parents a record names, and how the parents' roles begin."""
COUPLES = [
    ("groom", "bride"),
    ("deceased", "spouse"),
    *((f"{of}father", f"{of}mother") for of in ("", "groom_", "bride_")),
]
# Any one name may be misspelt, so a pair is compared if any of these sets agrees.
BLOCKS = [
    ("forename", "surname", "born"),
    ("forename", "surname", "spouse"),
    ("forename", "surname", "birthplace"),
    ("forename", "born", "birthplace"),
    ("surname", "born", "birthplace"),
    ("forename", "father", "maiden"),
    ("surname", "maiden", "born"),
    ("sex", "surname", "spouse_surname"),
    ("forename", "spouse", "spouse_surname"),
]


def records(run: Run) -> pd.DataFrame:
    """Each mention with its first forename, the names of the kin beside it, and any birthplace."""
    people = run.mentions.astype({"role": str})
    people = people.assign(forename=people["forename"].str.replace(" .*", "", regex=True), born=people["birth_year"])
    named = people.set_index(["record_id", "role"])[["forename", "surname"]]

    def kin(roles: dict[str, str]) -> pd.DataFrame:
        return named.reindex([people["record_id"], people["role"].map(roles)]).set_axis(people.index)

    people["father"] = kin({role: f"{of}father" for role, of in PARENTS.items()})["forename"]
    people[["mother", "maiden"]] = kin({role: f"{of}mother" for role, of in PARENTS.items()})
    people[["spouse", "spouse_surname"]] = kin(dict(COUPLES) | {other: one for one, other in COUPLES})
    people["birthplace"] = people["parish"].where(people["role"] == "child")
    for kind, lines in people[people["role"] == "person"].groupby("record_type"):
        census = run.blind_records(str(kind)).set_index("record_id")
        people.loc[lines.index, "birthplace"] = lines["record_id"].map(census["birthplace"])
    return people


def agreeing(field: str) -> str:
    """An age gives the year of birth only to within one."""
    return "abs(l.born - r.born) <= 1" if field == "born" else f"l.{field} = r.{field}"


def trained(tables: list[pd.DataFrame], matches_each: float) -> Linker:
    """Within one table, or between two. It compares the fields that every table has."""
    has = {field for field in tables[0] if all(table[field].notna().any() for table in tables)}
    gaps = [*(f"abs(born_r - born_l) <= {years}" for years in (1, 2, 5)), "ELSE"]
    unknown = {"sql_condition": "born_l IS NULL OR born_r IS NULL", "is_null_level": True}
    comparisons = {
        **{
            name: cl.JaroWinklerAtThresholds(name, [0.9, 0.8]).configure(term_frequency_adjustments=True)
            for name in NAMES
        },
        **{field: cl.ExactMatch(field) for field in ("sex", *PLACES)},
        "born": cl.CustomComparison([unknown, *({"sql_condition": gap} for gap in gaps)], "born"),
    }
    blocks = [" AND ".join(map(agreeing, block)) for block in BLOCKS if has.issuperset(block)]
    settings = SettingsCreator(
        link_type="link_only" if tables[1:] else "dedupe_only",
        unique_id_column_name="mention_id",
        probability_two_random_records_match=matches_each / len(tables[0]),
        comparisons=[comparison for field, comparison in comparisons.items() if field in has],
        blocking_rules_to_generate_predictions=blocks,
        retain_matching_columns=False,
    )
    database, columns = DuckDBAPI(), ["mention_id", *(field for field in comparisons if field in has)]
    registered = [database.register(table[columns], table_name=f"side_{side}") for side, table in enumerate(tables)]
    linker = Linker(registered, settings, log_level="ERROR")
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
    for block in blocks:
        linker.training.estimate_parameters_using_expectation_maximisation(
            block, estimate_without_term_frequencies=True
        )
    return linker


def cluster(people: pd.DataFrame) -> "pd.Series[int]":
    """One false link joins two whole people, so only the surest are kept."""
    linker = trained([people], matches_each=10)
    pairs = linker.inference.predict(threshold_match_probability=0.99)
    found = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, 0.99).as_pandas_dataframe()
    return pd.Series(found.set_index("mention_id")["cluster_id"])


if __name__ == "__main__":
    run = open_run(sys.argv[1])
    print(score_clusters(cluster(records(run)), run.true_clusters()))
