"""How people without a partner live, by sex and age.

The tables give what people seek, and those with no kin near cannot live with family. So they are fitted to drafts.
"""

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.transcripts.counting import counts_by_age, smoothed
from valipop_core.validation.realism.households import MARKS

_TABLES = {"F": props.FEMALE_HOUSEHOLD, "M": props.MALE_HOUSEHOLD}
_AGES = (10, 13, 15, 20, 25, 35, 50, 65)
_WAYS = {"servant": "servant", "housekeeper": "servant", "lodger": "lodger", "boarder": "lodger"}
_LANDLORDS = 0.05, 0.9
_WITH_A_LODGER = 0.6
"""About this share of those who would take a lodger have one."""
_CHANCE = 0.01
"""Shares that are as small as this say little of each other."""


class WaysOfLiving(Lesson):
    subject, needs = "how the single live", ("relation", "sex")

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.real = _shares(district.people)
        self.sought = dict(self.real)
        self.landlords = float(np.clip((MARKS["lodger"].of(district.people) or 0) / 100 / _WITH_A_LODGER, *_LANDLORDS))

    def write(self, conversion: Conversion) -> None:
        for sex, shares in self.sought.items():
            self.add(conversion, _TABLES[sex], shares, "with family, in service, in lodgings or alone, by age")
        contents = f"{self.landlords:.0%} of households would take lodgers"
        self.add(conversion, props.LANDLORDS, pd.DataFrame([self.landlords], ["0+"]), contents)

    def correct(self, draft: Draft) -> None:
        real, found = (MARKS["lodger"].of(people) for people in (self.district.people, draft.census))
        if real and found and draft.number > 1:  # By then the lodgers are about as many as they should be.
            self.landlords = float(np.clip(self.landlords * real / found, *_LANDLORDS))
        for sex, made in _shares(draft.census).items():
            if sex in self.real:
                sought = self.sought[sex] * (self.real[sex] + _CHANCE) / (made + _CHANCE)
                self.sought[sex] = sought.div(sought.sum(axis=1), axis=0)


def _shares(census: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """For each sex. Visitors have a home elsewhere."""
    people = census[census["relation"].notna() & (census["relation"] != "visitor")]
    homes = people["household_id"]
    ways = people["relation"].map(_WAYS).fillna("family").mask(~homes.duplicated(keep=False), "alone")
    single = people[~_has_a_partner(people) & (people["age"] >= _AGES[0])]
    counts = {str(sex): counts_by_age(own["age"], ways[own.index], _AGES) for sex, own in single.groupby("sex")}
    return {
        sex: smoothed(own, _AGES).reindex(columns=props.WAYS_OF_LIVING, fill_value=0) for sex, own in counts.items()
    }


def _has_a_partner(people: pd.DataFrame) -> "pd.Series[bool]":
    """In the same household: the head's, or a married person of the other sex and the same surname."""
    is_partner = people["relation"].isin(["wife", "husband", "partner"])
    is_their_head = (people["relation"] == "head") & is_partner.groupby(people["household_id"]).transform("any")
    married = people[people["condition"] == "married"]
    sexes = married.groupby(["household_id", "surname"], dropna=False)["sex"].transform("nunique")
    return is_partner | is_their_head | (sexes.reindex(people.index) == 2)
