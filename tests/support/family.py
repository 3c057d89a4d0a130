"""Three generations written out in full, with their names, work and homes."""

import numpy as np
import pyarrow as pa

from tests.support.families import Family, day
from valipop_core.inputs.geography import STREETS
from valipop_core.population.annotations import Annotations
from valipop_core.population.spells import spell_table
from valipop_core.records.register import Register

ABE, BEA, CARL, DAN, UNA, EVE, FAY, GUS, IVY, ZOE, HAL, KIT, MAX, NED, PIA = range(15)
AWKWARD = 'Zoë "Z", Jr'
FORENAMES = [*"Abe Bea Carl Dan Una Eve Fay Gus Ivy".split(), AWKWARD, *"Hal Kit Max Ned Pia".split()]  # noqa: SIM905
SURNAMES = "Ash Birch Ash Dale Ury Dale Ash Ash Hill Ash Holt Holt Moss Moss Holt".split()  # noqa: SIM905
WORK = [
    (ABE, "1890-01-01", "Miner"),
    (ABE, "1920-01-01", "Carter"),
    (BEA, "1892-01-01", "Weaver"),
    (CARL, "1921-03-04", "Clerk"),
    (CARL, "1931-03-04", "Teacher"),
    (DAN, "1895-01-01", "Farmer"),
    (EVE, "1923-01-01", "Nurse"),
    (EVE, "1973-01-01", None),
    (IVY, "1925-01-01", "Cook"),
    (FAY, "1945-02-01", "Typist"),
    (MAX, "1942-01-01", "Driver"),
]
# Who, from when, the house number and the street.
HOMES = [
    *((person, "1898-05-06", 1, 0) for person in (ABE, BEA)),
    (CARL, "1901-03-04", 1, 0),
    *((person, "1925-02-01", 2, 1) for person in (CARL, EVE, FAY, GUS)),
    (IVY, "1905-01-01", 3, 1),
    *((person, "1932-01-01", 4, 2) for person in (CARL, IVY)),
    (ZOE, "1935-01-01", 4, 2),
    *((person, "1936-01-01", 5, 0) for person in (EVE, KIT)),
    (NED, "1947-01-01", 6, 2),
]
PLACES = [
    {"road": "Mill Lane", "suburb": "Kirkton", "town": "Cupar", "county": "Fife"},
    {"road": "High Street", "town": "Elgin", "county": "Moray"},
    {"road": "Shore Road", "town": "Wick"},
]


def population():
    family = Family()
    family.person("M", "1870-01-01", "1926-06-01")
    family.person("F", "1872-01-01", "1950-01-01")
    family.person("M", "1901-03-04", "1970-03-03", family.couple(ABE, BEA, "1901-03-04", "1898-05-06"))
    family.person("M", "1875-01-01", resident=False)
    family.person("F", "1876-01-01", resident=False)
    family.person("F", "1903-01-01", "1980-01-01", family.couple(DAN, UNA, "1903-01-01"), came="1920-01-01")
    twins = family.couple(CARL, EVE, "1925-02-01", married="1926-07-08", separated="1930-01-01")
    family.person("F", "1925-02-01", parents=twins, left="1970-01-01")
    family.person("M", "1925-02-01", "1925-02-02", parents=twins)
    family.person("F", "1905-01-01", "1960-01-01")
    family.person("F", "1935-01-01", parents=family.couple(CARL, IVY, "1935-01-01", "1932-01-01"))
    family.person("M", "1899-01-01")
    family.person("M", "1936-01-01", parents=family.couple(HAL, EVE, "1936-01-01"))
    family.person("M", "1922-01-01", left="1970-01-01")
    family.person("M", "1947-01-01", "1975-12-31", family.couple(MAX, FAY, "1947-01-01", "1946-01-01"))
    family.person("F", "1940-01-01", parents=family.couple(HAL, IVY, "1940-01-01", adulterous=True))
    return family.population()


def labels(values):
    return pa.array(values, pa.string()).dictionary_encode()


def spells(rows, **columns):
    person, days, *values = zip(*sorted(rows), strict=True)
    made = {name: make(column) for (name, make), column in zip(columns.items(), values, strict=True)}
    return spell_table(np.array(person), np.array([day(text) for text in days]), **made)


def register(forenames=FORENAMES, box=(56.0, 56.5, -3.5, -3.0)):
    causes = ["I21.9 I25.1" if person == CARL else None for person in range(len(FORENAMES))]
    sides = dict(zip(("south", "north", "west", "east"), box, strict=True))
    ids = np.arange(len(FORENAMES))
    annotations = Annotations(
        pa.table({"id": ids, "forename": labels(forenames), "surname": labels(SURNAMES)}),
        pa.table({"id": ids, "cause": labels(causes)}),
        spells(WORK, occupation=labels),
        spells(HOMES, house_number=pa.array, street_id=pa.array),
        pa.Table.from_pylist([place | sides for place in PLACES], STREETS),
    )
    return Register(population(), annotations, day("1980-01-03"))
