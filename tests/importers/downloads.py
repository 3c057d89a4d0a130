"""Small invented files in the layouts of the UN's 2022 and 2024 revisions, with the same figures in each."""

import csv
import gzip
import io

from tests.importers.support import ABRIDGED, SHARES, death_rate

PLACES = {"900": "World", "3": "Upper Ruritania, Rep. of", "2": "Ruritania", "7": "Côte d'Azur"}
YEARS = range(1950, 1954)
_PLACE = ["SortOrder", "LocID", "Notes", "Location", "VarID", "Variant", "Time", "MidPeriod"]
_AGE = ["AgeGrp", "AgeGrpStart", "AgeGrpSpan"]


def thousands(age, male, time):
    """Ruritania's people at an exact time. They grow along a straight line."""
    return round((110 - age + male) * (1 + (time - 1950) / 50), 4)


def total_fertility(year):
    return 6 - (year - 1950) / 4


def _abridged(age):
    span = {0: 1, 1: 4, 100: -1}.get(age, 5)
    return ["100+" if span < 0 else f"{age}-{age + span - 1}" if age else "0", age, span]


def _download(path, headings, rows_of, years=YEARS, middle=0.5):
    """Only Ruritania's medium variant has the true figures."""
    writer = csv.writer(text := io.StringIO(), lineterminator="\n")
    writer.writerow([*_PLACE, *headings])
    for order, (code, name) in enumerate(PLACES.items()):
        for variant in ("High", "Medium", "Median PI"):
            scale = 1 if (name, variant) == ("Ruritania", "Medium") else 0.9
            place = [order, code, "1, 2" * (code == "3"), name, 2, variant]
            writer.writerows([*place, year, year + middle, *row] for year in years for row in rows_of(year, scale))
    path.write_bytes(gzip.compress(text.getvalue().encode("utf-8-sig"), compresslevel=1))
    return path


def write_population(folder, midyear=False):
    def rows(year, k):
        for age in range(101):
            men, women = (k * thousands(age, male, year + midyear / 2) for male in (1, 0))
            yield [age if age < 100 else "100+", age, 1 if age < 100 else -1, men, women, men + women]

    name = f"WPP2024_Population{'' if midyear else '1January'}BySingleAgeSex_Medium_1950-2023.csv.gz"
    headings, years = [*_AGE, "PopMale", "PopFemale", "PopTotal"], range(1950, 1955 - midyear)
    return _download(folder / name, headings, rows, years, midyear / 2)


def write_downloads(folder):
    folder.mkdir()
    write_population(folder)
    _download(
        folder / "WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz",
        ["Sex", *_AGE, "mx"],
        lambda _, k: (
            [sex, *_abridged(age), k * more * death_rate(age)]
            for sex, more in (("Male", 2), ("Female", 1), ("Total", 1.5))
            for age in ABRIDGED
        ),
    )
    _download(
        folder / "WPP2024_Fertility_by_Age5.csv.gz",
        [*_AGE, "ASFR", "PASFR"],
        lambda year, k: ([ages, ages[:2], 5, k * total_fertility(year) * n * 2, n] for ages, n in SHARES.items()),
    )
    _download(folder / "WPP2024_Demographic_Indicators_Medium.csv.gz", ["SRB", "TFR"], lambda _, k: [[k * 106.2, 5]])
    _download(folder / "WPP2024_TotalPopulationBySex.csv.gz", ["PopMale", "PopFemale"], lambda *_: [[1, 1]])
    return folder


def write_package(folder):
    """Yearly files with five-yearly ones beside them, as in the packages' data-raw folders."""
    folder.mkdir()

    def write(name, headings, rows):
        lines = [["country_code", "country", *headings], *(["2", "Ruritania", *row] for row in rows)]
        (folder / f"{name}.txt").write_text("".join("\t".join(map(str, cells)) + "\n" for cells in lines))

    for male, sex in enumerate("FM"):
        write(f"mx{sex}", ["age", *YEARS], ([a, *[(1 + male) * death_rate(a)] * len(YEARS)] for a in ABRIDGED))
        write(f"mx{sex}5", ["age", "1950-1955"], ([age, 0.01] for age in ABRIDGED))
        for name, years in ((f"pop{sex}", range(1949, 1952)), (f"pop{sex}projMed", range(1952, 1954))):
            write(name, ["age", *years], ([a, *(thousands(a, male, year + 1) for year in years)] for a in range(101)))
    write("tfr", [*YEARS, "last.observed"], [[*map(total_fertility, YEARS), 2023]])
    write("tfr5", ["1950-1955"], [[2]])
    write("percentASFR5", ["age", *YEARS], ([ages, *[share] * len(YEARS)] for ages, share in SHARES.items()))
    write("percentASFR55", ["age", "1950-1955"], SHARES.items())
    write("sexRatio", YEARS, [[1.062] * len(YEARS)])
    write("sexRatio5", ["1950-1955"], [[1]])
    return folder
