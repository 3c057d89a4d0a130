"""Finds the brothers and sisters among a run's births with Splink. Usage: python THIS_FILE RUN_DIR"""

import sys

import pandas as pd
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

from valipop_core import Run, open_run

NAMES = {
    "surname": "father's surname",
    "father": "father's forename",
    "mother": "mother's forename",
    "maiden": "mother's maiden surname",
}


def records(run: Run) -> list[pd.DataFrame]:
    """Siblings share their parents' names and wedding day."""
    births = run.blind_records("birth")
    parents = pd.DataFrame({"record_id": births["record_id"], **{new: births[old] for new, old in NAMES.items()}})
    parents[["father", "mother"]] = parents[["father", "mother"]].replace(" .*", "", regex=True)  # No middle names.
    day, month, year = (births[f"{part} of parents' marriage"] for part in ("day", "month", "year"))
    return [parents.assign(wedding=day + " " + month + " " + year, born=births["birth year"].astype("Int64"))]


def link(births: pd.DataFrame) -> pd.DataFrame:
    gaps = ["abs(born_r - born_l) <= 10", "abs(born_r - born_l) <= 25", "ELSE"]
    born = cl.CustomComparison([{"sql_condition": gap} for gap in gaps], "born")
    blocks = [("surname", "maiden"), ("wedding",), ("surname", "father", "mother"), ("maiden", "father", "mother")]
    settings = SettingsCreator(
        link_type="dedupe_only",
        unique_id_column_name="record_id",
        probability_two_random_records_match=3 / len(births),  # A child has about three siblings.
        comparisons=[*(cl.JaroWinklerAtThresholds(name, [0.9, 0.8]) for name in NAMES), cl.ExactMatch("wedding"), born],
        blocking_rules_to_generate_predictions=[block_on(*block) for block in blocks],
    )
    linker = Linker(DuckDBAPI().register(births, table_name="births"), settings, log_level="ERROR")
    linker.training.estimate_u_using_random_sampling(max_pairs=1e7, seed=1)
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("surname", "maiden"))
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("wedding"))
    predicted = linker.inference.predict(threshold_match_probability=0.9).as_pandas_dataframe()
    return pd.DataFrame(predicted[["record_id_l", "record_id_r"]])


if __name__ == "__main__":
    run = open_run(sys.argv[1])
    print(run.score("siblings", link(*records(run))))
