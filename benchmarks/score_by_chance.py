"""The points that a flawless simulator would earn, beside those of true runs. Seeds count up from 1.

The score drops cells of 0.5 or less, so a rare cell is missing from STAT yet present in SIM whenever it has
an event. "Flawless" draws SIM from STAT by Poisson chance. "Same cells" keeps the true run's SIM, but only in
cells that expect at least 5.
"""

import numpy as np
import pandas as pd
from verification import argument_parser, load, true_run

from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.inputs.tables import greatest_birthing_age
from valipop_core.validation.contingency import contingency_tables
from valipop_core.validation.gee import fit_table
from valipop_core.validation.score import SCORED_TABLES, score_summary


def flawless(rows: pd.DataFrame, seed: int) -> pd.DataFrame:
    expected = rows[rows["Source"] == "STAT"]
    return pd.concat(
        [expected, expected.assign(Source="SIM", freq=np.random.default_rng(seed).poisson(expected["freq"]))]
    )


def same_cells(rows: pd.DataFrame, _seed: int) -> pd.DataFrame:
    return rows.merge(rows[(rows["Source"] == "STAT") & (rows["freq"] >= 5)].drop(columns=["Source", "freq"]))


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    settings, rates = load(arguments)
    years, oldest = settings.validation_years, greatest_birthing_age(rates[ORDERED_BIRTH].tables)
    for seed in range(1, arguments.seeds + 1):
        tables = contingency_tables(true_run(settings, seed), rates, settings)
        for name, change in (("true run", lambda rows, _: rows), ("flawless", flawless), ("same cells", same_cells)):
            changed = {table: change(tables[table].to_pandas(), seed) for table in SCORED_TABLES}
            score = score_summary([fit_table(rows, table, "builtin", years, oldest) for table, rows in changed.items()])
            print(f"Seed {seed}, {name:10}: score {score['valipop_score']}, points {score['points']}", flush=True)


if __name__ == "__main__":
    main()
