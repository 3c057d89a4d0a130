"""Bounds from real figures and chance, and the tables in which marks are counted."""

import numpy as np
import pandas as pd
import pyarrow as pa

from valipop_core.numerics.dates import new_year
from valipop_core.records.vital import format_name
from valipop_core.records.written import ROLES, written_mentions
from valipop_core.validation.realism.lives import Lives

STANDARD_ERRORS = 4
A_FIFTH = 0.2
"""The leeway for a figure of one district, which cannot show how districts differ."""


def assert_like_real(mark, subject, leeway=0, real_cases=np.inf):
    """The figure lies among the real ones, give or take chance and a share `leeway` of them.

    Chance is found by resampling the cases. `real_cases` adds that of a real figure which rests on few.
    """
    cases, luck = np.asarray(mark.cases(subject)), np.random.default_rng(1)
    error = np.std([mark.unit.figure_of(luck.choice(cases, len(cases))) for _ in range(200)])
    chance = STANDARD_ERRORS * error * np.sqrt(1 + len(cases) / real_cases)
    low, high = min(mark.real.values()) * (1 - leeway) - chance, max(mark.real.values()) * (1 + leeway) + chance
    assert low <= mark.of(subject) <= high, f"{mark.label}: {mark.of(subject):.2f} is not in {low:.2f} to {high:.2f}"


def lives_of(population, first=1860, last=1899):
    return Lives(population, new_year(first), new_year(last + 1))


def forenames_by_role(run, kind):
    """A row for each record, with its year."""
    name = format_name(run.stages.settings)
    written = written_mentions(kind, name, pa.Table.from_pandas(run.records(kind)))
    years = written[ROLES[kind][0]]["year"].to_pandas().astype(int)
    return pd.DataFrame({role: table["forename"].to_pandas() for role, table in written.items()}).assign(year=years)


def mens_pairs(run, *years):
    """The men who are in both censuses, as the two were transcribed."""
    sides = (run.census(year, transcribed=True).drop_duplicates("person_id").set_index("person_id") for year in years)
    pairs = pd.merge(*sides, left_index=True, right_index=True, suffixes=("_a", "_b"))
    people = run.people.loc[pairs.index]
    return pairs.assign(immigrant=people["immigration_date"].notna())[people["sex"] == "M"]


def births_with_names(run, first, last):
    people = run.people.set_index("id")
    born = people[people["resident"] & people["immigration_date"].isna()]
    born = born[born["birth_date"].dt.year.between(first, last)]
    parent = born["father_id"].where(born["sex"] == "M", born["mother_id"])
    return born.assign(parents_forename=parent.map(people["forename"]))
