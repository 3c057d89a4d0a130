"""The runs whose results are declared in baseline.json, and the hash of each of their tables.

The baseline says only that results have not changed. Whether they are right is for the other tests.
"""

import hashlib
import json
import platform
import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.support.migration import USUAL, write_flows
from tests.support.paths import EXAMPLE
from valipop_core import simulate

BASELINE = Path(__file__).with_name("baseline.json")
CENSUS_YEARS = (1871, 1881)
KINDS = ("birth", "death", "marriage")
TASKS = ("birth_death", "birth_marriage", "birth_parents_marriage", "siblings", "census_1871_1881", "birth_census_1881")

COMMON = {
    "seed": 1,
    "t0": "1870-01-01",
    "tE": "1895-01-01",
    "t0_pop_size": 1000,
    "census_dates": "1871-04-02, 1881-04-03",
}
BURN_IN = {"tS": "1800-01-01", "set_up_br": 0.0328, "set_up_dr": 0.0215}
STRUCTURE = {"initial_population": "structure"}
# All have the example's migration, in which each emigrant is replaced. `flows` adds tables of leavers and arrivals.
RUNS = {
    "burn-in, yearly separation": BURN_IN
    | {
        "tE": "1930-01-01",
        "separation_model": "yearly",
        "min_gestation_period": "P266D",
        "min_birth_spacing": "P300D",
        "output_record_format": "TD",
        "record_noise": "historical",
    },
    "burn-in, flows, exact size, no binomial sampling": BURN_IN
    | {
        "flows": USUAL,
        "exact_t0_size": True,
        "binomial_sampling": False,
        "occupation_model": "change_tables",
        "output_record_format": "DS",
    },
    "structure, quarterly steps, untracking": STRUCTURE
    | {
        "simulation_time_step": "P3M",
        "untracking_age": 70,
        "output_record_format": "EG_SKYE",
        "record_scope": "events",
        "record_noise": "heavy",
    },
    "structure, flows, yearly separation, no correction": STRUCTURE
    | {
        "flows": USUAL,
        "separation_model": "yearly",
        "recovery_factor": 0,
        "proportional_recovery_factor": 0,
        "output_record_format": "VIS_PROCESSING",
    },
}


def make(name):
    keys = COMMON | RUNS[name]
    with tempfile.TemporaryDirectory() as folder:
        inputs = shutil.copytree(EXAMPLE, Path(folder, "inputs"))
        write_flows(inputs, keys.pop("flows", {}))
        return simulate(inputs, **keys)


def tables_of(run, noisy):
    people = run.people
    yield "people", people.drop(columns=["forename", "surname", "cause"])
    yield "partnerships", run.partnerships
    yield "names", people[["forename", "surname"]]
    yield "causes", people[["cause"]]
    yield "occupations", run.occupations
    yield "addresses", run.addresses
    for transcribed in (False, True) if noisy else (False,):
        folder = "transcribed" if transcribed else "clean"
        yield from ((f"{folder}/{kind}", run.records(kind, transcribed=transcribed)) for kind in KINDS)
        yield from ((f"{folder}/census_{year}", run.census(year, transcribed=transcribed)) for year in CENSUS_YEARS)
    if noisy:
        yield "transcribed/changes", run.changes
    yield from ((f"blind/{kind}", run.blind_records(kind)) for kind in (*KINDS, "census_1881"))
    yield "links/roles", run.roles
    yield from ((f"links/{task}", run.true_pairs(task)) for task in TASKS)


def hash_of(frame):
    """Of the rows as text, so neither a column's type nor the last bits of a coordinate count."""
    text = frame.to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%d", float_format="%.6f")
    return f"{len(frame)} rows, {hashlib.sha256(text.encode()).hexdigest()[:16]}"


def hashes_of(name):
    return {table: hash_of(frame) for table, frame in tables_of(make(name), noisy="record_noise" in RUNS[name])}


def arithmetic():
    """What may move the last bit of a logarithm or a sum."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "scipy"))
    return f"{platform.system()} on {platform.machine()}, {libraries}"


def declared():
    return json.loads(BASELINE.read_text("utf-8"))


def differences(before, now):
    """A line for each table whose hash differs, or that only one side has."""
    return [
        f"  {table}: was {before.get(table, 'absent')}; is {now.get(table, 'absent')}"
        for table in before | now
        if before.get(table) != now.get(table)
    ]
