"""Links the people of one census to the next with Splink. Usage: python THIS_FILE RUN_DIR YEAR NEXT_YEAR"""

import sys

import pandas as pd
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

from valipop_core import Run, open_run

TEXTS = ["forename", "surname", "birthplace", "head"]


def records(run: Run, *years: int) -> list[pd.DataFrame]:
    """With a year of birth, and the forename of the household's head, who for many is the same ten years on."""
    files = []
    for year in years:
        people = run.blind_records(f"census_{year}")
        people["forename"] = people["forename"].replace(" .*", "", regex=True)  # A middle name is not always written.
        people["born"] = year - people["age"].astype("Int64")
        people["head"] = people.groupby("household_id")["forename"].transform("first")
        files.append(people[["record_id", "born", "sex", *TEXTS]])
    return files


def link(earlier: pd.DataFrame, later: pd.DataFrame) -> pd.DataFrame:
    gaps = [*(f"abs(born_r - born_l) <= {years}" for years in (0, 1, 2, 5)), "ELSE"]
    unknown = {"sql_condition": "born_l IS NULL OR born_r IS NULL", "is_null_level": True}
    born = cl.CustomComparison([unknown, *({"sql_condition": gap} for gap in gaps)], "born")
    blocks = [("sex", "surname"), ("sex", "forename", "born")]
    settings = SettingsCreator(
        link_type="link_only",
        unique_id_column_name="record_id",
        probability_two_random_records_match=0.75 / len(later),  # About three in four were there ten years before.
        comparisons=[*(cl.JaroWinklerAtThresholds(text, [0.9, 0.8]) for text in TEXTS), born],
        blocking_rules_to_generate_predictions=[block_on(*block) for block in blocks],
    )
    database = DuckDBAPI()
    tables = [database.register(earlier, table_name="earlier"), database.register(later, table_name="later")]
    linker = Linker(tables, settings, log_level="ERROR")
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("forename", "surname"))
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("born", "birthplace", "head"))
    predicted = linker.inference.predict(threshold_match_probability=0.5).as_pandas_dataframe()
    # A person is once in each census, so each record keeps only its best match.
    best = predicted.sort_values(["match_weight", "record_id_l", "record_id_r"], ascending=False)
    return pd.DataFrame(
        best.drop_duplicates("record_id_r").drop_duplicates("record_id_l")[["record_id_l", "record_id_r"]]
    )


if __name__ == "__main__":
    run, first, second = open_run(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3])
    print(run.score(f"census_{first}_{second}", link(*records(run, first, second))))
