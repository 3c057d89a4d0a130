"""Writes resources/example/: a synthetic country that passes through the demographic transition.

Every figure comes from a textbook curve with invented parameters. Run: python resources/make_example.py
"""

from collections import Counter
from pathlib import Path

import numpy as np
from example_geography import write_geography
from example_households import write_households
from example_names import FORENAMES, MIGRANT_NAMES, SURNAMES
from example_tables import (
    MOTHERS,
    Folder,
    by_name,
    label,
    transition,
    transition_down,
    write_partnering,
    write_replacement,
    write_twins,
    yearly_wave,
    zipf,
)

from valipop_core.numerics.arrays import Array

YEARS = range(1860, 1981, 10)
LIFE_BANDS = [(0, 0), (1, 4), *((low, low + 4) for low in range(5, 105, 5))]
PARITIES = 6
TEN_COMMONEST = {
    # The shares of 1870 are those of the censuses of Cornwall and Durham, as transcribed by FreeCEN.
    "male_forename": {1870: 0.74, 1970: 0.45},
    "female_forename": {1870: 0.63, 1970: 0.38},
    "surname": {1920: 0.14},
}
FROM_AFAR = {1870: 0.08, 1970: 0.6}
# For each class, the share of its heads of household who keep a servant, and its titles.
CLASSES = {
    "Non-manual": (0.35, ("Teacher", "Clerk", "Shopkeeper", "Nurse")),
    "Farmer": (0.65, ("Farmer",)),
    "Skilled": (0.08, ("Carpenter", "Blacksmith", "Engineer", "Dressmaker")),
    "Lower skilled": (0.03, ("Fisher", "Miner", "Weaver", "Carter", "Driver")),
    "Unskilled": (0.03, ("Farm Labourer", "Factory Hand", "Domestic Servant", "Farm Servant")),
}
CHILDLESS_WEDDINGS = {
    "18-24": 0.0026,
    "25-34": 0.0042,
    "35-44": 0.0032,
    "45-49": 0.0022,
    "50-59": 0.0012,
    "60+": 0.0004,
}


def siler_hazards(year: int, male: bool) -> Array:
    """Siler's infant, background and senescent hazards, each summed over every year of age."""
    ages, progress = np.arange(106), transition(year, 1935, 18)
    infant = 0.25 * 0.025**progress * (1.2 if male else 1) * np.exp(-1.1 * ages) * (1 - np.exp(-1.1)) / 1.1
    background = np.full(len(ages), 0.0075 * 0.035**progress * (1.2 if male else 1))
    senescent = (
        9e-5 * 0.2**progress * (1.1 + 0.7 * progress if male else 1) * np.exp((0.088 + 0.009 * progress) * (ages + 0.5))
    )
    return np.array([infant, background, senescent])


def write_deaths(root: Folder) -> None:
    # ICD-10 codes, with their weights within each of the three hazards before and after the transition.
    causes = {
        "P07.3": ((4, 0, 0), (7, 0, 0)),  # prematurity
        "A09.0": ((4, 1, 0), (1, 0, 0)),  # gastroenteritis
        "B05.2 J18.9": ((2, 1, 0), (0, 0, 0)),  # measles with pneumonia
        "A16.2": ((0, 5, 1), (0, 0, 0)),  # tuberculosis
        "X59.9": ((0, 1, 0), (1, 7, 0)),  # accident
        "J18.9": ((1, 2, 3), (1, 1, 2)),  # pneumonia
        "I21.9 I25.1": ((0, 0, 2), (0, 0, 7)),  # heart attack with heart disease
        "I64": ((0, 0, 2), (0, 0, 3)),  # stroke
        "C80.9": ((0, 0, 1), (0, 2, 5)),  # cancer
        "R54": ((0, 0, 3), (0, 0, 1)),  # old age
    }
    before, after = np.array(list(causes.values()), float).transpose(1, 2, 0)
    for sex, year in ((sex, year) for sex in ("females", "males") for year in YEARS):
        hazards = siler_hazards(year, sex == "males")
        bands = [(label(b, b == LIFE_BANDS[-1]), hazards[:, b[0] : b[1] + 1].mean(axis=1)) for b in LIFE_BANDS]
        rows = [(name, [1 - np.exp(-parts.sum())]) for name, parts in bands]
        root.write(f"death/{sex}/lifetable/{year}.txt", year, "Siler's law of mortality", rows)
        if year in YEARS[::6]:
            mix = before + (after - before) * transition(year, 1935, 18)
            mix /= mix.sum(axis=1, keepdims=True)
            shares = [(name, parts @ mix / parts.sum()) for name, parts in bands]
            root.write(
                f"death/{sex}/cause/{year}.txt", year, "invented shares of Siler's hazards", shares, list(causes)
            )


def birth_chances(year: float) -> Array:
    """By age from 15 and parity: a Gaussian entry into motherhood, then natural fertility under control."""
    ages = np.arange(15.5, 50)[:, None]
    control = transition(year, 1910, 13) - 0.3 * np.exp(-(((year - 1958) / 13) ** 2))
    first = 0.15 * np.exp(-(((ages - 27) / np.where(ages < 27, 6.0, 9.5)) ** 2))
    natural = 0.3 * transition_down(ages, 41, 2.5)
    stopping = np.exp(-control * np.array([0.45, 1.35, 1.6, 1.6, 1.6]) * (1 + (ages - 25) / 40))
    return np.hstack([first, natural * stopping])


def women_and_births() -> dict[int, tuple[Array, Array]]:
    """Follows cohorts through their parities, so that each year's rates suit the women who are there."""
    women, found = np.zeros((35, PARITIES)), {}
    for year in range(YEARS[0] - 40, YEARS[-1] + 1):
        women = np.vstack([np.eye(1, PARITIES), women[:-1]])
        births = women * birth_chances(max(year, YEARS[0]))
        women[:, :-1] -= births[:, :-1]
        women[:, 1:] += births[:, :-1]
        found[year] = women.copy(), births
    return found


def write_families(root: Folder) -> None:
    counts = [*map(str, range(PARITIES - 1)), f"{PARITIES - 1}+"]
    for year, (women, births) in women_and_births().items():
        if year in YEARS:
            rows = [(label(band), births[band[0] - 15 : band[1] - 14].mean(axis=0)) for band in MOTHERS]
            rows = [("0-14", np.zeros(PARITIES)), *rows, ("50+", np.zeros(PARITIES))]
            root.write(f"birth/ordered_birth/{year}.txt", year, "parity progression with rising control", rows, counts)
        if year in YEARS[::3]:
            yearly = 0.002 + 0.012 * transition(year, 1965, 12)
            mothers = [("15-29", 1.4, women[:15, 1:]), ("30-44", 1, women[15:30, 1:]), ("45+", 0.25, women[30:, 1:])]
            rows = [(name, yearly * weight * shares.sum(axis=0) / shares.sum()) for name, weight, shares in mothers]
            root.write(
                f"relationships/separation/{year}.txt", year, "a logistic rise, by family size", rows, counts[1:]
            )
            unmarried = 0.04 + 0.1 * transition(year, 1978, 8)
            shares = [
                (name, [1 - unmarried * k]) for name, k in (("15-19", 4), ("20-24", 1.6), ("25-34", 0.8), ("35+", 0.6))
            ]
            root.write(f"relationships/marriage/{year}.txt", year, "a logistic fall, by age", shares)


def write_constants(root: Folder) -> None:
    write_twins(root, 1920)
    root.write("birth/ratio_birth/all.txt", None, "105 boys to 100 girls", [("1920", [105 / 205])])
    root.write(
        "birth/adulterous_birth/all.txt",
        1920,
        "invented",
        [("0-24", [0.015]), ("25-39", [0.02]), ("40+", [0.01])],
    )
    write_partnering(root, 1920)
    root.write("relationships/childless_marriage/all.txt", 1920, "invented", by_name(CHILDLESS_WEDDINGS))
    write_replacement(root, 1920)


def write_seasons(root: Folder) -> None:
    for folder, peak, height in (
        ("birth/season", 4, 0.05),
        ("death/season", 2, 0.2),
        ("relationships/wedding_season", 9, 0.3),
    ):
        root.write_season(folder, 1920, "an invented wave", yearly_wave(peak, height))
    root.write_season("relationships/wedding_weekday", 1920, "invented", np.array([2, 1, 1, 2, 1, 5, 1]))
    root.write_crises(("1918-10-01", "1918-12-31", 3, "", "J11.1"))  # The ICD-10 code for influenza.


def write_names(root: Folder) -> None:
    for kind, by_year in TEN_COMMONEST.items():
        foreign = zipf(MIGRANT_NAMES[kind], 8, 0.4 if kind == "surname" else 0.6)
        for year, ten_commonest in by_year.items():
            native = (
                zipf(SURNAMES, 8, ten_commonest) if kind == "surname" else zipf(FORENAMES[kind, year], 6, ten_commonest)
            )
            root.write(f"annotations/{kind}/{year}.txt", year, "the Zipf-Mandelbrot law", by_name(native))
            # Most immigrants come from near by, and have the same names as the natives.
            for period, from_afar in FROM_AFAR.items():
                if year in (period, 1920):
                    mixed = Counter({name: share * (1 - from_afar) for name, share in native.items()})
                    mixed.update({name: share * from_afar for name, share in foreign.items()})
                    path = f"annotations/migration/{kind}/{period}.txt"
                    root.write(path, period, "native names, with a share from afar", by_name(mixed))


def write_occupations(root: Folder) -> None:
    # Each trade's weight among men and among women, before and after work left the land.
    trades = {
        "Farm Labourer": ((26, 3), (14, 1)),
        "Farmer": ((12, 4), (2, 1)),
        "Fisher": ((8, 2), (0, 0)),
        "Miner": ((10, 3), (0, 0)),
        "Weaver": ((9, 1), (20, 3)),
        "Carpenter": ((7, 7), (0, 0)),
        "Blacksmith": ((5, 1), (0, 0)),
        "Carter": ((6, 0), (0, 0)),
        "Driver": ((0, 12), (0, 1)),
        "Engineer": ((1, 14), (0, 1)),
        "Factory Hand": ((6, 18), (10, 15)),
        "Domestic Servant": ((2, 0), (36, 4)),
        "Farm Servant": ((7, 0), (3, 0)),
        "Dressmaker": ((0, 0), (11, 3)),
        "Shopkeeper": ((4, 10), (4, 18)),
        "Clerk": ((3, 18), (0, 28)),
        "Teacher": ((1, 6), (2, 12)),
        "Nurse": ((0, 1), (1, 13)),
    }
    root.write_classes(
        (title, name, "work", 0.9 if "Servant" in title else 0, keep_servants)
        for name, (keep_servants, titles) in CLASSES.items()
        for title in titles
    )
    labels = [" ", "Scholar", *trades]  # A blank label is no occupation.
    for (index, sex), year in ((sex, year) for sex in enumerate(("male", "female")) for year in YEARS[::6]):
        modern = transition(year, 1930, 20)
        weights = np.array([np.interp(modern, (0, 1), trade[index]) for trade in trades.values()])
        young, working = (0.96, 0.96) if sex == "male" else (0.55 + 0.15 * modern, 0.2 + 0.35 * modern)
        at_school_and_work = {
            "0-4": (0, 0),
            "5-13": (0.7 + 0.29 * modern, 0),
            "14-15": (0.1 + 0.8 * modern, 0.75 - 0.7 * modern),
            "16-19": (0, 0.85 - 0.15 * modern),
            "20-24": (0, young),
            "25-64": (0, working),
            "65+": (0, working * (0.6 - 0.5 * modern)),
        }
        shares = {
            ages: np.array([1 - school - work, school, *(work * weights / weights.sum())])
            for ages, (school, work) in at_school_and_work.items()
        }
        root.write(
            f"annotations/occupation/{sex}/{year}.txt",
            year,
            "an invented shift from land to office",
            shares.items(),
            labels,
        )
        stay_or_move = 0.7 * np.eye(len(labels)) + 0.3 * shares["25-64"]
        rows = list(zip(labels, stay_or_move, strict=True))[2:]
        root.write(f"annotations/occupation/change/{sex}/{year}.txt", year, "a mover-stayer model", rows, labels)


def write_structure(root: Folder) -> None:
    """The stable population of each year's tables, in a town and a county of the geography."""
    lines = ["# SYNTHETIC, no real country. make_example.py: stable populations"]
    lines += ["age_start,age_end,sex,location,year_start,year_end,value"]
    for year, growth in ((1860, 0.011), (1950, 0.004)):
        for sex, born in (("Female", 100), ("Male", 105)):
            hazards = siler_hazards(year, sex == "Male").sum(axis=0)[:100] + growth
            people = (born * np.exp(hazards / 2 - hazards.cumsum())).reshape(-1, 5).sum(axis=1)
            for place, weight in (("Aldermouth", 40), ("Midvale", 60)):
                cells = (f"{5 * i},{5 * i + 5},{sex},{place},{year},{year + 1}" for i in range(len(people)))
                lines += [f"{cell},{weight * count:.0f}" for cell, count in zip(cells, people, strict=True)]
    root.write_lines("population/structure/all.csv", lines)


def main(root: Folder) -> None:
    root.empty()
    for part in (
        write_deaths,
        write_families,
        write_constants,
        write_seasons,
        write_names,
        write_occupations,
        write_geography,
        write_households,
        write_structure,
    ):
        part(root)


if __name__ == "__main__":
    main(Folder(Path(__file__).with_name("example"), "SYNTHETIC, no real country", "make_example.py"))
