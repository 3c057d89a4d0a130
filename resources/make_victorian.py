"""Writes resources/victorian/: an invented English county from 1837 to 1911, at England's published rates.

README.md beside this file credits the figures, and says what is invented. Run: python resources/make_victorian.py
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
from example_tables import (
    MOTHERS,
    Folder,
    by_name,
    label,
    sunflower,
    transition_down,
    write_partnering,
    write_replacement,
    write_twins,
    yearly_wave,
)
from scipy.ndimage import convolve1d
from scipy.optimize import brentq
from victorian_names import write_names
from victorian_work import write_work

from valipop_core.inputs.implications import years_lived_at
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_IN_MONTHS
from valipop_core.numerics.randomness import luck, stream

YEARS = range(1841, 1912, 10)

# Deaths for each 1,000 living, from each age on: males and females in Cheshire in 1838-44, and then in England and
# Wales in 1881-90, both by the Registrar General. The later figure for ages 1 to 4 is the earlier one, less the fall
# at ages 0 to 4. That for 95 and over is likewise carried on from 85.
DEATH_RATES = {
    1: (70, 66, 57, 53),
    2: (36, 34, 29, 27),
    3: (26, 26, 21, 21),
    4: (19, 19, 15, 15),
    5: (10, 10, 5.35, 5.27),
    10: (6.2, 6.7, 2.96, 3.11),
    15: (9.4, 10.1, 4.33, 4.42),
    20: (9.4, 10.1, 5.73, 5.54),
    25: (9.8, 12.1, 7.78, 7.41),
    35: (12.2, 13.9, 12.41, 10.61),
    45: (18.0, 17.9, 19.36, 15.09),
    55: (33.9, 31.8, 34.69, 28.45),
    65: (72.7, 67.6, 70.39, 60.36),
    75: (153.8, 149.7, 146.64, 130.62),
    85: (340.9, 251.4, 305.81, 270.82),
    95: (400, 400, 400, 400),
}
# For males and females. Those of 1841 and 1895 are the English Life Tables', and the others are guesses.
LIFE_EXPECTANCY = {1841: (40.2, 42.2), 1865: (40.2, 42.8), 1895: (44.13, 47.77), 1911: (51, 55)}
INFANTS_DYING = {1901: (0.165, 0.135), 1911: (0.125, 0.1)}
# Each cause's invented weight among infants, children, adults and the old.
CAUSES = {
    "Convulsions": (22, 4, 0, 0),
    "Debility": (28, 4, 1, 3),
    "Diarrhoea": (14, 6, 2, 2),
    "Measles": (3, 13, 0, 0),
    "Scarlatina": (1, 18, 1, 0),
    "Pertussis": (7, 11, 0, 0),
    "Smallpox": (1, 4, 2, 0),
    "Typhus": (0, 9, 10, 2),
    "Phthisis": (2, 8, 40, 5),
    "Bronchitis": (11, 8, 7, 18),
    "Pneumonia": (10, 10, 8, 6),
    "Accident": (1, 5, 8, 2),
    "Dropsy": (0, 0, 11, 16),
    "Cancer": (0, 0, 5, 7),
    "Apoplexy": (0, 0, 5, 15),
    "Senility": (0, 0, 0, 24),
}

TOTAL_FERTILITY = dict(zip(YEARS, (4.89, 4.94, 4.88, 4.85, 4.68, 4.0, 3.49, 2.92), strict=True))
"""Gapminder's, for the United Kingdom."""
BORN_OUTSIDE_MARRIAGE = {1855: 0.065, 1865: 0.061, 1875: 0.05, 1885: 0.047, 1895: 0.042}
"""The Registrar General's, for the decades about these years."""
UNWED_BY_AGE = {"15-19": 6, "20-24": 1.9, "25-29": 0.75, "30+": 0.35}
"""Invented, and scaled to the figure for all ages."""
CHILDLESS_WEDDINGS = {"18-24": 0.0016, "25-34": 0.003, "35-44": 0.0026, "45-49": 0.002, "50-59": 0.001, "60+": 0.0003}
PARITIES = 8

# From January, in the registers of Midsomer Norton, Yielden and Runnington from 1800, as transcribed by FreeREG.
BURIALS = np.array([186, 186, 177, 208, 185, 127, 166, 126, 135, 149, 164, 156])
WEDDINGS = np.array([73, 106, 65, 134, 142, 96, 78, 117, 94, 131, 106, 284])
WEDDINGS_FROM_MONDAY = np.array([352, 197, 118, 295, 35, 323, 106])

TOWNS = {"Market Wendle": 9, "Kingsholt": 5, "St Orwen": 4, "Chipping Harle": 3}
"""Each one's size, against the average village's."""
VILLAGE_STARTS = ("Alder", "Brock", "Chad", "Eller", "Hather", "Nether", "Sax", "Whad")
VILLAGE_ENDS = ("by", "combe", "don", "ham", "hurst", "stoke", "worth")
COUNTY, MIDDLE, RADIUS = "Wendleshire", (52.2, -1.2), 19


def yearly_chances(year: int, sex: int) -> Array:
    """Cheshire's rates give way to England's of the 1880s. Those under 65 are scaled to the year's life expectancy."""
    published, later = np.array(list(DEATH_RATES.values())) / 1000, np.interp(year, (1865, 1885), (0, 1))
    rates = published[:, sex] ** (1 - later) * published[:, sex + 2] ** later
    infants, expectancy = (
        np.interp(year, list(by_year), [both[sex] for both in by_year.values()])
        for by_year in (INFANTS_DYING, LIFE_EXPECTANCY)
    )
    widths = np.diff([0, *DEATH_RATES, 120])

    def chances(scale: float) -> Array:
        return np.append(infants, -np.expm1(-rates * np.where(np.array(list(DEATH_RATES)) < 65, scale, 1)))

    return chances(brentq(lambda scale: years_lived_at(chances(scale).repeat(widths)).sum() - expectancy, 0.3, 2))


def write_deaths(root: Folder) -> None:
    starts = [0, *DEATH_RATES]
    ages = [label((low, end - 1), low == starts[-1]) for low, end in zip(starts, [*DEATH_RATES, 0], strict=True)]
    for sex, name in enumerate(("males", "females")):
        for year in YEARS:
            rows = zip(ages, yearly_chances(year, sex)[:, None], strict=True)
            root.write(f"death/{name}/lifetable/{year}.txt", year, "fitted to the Registrar General's rates", rows)
        weights = np.array(list(CAUSES.values())).T
        shares = zip(("0", "1-14", "15-59", "60+"), weights / weights.sum(axis=1, keepdims=True), strict=True)
        root.write(f"death/{name}/cause/all.txt", 1871, "invented", shares, list(CAUSES))


def birth_chances(control: float) -> Array:
    """By age from 15 and parity: a Gaussian entry into motherhood, then natural fertility under control."""
    ages = np.arange(15.5, 50)[:, None]
    first = 0.14 * np.exp(-(((ages - 25) / np.where(ages < 25, 4.6, 9.5)) ** 2)) * np.exp(-0.3 * max(control, 0))
    natural = 0.36 * transition_down(ages, 41, 2.5) * (1 - (ages - 25) / 120)
    return np.hstack([first, natural * np.exp(-control * np.minimum(np.arange(1, PARITIES) / 3, 1))])


def births_by_year() -> Iterator[tuple[int, Array]]:
    """Follows cohorts through their parities, under as much control as gives each year its total fertility."""
    women = np.eye(1, PARITIES).repeat(35, axis=0)

    def excess(control: float, total: float) -> float:
        return float((women * birth_chances(control)).sum() - total)

    for year in range(YEARS[0] - 80, YEARS[-1] + 1):
        women = np.vstack([np.eye(1, PARITIES), women[:-1]])
        total = np.interp(year, list(TOTAL_FERTILITY), list(TOTAL_FERTILITY.values()))
        births = women * birth_chances(brentq(excess, -1, 3, (total,)) if year > YEARS[0] - 50 else 0)
        women[:, :-1] -= births[:, :-1]
        women[:, 1:] += births[:, :-1]
        yield year, births


def write_families(root: Folder) -> None:
    counts, none = [*map(str, range(PARITIES - 1)), f"{PARITIES - 1}+"], np.zeros(PARITIES)
    for year, births in births_by_year():
        if year in YEARS:
            bands = births.reshape(len(MOTHERS), 5, -1).mean(axis=1)
            rows = [("0-14", none), *zip(map(label, MOTHERS), bands.round(5), strict=True), ("50+", none)]
            root.write(f"birth/ordered_birth/{year}.txt", year, "fitted to Gapminder's total fertility", rows, counts)
        if year in BORN_OUTSIDE_MARRIAGE:
            # Each age is 1.3% smaller than the last by growth, and 1% by deaths.
            by_age = np.add.reduceat(births.sum(axis=1) * 0.977 ** np.arange(35), [0, 5, 10, 15])
            scale = BORN_OUTSIDE_MARRIAGE[year] / np.average(list(UNWED_BY_AGE.values()), weights=by_age)
            shares = by_name({ages: 1 - scale * unwed for ages, unwed in UNWED_BY_AGE.items()})
            root.write(f"relationships/marriage/{year}.txt", year, "fitted to the Registrar General's shares", shares)
    write_twins(root, 1871)
    write_partnering(root, 1871, likeliest_gap=0)
    write_replacement(root, 1871, level=0.6)
    root.write("birth/ratio_birth/all.txt", None, "invented: 104 boys to 100 girls", [("1871", [104 / 204])])
    root.write("birth/adulterous_birth/all.txt", 1871, "invented", [("0+", [0.003])])
    root.write("relationships/childless_marriage/all.txt", 1871, "invented", by_name(CHILDLESS_WEDDINGS))
    root.write("relationships/separation/all.txt", 1871, "invented", [("15-49", [0.0005])], ["1+"])


def write_parishes(root: Folder) -> None:
    """Villages lie about 4 km apart, and their sizes are log-uniform."""
    villages = ["".join(parts) for parts in product(VILLAGE_STARTS, VILLAGE_ENDS)]
    keys = np.arange(len(villages) + len(TOWNS), dtype=np.uint64)
    sizes, east, north, order = (luck(keys, stream(0, what)) for what in ("size", "north", "east", "order"))
    people = np.append(500 * np.array(list(TOWNS.values())), 200 * 5 ** sizes[: len(villages)]).round(-1).astype(int)
    sites = np.array(list(sunflower(len(keys), RADIUS)))[order.argsort()] + 2 * np.column_stack([east, north]) - 1
    rows = zip([*TOWNS, *villages], sites, people, strict=True)
    root.write_parishes(MIDDLE, ((name, east, north, size, COUNTY) for name, (east, north), size in rows))


def write_seasons(root: Folder) -> None:
    """So few events give rough counts. Burials are smoothed over five months, and weddings drawn towards the mean."""
    source = "smoothed from parish registers, as FreeREG's volunteers transcribed them"
    burials = convolve1d(BURIALS / DAYS_IN_MONTHS, [1, 2, 3, 2, 1], mode="wrap")
    root.write_season("death/season", 1871, source, burials)
    root.write_season("relationships/wedding_season", 1871, source, (WEDDINGS / DAYS_IN_MONTHS) ** 0.8)
    root.write_season("relationships/wedding_weekday", 1871, source, WEDDINGS_FROM_MONDAY**0.8)
    root.write_season("birth/season", 1871, "invented", yearly_wave(peak=3.5, height=0.05))
    root.write_crises(("1849-07-01", "1849-09-30", 4, "1+", "Cholera"))


def main(root: Folder) -> None:
    root.empty()
    for part in (write_deaths, write_families, write_seasons, write_parishes, write_names, write_work):
        part(root)


if __name__ == "__main__":
    main(Folder(Path(__file__).with_name("victorian"), "SYNTHETIC, an invented English county", "make_victorian.py"))
