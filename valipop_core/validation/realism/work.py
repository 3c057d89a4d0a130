"""Who has which work. `MARKS` are counted in a table with a census's columns, and `OVER_TIME` in a run's lives."""

import operator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, birthday
from valipop_core.numerics.long_tables import Columns
from valipop_core.numerics.ordering import order_by
from valipop_core.population.compact import CompactColumn
from valipop_core.population.spells import Spells
from valipop_core.validation.realism.households import CORNWALL
from valipop_core.validation.realism.lives import Lives
from valipop_core.validation.realism.marks import KAPPA, MEAN, PER_CENT, Evidence, Mark, Unit, beyond_chance
from valipop_core.validation.realism.places import REGISTERS

MILES = Evidence("England, 1839-54", "about two thirds of grooms, in Miles (1999)")
MILES_LATER = Evidence("England, 1899-1914", "about half of them")
COLUMNS = ["household_id", "relation", "sex", "age", "occupation", "parish"]
"""All that these marks need of a census."""
GROWN_AGE = 30
"""A man's class is compared with his father's if he reaches this age."""

# A real transcript has no table of classes, so titles are told apart by their words.
_SCHOOL, _FARMER, _LABOURER = "scholar", r"\bfarmer\b(?!')", r"\blab(?:ou?rer)?\b|\bminer\b"
_FITS_A_SERVANT = r"serv|maid|cook|groom|ostler|housekeeper|nurse|errand|shepherd|\blab(?:ou?rer)?\b"
_MOST_CASES = 50_000
"""Of a larger run, an even sample is counted."""


def _says(titles: "pd.Series[str]", words: str) -> "pd.Series[bool]":
    distinct = pd.Series(titles.dropna().unique(), dtype=str)
    return titles.isin(distinct[distinct.str.contains(words, case=False)])


def _at_work(census: pd.DataFrame) -> "pd.Series[bool]":
    return census["occupation"].notna() & ~_says(census["occupation"], _SCHOOL)


def _working_men(census: pd.DataFrame) -> pd.DataFrame:
    return census[(census["sex"] == "M") & (census["age"] >= 15) & _at_work(census)]


def _sons_and_fathers(census: pd.DataFrame) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    men = _working_men(census)
    pairs = men[men["relation"] == "son"].merge(men[men["relation"] == "head"], on="household_id")
    return pairs["occupation_x"], pairs["occupation_y"]


def _males_with_work(census: pd.DataFrame, ages: tuple[int, int]) -> "pd.Series[bool]":
    return _at_work(census)[(census["sex"] == "M") & census["age"].between(*ages)]


def _titles_among(census: pd.DataFrame, men: int) -> Array:
    """Each man counts for his share of the chance that a sample of so many has his title."""
    holders = _working_men(census)["occupation"].value_counts().to_numpy()
    if (everyone := holders.sum()) < men:
        return np.empty(0)
    missed = np.prod(np.maximum(1 - holders[:, None] / (everyone - np.arange(men)), 0), axis=1)
    return np.repeat((1 - missed) / np.maximum(holders, 1) * everyone, holders)


def _keep_a_servant(census: pd.DataFrame, words: str) -> "pd.Series[bool]":
    heads = census[(census["relation"] == "head") & _says(census["occupation"], words)]
    return heads["household_id"].isin(census.loc[census["relation"] == "servant", "household_id"])


def _servants_with_other_work(census: pd.DataFrame) -> "pd.Series[bool]":
    titles = census.loc[census["relation"] == "servant", "occupation"]
    return titles.notna() & ~_says(titles, _FITS_A_SERVANT)


def _like_their_parish(census: pd.DataFrame) -> Array:
    """For each head, the chance that another of his parish has his title, over the mean chance for any other head."""
    heads = _working_men(census).query("relation == 'head'").dropna(subset="parish")
    alike, neighbours, anywhere = (
        heads.groupby(keys)["age"].transform("size").to_numpy() - 1
        for keys in (["parish", "occupation"], ["parish"], ["occupation"])
    )
    usual = anywhere.sum() / max(len(heads) * (len(heads) - 1), 1)
    is_telling = usual > 0 and heads["parish"].nunique() > 1
    return np.asarray(alike[neighbours > 0] / neighbours[neighbours > 0] / usual if is_telling else [])


MARKS: dict[str, Mark[pd.DataFrame]] = {
    "sons": Mark(
        "Working sons at home with their father's title",
        PER_CENT,
        lambda own: operator.eq(*_sons_and_fathers(own)),
        {CORNWALL: 44},
    ),
    "sons' kappa": Mark(
        "Those sons share their father's title",
        KAPPA,
        lambda own: beyond_chance(*_sons_and_fathers(own)),
        {CORNWALL: 0.35},
    ),
    "old men": Mark(
        "Men of 65 or more with an occupation, paupers too",
        PER_CENT,
        partial(_males_with_work, ages=(65, MAX_AGE)),
        {CORNWALL: 97},
    ),
    "boys": Mark("Boys of 10 to 13 at work", PER_CENT, partial(_males_with_work, ages=(10, 13)), {CORNWALL: 56}),
    "titles": Mark("Distinct titles among 300 men", MEAN, partial(_titles_among, men=300), {CORNWALL: 94}),
    "wives": Mark(
        "Wives with an occupation", PER_CENT, lambda own: _at_work(own)[own["relation"] == "wife"], {CORNWALL: 3.8}
    ),
    "farmers": Mark("Farmers who keep a servant", PER_CENT, partial(_keep_a_servant, words=_FARMER), {CORNWALL: 68}),
    "labourers": Mark(
        "Labourers and miners who keep one", PER_CENT, partial(_keep_a_servant, words=_LABOURER), {CORNWALL: 1.9}
    ),
    "other work": Mark("Servants with another kind of work", PER_CENT, _servants_with_other_work, {CORNWALL: 8.1}),
    "staples": Mark(
        "Two heads share a title: in a parish, over anywhere",
        Unit("ratio", np.mean),
        _like_their_parish,
        {CORNWALL: 1.35},
    ),
}


@dataclass(frozen=True)
class WorkingLives:
    """A run's lives, with its tables of occupations and of classes."""

    lives: Lives
    occupations: Columns
    classes: Columns

    @cached_property
    def _spells(self) -> Spells:
        return Spells(self.occupations, len(self.lives.population.people))

    def same_title(self, ones: Array, days: Array, others: Array, others_days: Array) -> Array:
        """For the pairs in which both have an occupation on their day."""
        some = slice(None, None, len(ones) // _MOST_CASES + 1)
        one, other = (
            self._spells["occupation"].codes[self._spells.rows(ids[some], when[some])]
            for ids, when in ((ones, days), (others, others_days))
        )
        return np.asarray((one == other)[(one != NOBODY) & (other != NOBODY)])

    @cached_property
    def mobility(self) -> pd.DataFrame:
        """The men who grow up in these years, counted by their father's class in rows and their own in columns."""
        people, classes = self.lives.population.people, CompactColumn(self.classes, "social_class")
        names = classes.labels.to_pylist() if classes.labels is not None else []
        sons, _ = _men_who_reach(self.lives, GROWN_AGE, GROWN_AGE)
        his, own = (classes.codes[ids].astype(np.int64) for ids in (people.father_id[sons], sons))
        counts = np.bincount((his * len(names) + own)[(his != NOBODY) & (own != NOBODY)], minlength=len(names) ** 2)
        table = pd.DataFrame(counts.reshape(len(names), len(names)), names, names)
        held = table.any(axis=0) | table.any(axis=1)
        return table.loc[held, held]


def _men_who_reach(lives: Lives, first_age: Array | int, last_age: Array | int) -> tuple[Array, Array]:
    """Those who are here from one birthday to the other, and the day of the first."""
    people = lives.population.people
    first, last = birthday(people.birth_date, first_age), birthday(people.birth_date, last_age)
    is_here = (first >= np.maximum(people.entry, lives.start)) & (last < np.minimum(people.exit, lives.end))
    men = np.flatnonzero(people.male & is_here)
    return men, first[men]


def _same_at_next_birth(work: WorkingLives) -> Array:
    lives, people = work.lives, work.lives.population.people
    born = np.flatnonzero(people.born_here & (people.birth_date >= lives.start) & (people.father_id != NOBODY))
    born = born[order_by(people.partnership_id[born], people.birth_date[born])]
    father, day = people.father_id[born], people.birth_date[born]
    earlier = np.flatnonzero((np.diff(people.partnership_id[born]) == 0) & (np.diff(day) > 0))
    return work.same_title(father[earlier], day[earlier], father[earlier], day[earlier + 1])


def _same_after_ten_years(work: WorkingLives) -> Array:
    """Each man is counted once, from an age between 20 and 54."""
    births = work.lives.population.people.birth_date
    ages = 20 + np.arange(len(births), dtype=np.int32) % 35
    men, days = _men_who_reach(work.lives, ages, ages + 10)
    return work.same_title(men, days, men, birthday(births[men], ages[men] + 10))


def _grooms_like(work: WorkingLives, spouses: str) -> Array:
    couples, weddings = work.lives.population.partnerships, work.lives.weddings
    fathers, days = work.lives.population.people.father_id[getattr(couples, spouses)], couples.marriage_date
    return work.same_title(couples.male_id[weddings], days[weddings], fathers[weddings], days[weddings])


def _in_fathers_class(work: WorkingLives) -> Array:
    counts = work.mobility.to_numpy(np.int64)
    return np.repeat([True, False], [counts.trace(), counts.sum() - counts.trace()])


OVER_TIME: dict[str, Mark[WorkingLives]] = {
    "class": Mark("Men in their father's class", PER_CENT, _in_fathers_class, {MILES: 67, MILES_LATER: 50}),
    "grooms": Mark(
        "Grooms with their father's title", PER_CENT, partial(_grooms_like, spouses="male_id"), {REGISTERS: 56}
    ),
    "in-laws": Mark(
        "Grooms with that of the bride's father", PER_CENT, partial(_grooms_like, spouses="female_id"), {REGISTERS: 40}
    ),
    "next birth": Mark("Fathers with the same title at the next birth", PER_CENT, _same_at_next_birth, {REGISTERS: 83}),
    "ten years": Mark("Working men with the same title ten years later", PER_CENT, _same_after_ten_years, {}),
}
