"""True pairs for the tests, and their figures, counted without the product's code."""

import random
import string
from argparse import Namespace

import numpy as np
import pandas as pd
from jellyfish import damerau_levenshtein_distance, soundex

from tests.support.paths import SHARED
from tests.support.runs import simulated
from valipop_core.cli import calibrate

IOWA = SHARED / "linkage/iowa_pairs.csv"
POINTS_ALLOWED = {"differ": 3, "one edit": 10, "same Soundex": 10, "first letter": 5, "same": 5, "3 or more": 5}

_KEYBOARD = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_FORENAMES = """aksel anders bernt einar erik gunnar halvor hans ingvald jakob johan karl knut kristian lars ludvig
    magnus martin nils olaf ole peder rasmus sigurd sverre thorvald"""
_FARMS = ("berg", "dahl", "haug", "lund", "moen", "rud", "sand", "vik", "eide", "aas", "bakke", "fjeld", "solberg")


def iowa_halves():
    pairs = pd.read_csv(IOWA, keep_default_na=False).sample(frac=1, random_state=1)
    return pairs.iloc[::2], pairs.iloc[1::2]


def rough_pairs(count, seed=1):
    """Norwegian names with a typist's slips, initials and wrong names, and birth years with normal errors."""
    luck, forenames = random.Random(seed), _FORENAMES.split()
    surnames = (
        [f"{name}sen" for name in forenames] + [*_FARMS] + [one + other for one in _FARMS[:5] for other in _FARMS[5:9]]
    )
    rows = []
    for _ in range(count):
        forename, surname, born = luck.choice(forenames), luck.choice(surnames), luck.randrange(1820, 1880)
        rows.append({})
        for side in "ab":
            rows[-1][f"forename_{side}"] = forename[0] if luck.random() < 0.04 else _typed(forename, forenames, luck)
            rows[-1][f"surname_{side}"] = _typed(surname, surnames, luck)
            rows[-1][f"birth_year_{side}"] = born + round(luck.gauss(0, luck.choice((0.3, 0.3, 0.8, 3.5))))
    return pd.DataFrame(rows)


def _typed(name, names, luck):
    if luck.random() < 0.025:
        return luck.choice(names)
    for _ in range(luck.choices((0, 1, 2, 3), (74, 19, 5, 2))[0]):
        i = luck.randrange(len(name))
        row = next(row for row in _KEYBOARD if name[i] in row)
        beside = row[(row.index(name[i]) + luck.choice((-1, 1))) % len(row)]
        slip = luck.choice((beside, beside, "", 2 * name[i], name[i] + luck.choice(string.ascii_lowercase)))
        name = name[:i] + slip + name[i + 1 :] or name
    return name


def figures(pairs):
    """Percentages, by field and figure."""
    found = {}
    for field in ("surname", "forename"):
        sides = (pairs[f"{field}_{side}"].fillna("").str.lower() for side in "ab")
        known = [(one, other) for one, other in zip(*sides, strict=True) if one and other]
        differing = [(one, other) for one, other in known if one != other]
        found[field, "differ"] = [one != other for one, other in known]
        found[field, "one edit"] = [damerau_levenshtein_distance(*pair) == 1 for pair in differing]
        found[field, "same Soundex"] = [soundex(one) == soundex(other) for one, other in differing]
        found[field, "first letter"] = [one[0] != other[0] for one, other in differing]
    gaps = (pairs["birth_year_a"] - pairs["birth_year_b"]).dropna().abs()
    found["birth year", "same"], found["birth year", "3 or more"] = gaps == 0, gaps >= 3
    return {key: 100 * np.mean(marks) for key, marks in found.items()}


def census_pairs(run, years=(1871, 1881)):
    """The men of 18 or more who are in both censuses, as the two were transcribed."""
    clean = run.census(years[0])
    men = clean.loc[(clean["sex"] == "M") & (clean["age"] >= 18), "person_id"]
    sides = []
    for year in years:
        census = run.census(year, transcribed=True).drop_duplicates("person_id").set_index("person_id")
        sides.append(census.assign(birth_year=year - census["age"])[["forename", "surname", "birth_year"]])
    pairs = sides[0].merge(sides[1], left_index=True, right_index=True, suffixes=("_a", "_b"))
    return pairs[pairs.index.isin(men)]


def after_calibration(pairs, folder):
    """The `census_pairs` of the example, with the profile that `valipop calibrate` learns from these pairs."""
    pairs.to_csv(folder / "pairs.csv", index=False)
    calibrate.execute(Namespace(pairs=folder / "pairs.csv", output=folder / "profile.yaml", sheet=None, columns=[]))
    return census_pairs(simulated(record_noise=folder / "profile.yaml"))
