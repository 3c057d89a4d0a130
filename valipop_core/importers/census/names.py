"""Forenames by sex and decade of birth, and surnames. Immigrants get the same, as they come from other counties."""

import pandas as pd

from valipop_core.importers.census.lesson import Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.importers.spans import Years
from valipop_core.inputs import properties as props
from valipop_core.transcripts.counting import counts_by_age, smoothed

_FORENAMES = {
    "F": (props.FEMALE_FORENAME, props.MIGRANT_FEMALE_FORENAME),
    "M": (props.MALE_FORENAME, props.MIGRANT_MALE_FORENAME),
}
_AGES = range(0, 70, 10)
_BORROWED = 100
"""Each decade counts as if it had so many more people, named as those of the decades around it."""
_LEGIBLE = r"[^\W\d_]([^\W\d_]|['\u2019 -])+"


def _legible(names: "pd.Series[str]") -> "pd.Series[str]":
    """Without initials, and those with a mark for a letter that could not be read."""
    return names[names.astype(object).str.fullmatch(_LEGIBLE, na=False)]


class Forenames(Lesson):
    subject, needs = "forenames", ("forename", "sex")

    def write(self, conversion: Conversion) -> None:
        people, year = self.district.people.dropna(subset="age"), self.district.year
        for sex, properties in _FORENAMES.items():
            names = _legible(people.loc[people["sex"] == sex, "forename"].str.replace(r" .*", "", regex=True))
            if names.empty:
                continue
            shares = smoothed(counts_by_age(people.loc[names.index, "age"], names, _AGES), _AGES, _BORROWED).round(6)
            tables = {
                Years(year - age - _AGES.step, year - age - 1): self.table(own[own > 0].to_frame(), labelled=False)
                for age, (_, own) in zip(_AGES, shares.iterrows(), strict=True)
            }
            for prop in properties:
                conversion.add_tables(prop, tables)
                conversion.contents[prop.folder] = f"{names.nunique():,} names, by decade of birth"


class Surnames(Lesson):
    subject, needs = "surnames", ("surname",)

    def write(self, conversion: Conversion) -> None:
        """A surname counts once in a household, since a large family is no more lines than a small one."""
        names = _legible(self.district.people.drop_duplicates(["household_id", "surname"])["surname"])
        shares = names.value_counts(normalize=True).sort_index().to_frame()
        for prop in (props.SURNAME, props.MIGRANT_SURNAME) if len(names) else ():
            self.add(conversion, prop, shares, f"{len(shares):,} names")
