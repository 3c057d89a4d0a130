"""Titles by sex and age; and for each title its class, its servants, and how it runs in families.

A run gives a table's blank to wives first, so the tables of all women also say how few wives have an occupation.
"""

import pandas as pd

from valipop_core.importers.census.classes import CLASSES, SCHOOL, UNPAID, class_of
from valipop_core.importers.census.lesson import District, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.transcripts.counting import NONE, WORKING_AGES, counts_by_age, smoothed
from valipop_core.validation.realism.work import MARKS

_TABLES = {"F": props.FEMALE_OCCUPATION, "M": props.MALE_OCCUPATION}
_MOST_TITLES = 1000
_CHANCE = 5
"""So many holders are as good evidence of what a title is like as all the rest of its class."""
_GROWN_UP = 20


class Work(Lesson):
    subject, needs = "work", ("occupation", "sex")

    def __init__(self, district: District) -> None:
        super().__init__(district)
        titles = district.people["occupation"]
        self.classes = titles.map({title: class_of(title) for title in titles.dropna().unique()})
        # In a very large file, the rarest titles give way to the commonest of their class.
        commonest = titles.groupby(self.classes).transform(lambda own: own.mode()[0])
        titles = titles.where(titles.isin(titles.value_counts().index[:_MOST_TITLES]), commonest)
        self.people = district.people.assign(occupation=titles, social_class=self.classes)
        self.inherited = 0.5

    def write(self, conversion: Conversion) -> None:
        for sex, people in self.people.dropna(subset="age").groupby("sex"):
            shares = _titles_by_age(people)
            self.add(conversion, _TABLES[str(sex)], shares, f"{people['occupation'].nunique():,} titles, by age")
        for prop in props.OCCUPATION_CHANGES:  # They are of other titles.
            conversion.files[prop.folder] = {}
        traits = self._traits()
        conversion.add_csv(props.CLASSES, "classes.csv", traits, self.district.credit)
        conversion.contents[props.CLASSES.folder] = f"each title's {', '.join(traits.columns[1:])}"

    def correct(self, draft: pd.DataFrame) -> None:
        real, made = (MARKS["sons"].of(people) for people in (self.people, draft))
        if real is not None and made is not None:
            self.inherited = min(max(self.inherited + 1.5 * (real - made) / 100, 0), 1)

    def _traits(self) -> pd.DataFrame:
        people, order = self.people.dropna(subset="occupation"), [*CLASSES, UNPAID, SCHOOL]
        classes = people.groupby("occupation")["social_class"].first()
        classes = classes.sort_values(key=lambda names: names.map(order.index), kind="stable")
        is_work = classes.isin(CLASSES)
        traits = pd.DataFrame({"class": classes.where(is_work), "kind": classes.mask(is_work, "work")})
        if people["relation"].notna().any():
            heads, servants = people[people["relation"] == "head"], self.people["relation"] == "servant"
            employs = heads["household_id"].isin(self.people.loc[servants, "household_id"])
            traits["service"] = _shrunk(servants[people.index], people, classes, 1)
            traits["employs"] = _shrunk(employs, heads, classes, _CHANCE)
            traits["inherited"] = round(self.inherited, 3)
        return traits.reset_index()


def _shrunk(
    cases: "pd.Series[bool]", people: pd.DataFrame, classes: "pd.Series[str]", weight: float
) -> "pd.Series[float]":
    """Each title's share of cases, as if it had `weight` more holders who are like its class."""
    own = cases.groupby(people["occupation"]).agg(["sum", "size"]).reindex(classes.index, fill_value=0)
    usual = classes.map(cases.groupby(people["social_class"]).mean()).fillna(cases.mean())
    return ((own["sum"] + weight * usual) / (own["size"] + weight)).round(3)


def _titles_by_age(people: pd.DataFrame) -> pd.DataFrame:
    """A rare title gets the ages of its kind, since chance in its own would make people change their work.

    A kind is a class's titles of the young, such as an apprentice's, or its other titles.
    """
    titles, ages = people["occupation"].fillna(NONE), people["age"]
    is_young = ages.groupby(titles).transform("median") < _GROWN_UP
    kinds = people["social_class"].fillna(NONE) + is_young.astype(str)
    kind_of = kinds.groupby(titles).first()
    counts, of_kinds = (counts_by_age(ages, labels, WORKING_AGES) for labels in (titles, kinds))

    def of_kind(by_kind: pd.DataFrame) -> pd.DataFrame:
        return by_kind[kind_of[counts.columns]].set_axis(counts.columns, axis=1)

    usual = counts.sum() / of_kind(of_kinds).sum()
    weights = usual * (counts + _CHANCE) / (usual * of_kind(of_kinds) + _CHANCE)
    return weights / of_kind(weights.T.groupby(kind_of).sum().T) * of_kind(smoothed(of_kinds, WORKING_AGES))
