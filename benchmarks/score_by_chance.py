"""The points that a flawless simulator would earn, beside those of true runs. Seeds count up from 1.

The score drops cells of 0.5 or less, so a rare cell is missing from STAT yet present in SIM whenever it has
an event. "Flawless" draws SIM from STAT by Poisson chance. "Same cells" keeps the true run's SIM, but only in
cells that expect at least 5.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from verification import argument_parser, load, true_run

from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.inputs.tables import greatest_birthing_age
from valipop_core.validation.contingency import write_contingency_tables
from valipop_core.validation.score import SCORED_TABLES, fit_table, score_summary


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
    oldest = greatest_birthing_age(rates[ORDERED_BIRTH].tables)
    for seed in range(1, arguments.seeds + 1):
        with tempfile.TemporaryDirectory() as folder:
            write_contingency_tables(true_run(settings, rates, seed), rates, settings, folder)
            paths = [Path(folder, f"{table}-CT.csv") for table in SCORED_TABLES]
            tables = {path: pd.read_csv(path, keep_default_na=False) for path in paths}
            for name, change in (
                ("true run", lambda rows, _: rows),
                ("flawless", flawless),
                ("same cells", same_cells),
            ):
                for path, rows in tables.items():
                    change(rows, seed).to_csv(path, index=False)
                fits = [
                    fit_table(folder, table, "builtin", settings.validation_years, oldest) for table in SCORED_TABLES
                ]
                score = score_summary(fits)
                print(f"Seed {seed}, {name:10}: score {score['valipop_score']}, points {score['points']}", flush=True)


if __name__ == "__main__":
    main()
