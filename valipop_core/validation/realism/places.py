"""How local people's lives are: in a census, between two censuses, and at weddings."""

from functools import partial

import numpy as np
import pandas as pd

from valipop_core.geography.parishes import Parishes
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.population.columns import follow
from valipop_core.validation.realism.households import CORNWALL
from valipop_core.validation.realism.lives import Lives
from valipop_core.validation.realism.marks import KAPPA, MEAN, MEDIAN, PER_CENT, Evidence, Mark, beyond_chance

WITH_OUTSIDERS = Evidence("Cornwall, 1851, with outsiders", "those born outside the county count as far away")
EAST_CORNWALL = Evidence("East Cornwall, 1841", "nine parishes around Callington, in FreeCEN's transcripts")
NORTH_CORNWALL = Evidence("North Cornwall, 1841", "the parishes around Camelford, in the same")
REGISTERS = Evidence("English registers", "FreeREG's transcripts, mostly of Midsomer Norton in Somerset")

COLUMNS = ["household_id", "relation", "age", "surname", "address", "parish", "birthplace"]
"""All that `MARKS` need of a census, which is in the order of its book."""
DECADE_COLUMNS = ["person_id", "relation", "condition", "address"]
_ADULT = 20


def with_distances(census: pd.DataFrame, parishes: Parishes) -> pd.DataFrame:
    """Adds the `kilometres` from the birthplace. There are none where that is no parish, such as abroad."""
    here, born = (pd.Index(parishes.names).get_indexer(pd.Index(census[key])) for key in ("parish", "birthplace"))
    known, kilometres = (here >= 0) & (born >= 0), np.full(len(census), np.nan)
    kilometres[known] = parishes.kilometres(here[known], born[known])
    return census.assign(kilometres=kilometres)


def _born_in_parish(census: pd.DataFrame, ages: tuple[int, int]) -> "pd.Series[bool]":
    people = census.loc[census["age"].between(*ages), ["parish", "birthplace"]].dropna()
    return people["parish"] == people["birthplace"]


def _born_where_the_last_was(census: pd.DataFrame) -> "pd.Series[bool]":
    """For the children of each head, in order of age."""
    children = census.loc[census["relation"].isin(["son", "daughter"]), ["household_id", "age", "birthplace"]].dropna()
    children = children.sort_values(["household_id", "age"], ascending=[True, False])
    return (children["birthplace"] == children["birthplace"].shift())[children["household_id"].duplicated()]


def adults_distances(census: pd.DataFrame) -> "pd.Series[float]":
    return census.loc[census["age"] >= _ADULT, "kilometres"].dropna()


def _within(kilometres: int, real: dict[Evidence, float]) -> Mark[pd.DataFrame]:
    name = f"Adults within {kilometres} km of their birthplace"
    return Mark(name, PER_CENT, lambda census: adults_distances(census) < kilometres, real)


def _spouses_birthplaces(census: pd.DataFrame) -> Array:
    born = census[["household_id", "birthplace"]].dropna()
    couples = born[census["relation"][born.index] == "head"].merge(
        born[census["relation"][born.index] == "wife"], on="household_id"
    )
    return beyond_chance(couples["birthplace_x"], couples["birthplace_y"])


def _servants_distances(census: pd.DataFrame) -> "pd.Series[float]":
    return census.loc[census["relation"] == "servant", "kilometres"].dropna()


def _heads(census: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """The first of each household, since a census may give no relations."""
    return census.loc[~census["household_id"].duplicated(), list(columns)]


def _namesakes_nearby(census: pd.DataFrame) -> Array:
    """Each head's namesakes in the parish, over those due if the parish's heads were like those of the others."""
    heads = _heads(census, "parish", "surname").dropna()
    own, namesakes, neighbours = (
        heads.groupby(keys).transform("size").to_numpy() for keys in (["parish", "surname"], "surname", "parish")
    )
    if (namesakes == own).all() or (neighbours == 1).all():
        return np.empty(0)
    between = (namesakes - own).sum() / (len(heads) - neighbours).sum()
    return np.asarray((own - 1) / (between * (neighbours - 1).mean()))


def _in_the_street_of_the_last(census: pd.DataFrame) -> "pd.Series[bool]":
    """A street is an address without the house's number."""
    heads = _heads(census, "parish", "address").dropna()
    streets = heads.assign(address=heads["address"].str.replace(r"^\d+ ", "", regex=True))
    return (streets == streets.shift()).all(axis=1).iloc[1:]


MARKS: dict[str, Mark[pd.DataFrame]] = {
    "children born here": Mark(
        "Born in the parish, at 5 to 14", PER_CENT, partial(_born_in_parish, ages=(5, 14)), {CORNWALL: 67}
    ),
    "adults born here": Mark(
        "Born in the parish, at 30 to 49", PER_CENT, partial(_born_in_parish, ages=(30, 49)), {CORNWALL: 20}
    ),
    "siblings": Mark("Children born where the sibling before was", PER_CENT, _born_where_the_last_was, {CORNWALL: 83}),
    "adults' distance": Mark("Adults' kilometres from their birthplace", MEDIAN, adults_distances, {CORNWALL: 8}),
    "within 5": _within(5, {CORNWALL: 38}),
    "within 10": _within(10, {CORNWALL: 59}),
    "adults nearby": _within(20, {CORNWALL: 76, WITH_OUTSIDERS: 68}),
    "within 50": _within(50, {CORNWALL: 97}),
    "spouses": Mark("Spouses share a birthplace", KAPPA, _spouses_birthplaces, {CORNWALL: 0.14}),
    "servants' distance": Mark(
        "Servants' kilometres from their birthplace", MEDIAN, _servants_distances, {CORNWALL: 6}
    ),
    "surnames": Mark(
        "Two heads share a surname",
        MEAN._replace(word="within a parish over between parishes"),
        _namesakes_nearby,
        {CORNWALL: 1.7, EAST_CORNWALL: 2.3, NORTH_CORNWALL: 3.4},
    ),
    "street": Mark(
        "Households in the street of the one before",
        PER_CENT,
        _in_the_street_of_the_last,
        {CORNWALL: 81, EAST_CORNWALL: 68, NORTH_CORNWALL: 66},
    ),
}
"""For a census `with_distances`."""


def _at_another_address(censuses: tuple[pd.DataFrame, pd.DataFrame]) -> "pd.Series[bool]":
    """Of those who are in both."""
    earlier, later = censuses
    heads = earlier.loc[(earlier["relation"] == "head") & (earlier["condition"] == "married"), ["person_id", "address"]]
    both = heads.merge(later[["person_id", "address"]], on="person_id").dropna()
    return both["address_x"] != both["address_y"]


MOVED_HOUSE = Mark("Married heads with another address after ten years", PER_CENT, _at_another_address, {})
"""For two censuses that are ten years apart."""


def _spouses(lives: Lives) -> tuple[Array, Array]:
    couples = lives.population.partnerships
    return couples.male_id[lives.weddings], couples.female_id[lives.weddings]


def _of_one_parish(lives: Lives) -> Array:
    population = lives.population
    if population.residences is None:
        return np.empty(0)
    spells, eve = population.residences.spells(len(population.people)), population.partnerships.marriage_date - 1
    his, hers = (spells.rows(ids, eve[lives.weddings]) for ids in _spouses(lives))
    parish = population.residences.parish
    return np.asarray((parish[his] == parish[hers])[(his != NOBODY) & (hers != NOBODY)])


def _first_cousins(lives: Lives) -> Array:
    """They share a grandparent. Nearer kin do too, but never marry."""
    parents = lives.population.people.mother_id, lives.population.people.father_id
    his, hers = (
        np.array([follow(elder, parent[ids]) for parent in parents for elder in parents]) for ids in _spouses(lives)
    )
    return np.asarray(((his[:, None] == hers) & (hers != NOBODY)).any(axis=(0, 1)))


ONE_PARISH = Mark("Brides and grooms in one parish before the wedding", PER_CENT, _of_one_parish, {REGISTERS: 79})
FIRST_COUSINS = Mark("Brides and grooms who are first cousins", PER_CENT, _first_cousins, {})
