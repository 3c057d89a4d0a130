"""Links a run's births to its deaths with Splink, and scores the result. Usage: python THIS_FILE RUN_DIR"""

import sys

import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

from valipop_core import open_run

run = open_run(sys.argv[1])
births, deaths = run.blind_records("birth"), run.blind_records("death")

# Both files get the same columns. A death record gives the year of birth only to within one.
parents = {"father's forename": "father", "mother's forename": "mother", "mother's maiden surname": "maiden"}
births = births.rename(columns={"child's forname(s)": "forename", "child's surname": "surname", **parents})
deaths = deaths.rename(columns={"forename(s) of deceased": "forename", "surname of deceased": "surname", **parents})
births["born"] = births["birth year"].astype(int)
deaths["born"] = deaths["year"].astype(int) - deaths["age at death"].astype(int)
names = ["forename", "surname", "father", "mother", "maiden"]

same_year = cl.CustomComparison([{"sql_condition": "born_r - born_l IN (0, 1)"}, {"sql_condition": "ELSE"}], "born")
settings = SettingsCreator(
    link_type="link_only",
    unique_id_column_name="record_id",
    probability_two_random_records_match=1 / len(births),
    comparisons=[*map(cl.ExactMatch, names), same_year],
    blocking_rules_to_generate_predictions=[block_on("forename", "surname")],
)
database = DuckDBAPI()
columns = ["record_id", "born", *names]
left = database.register(births[columns], table_name="births")
right = database.register(deaths[columns], table_name="deaths")
linker = Linker([left, right], settings, log_level="ERROR")
linker.training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
linker.training.estimate_parameters_using_expectation_maximisation(block_on("forename", "surname"))
linker.training.estimate_parameters_using_expectation_maximisation(block_on("born", "father"))
predicted = linker.inference.predict(threshold_match_probability=0.9).as_pandas_dataframe()

# A death has one birth, though parents may give two children one name.
best = predicted.sort_values(["match_weight", "record_id_l"]).drop_duplicates("record_id_r", keep="last")
print(run.score("birth_death", best[["record_id_l", "record_id_r"]]))
