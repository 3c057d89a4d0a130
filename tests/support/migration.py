"""The example with tables of emigration and immigration."""

import shutil

import valipop_core
from tests.support.paths import EXAMPLE
from tests.support.runs import SEED, settings_for
from tests.support.structures import START, TOWNS, csv_of, write_structure_files
from valipop_core.config.settings import Settings

FROM_STRUCTURE = START | {"tE": "1920-01-01"}
BURN_IN = {"tS": "1760-01-01", "t0": "1860-01-01", "tE": "1880-01-01"}
LEAVING = {"0": 0.01, "1-14": 0.008, "15-19": 0.012, "20-29": 0.025, "30-49": 0.012, "50+": 0.003}
ARRIVING = {"0-4": 0.0006, "5-17": 0.001, "18-29": 0.003, "30-49": 0.002, "50+": 0.0004}


def times(factor, rates):
    return {ages: factor * rate for ages, rate in rates.items()}


def both(way, rates):
    return {f"{way}/females": rates, f"{way}/males": rates}


USUAL = both("emigration", LEAVING) | both("immigration", ARRIVING)


def write_flows(inputs, tables):
    """`tables` has the rates by age of each folder under migration/."""
    for name, rates in tables.items():
        (inputs / "migration" / name).mkdir(parents=True)
        rows = "".join(f"{ages}\t{rate:.8f}\n" for ages, rate in rates.items())
        (inputs / "migration" / name / "all.txt").write_text(f"YEAR\t1900\nDATA\n{rows}")


def with_migration(folder, tables, exchanges=False, **changes):
    """A `Run` with these flows. `exchanges` keeps ValiPop's own migration too."""
    inputs = shutil.copytree(EXAMPLE, folder / "inputs", ignore=None if exchanges else shutil.ignore_patterns("rate"))
    shutil.rmtree(inputs / "population/structure")
    write_structure_files(inputs, csv_of(TOWNS))
    write_flows(inputs, tables)
    keys = settings_for(**{"seed": SEED, "over_sized_geography_factor": 10, "census_dates": "none"} | changes).only(
        Settings
    )
    del keys["var_data_files"]
    return valipop_core.simulate(inputs, **keys)
