"""Links a run's births to its deaths with Splink, and scores the result. Usage: python THIS_FILE RUN_DIR"""

import sys

import pandas as pd
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

from valipop_core import Run, open_run

FORENAMES = ["forename", "father", "mother"]
NAMES = [*FORENAMES, "surname", "maiden"]


def records(run: Run) -> list[pd.DataFrame]:
    """Both files with the same columns. A death record gives the year of birth only to within one."""
    births, deaths = run.blind_records("birth"), run.blind_records("death")
    parents = {"father's forename": "father", "mother's forename": "mother", "mother's maiden surname": "maiden"}
    births = births.rename(columns={"child's forname(s)": "forename", "child's surname": "surname", **parents})
    deaths = deaths.rename(columns={"forename(s) of deceased": "forename", "surname of deceased": "surname", **parents})
    births["born"] = births["birth year"].astype("Int64")
    deaths["born"] = deaths["year"].astype("Int64") - deaths["age at death"].astype("Int64")
    for file in (births, deaths):  # A middle name is not always written.
        file[FORENAMES] = file[FORENAMES].replace(" .*", "", regex=True)
    return [file[["record_id", "born", *NAMES]] for file in (births, deaths)]


def link(births: pd.DataFrame, deaths: pd.DataFrame) -> pd.DataFrame:
    gaps = ["born_r - born_l IN (0, 1)", "born_r - born_l BETWEEN -2 AND 3", "abs(born_r - born_l) <= 10", "ELSE"]
    unknown = {"sql_condition": "born_l IS NULL OR born_r IS NULL", "is_null_level": True}
    born = cl.CustomComparison([unknown, *({"sql_condition": gap} for gap in gaps)], "born")
    # Any one name may be misspelt, so a pair is compared if any of these sets agrees.
    blocks = [("forename", "surname"), ("surname", "maiden"), ("maiden", "mother"), ("forename", "father", "mother")]
    settings = SettingsCreator(
        link_type="link_only",
        unique_id_column_name="record_id",
        probability_two_random_records_match=1 / len(births),
        comparisons=[*(cl.JaroWinklerAtThresholds(name, [0.9, 0.8]) for name in NAMES), born],
        blocking_rules_to_generate_predictions=[block_on(*block) for block in blocks],
    )
    database = DuckDBAPI()
    tables = [database.register(births, table_name="births"), database.register(deaths, table_name="deaths")]
    linker = Linker(tables, settings, log_level="ERROR")
    linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("forename", "surname"))
    linker.training.estimate_parameters_using_expectation_maximisation(block_on("born", "father", "mother"))
    predicted = linker.inference.predict(threshold_match_probability=0.9).as_pandas_dataframe()
    # A death has one birth, though parents may give two children one name.
    best = predicted.sort_values(["match_weight", "record_id_l"]).drop_duplicates("record_id_r", keep="last")
    return pd.DataFrame(best[["record_id_l", "record_id_r"]])


if __name__ == "__main__":
    run = open_run(sys.argv[1])
    print(run.score("birth_death", link(*records(run))))
