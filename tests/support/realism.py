"""Bounds from real figures and chance, and the tables in which marks are counted."""

import numpy as np
import pandas as pd

from valipop_core.numerics.dates import new_year
from valipop_core.validation.realism.lives import Lives

STANDARD_ERRORS = 4
A_FIFTH = 0.2
"""The leeway for a figure of one district, which cannot show how districts differ."""

# FreeCEN's abbreviations, under one of our words for each group. Whoever is none of these counts as a visitor.
_TRANSCRIBED = {
    "son": "head|wife|husbnd|son$|dau$|child|stp",
    "servant": "servnt",
    "lodger": "lodger|boardr|ldg",
    "cousin": ".*law|grn|sister|brothr|nephew|niece|mother|father|cousin|uncle|aunt",
}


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


def births_with_names(run, first, last):
    people = run.people.set_index("id")
    born = people[people["resident"] & people["immigration_date"].isna()]
    born = born[born["birth_date"].dt.year.between(first, last)]
    parent = born["father_id"].where(born["sex"] == "M", born["mother_id"])
    return born.assign(parents_forename=parent.map(people["forename"]))


def real_district(path):
    """A FreeCEN transcript, with those of our census's columns that the marks need."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    groups = [(rows["relation"].str.lower().str.match(pattern), group) for group, pattern in _TRANSCRIBED.items()]
    age = pd.to_numeric(rows["age"]).where(rows["age_unit"] == "y", 0)
    group = pd.Series("visitor", rows.index).case_when(groups)
    return pd.DataFrame({"household_id": rows["household"], "age": age, "relation": group})
