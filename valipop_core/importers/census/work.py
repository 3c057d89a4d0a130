"""Titles by sex and age; and for each title its class, its servants, and how it runs in families.

A run gives a table's blank to wives first, so the tables of all women also say how few wives have an occupation.
"""

from typing import Any

import numpy as np
import pandas as pd

from valipop_core.importers.census.classes import CLASSES, SCHOOL, UNPAID, class_of
from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.transcripts.counting import NONE, WORKING_AGES, counts_by_age, smoothed
from valipop_core.validation.realism.work import MARKS

_TABLES = {"F": props.FEMALE_OCCUPATION, "M": props.MALE_OCCUPATION}
_MOST_TITLES = 1000
_CHANCE = 5
"""So many holders are as good evidence of what a title is like as all the rest of its class."""
_GROWN_UP, _FEWEST_HEADS = 20, 20
_SELDOM_SERVANTS = 0.1
"""A trade with fewer who live in counts as having none, or servants would get it whenever their own titles ran out."""
_NEARLY = 0.95
_WIVES = 0.7
"""Their share of grown women."""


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
        self.more_wives = 0.0
        """The share of women of the ages of wives who are at work, beyond the real one."""
        self.more_service = 1.0
        """A factor on the titles of service. Chance gives some years of birth more servants than their share."""
        self.others_employ = 1.0
        """A factor on all classes but the one that most keeps servants, which has more if they have fewer."""

    def write(self, conversion: Conversion) -> None:
        for sex, people in self.people.dropna(subset="age").groupby("sex"):
            shares = _titles_by_age(people)
            weights = np.where(shares.columns.map(class_of) == "Servants", self.more_service, 1)
            shares = _with_more_at_work(shares * weights, self.more_wives * (sex == "F"))
            self.add(conversion, _TABLES[str(sex)], shares, f"{people['occupation'].nunique():,} titles, by age")
        for prop in props.OCCUPATION_CHANGES:  # They are of other titles.
            conversion.files[prop.folder] = {}
        traits = self._traits()
        conversion.add_csv(props.CLASSES, "classes.csv", traits, self.district.credit)
        conversion.contents[props.CLASSES.folder] = f"each title's {', '.join(traits.columns[1:])}"

    def correct(self, draft: Draft) -> None:
        def shortfall(mark: str) -> float:
            real, made = (MARKS[mark].of(people) for people in (self.people, draft.census))
            return 0 if real is None or made is None else (real - made) / (100 if MARKS[mark].unit.word == "%" else 1)

        self.inherited = float(np.clip(self.inherited + (shortfall("sons") + shortfall("sons' kappa")) / 2, 0, 1))
        self.more_wives += _WIVES * shortfall("wives")
        self.more_service = float(np.clip(self.more_service - 3 * shortfall("other work"), 0.8, 1.5))
        if top := self._top_class():
            titles = self.people.loc[self.people["social_class"] == top, "occupation"]
            real, made = (_employs(own)[own["occupation"].isin(titles)].mean() for own in (self.people, draft.census))
            if real > 0 and made > 0:
                self.others_employ = float(np.clip(self.others_employ * made / real / _NEARLY, 0.5, 1))

    def _top_class(self) -> str | None:
        shares = _employs(self.people).groupby(self.people["social_class"]).agg(["mean", "count"])
        shares = shares[shares["count"] >= _FEWEST_HEADS]
        return str(shares["mean"].idxmax()) if len(shares) else None

    def _traits(self) -> pd.DataFrame:
        people, order = self.people.dropna(subset="occupation"), [*CLASSES, UNPAID, SCHOOL]
        classes = people.groupby("occupation")["social_class"].first()
        classes = classes.sort_values(key=lambda names: names.map(order.index), kind="stable")
        is_work = classes.isin(CLASSES)
        traits = pd.DataFrame({"class": classes.where(is_work), "kind": classes.mask(is_work, "work")})
        if people["relation"].notna().any():
            employs = _shrunk(_employs(self.people), self.people, classes, _CHANCE)
            service = _shrunk(people["relation"] == "servant", people, classes, 1).round(3)
            traits["service"] = service.where((service >= _SELDOM_SERVANTS) | (classes == "Labourers"), 0)
            traits["employs"] = employs.where(classes == self._top_class(), employs * self.others_employ).round(3)
            traits["inherited"] = round(self.inherited, 3)
        return traits.reset_index()


def _employs(census: pd.DataFrame) -> "pd.Series[float]":
    """For each head, whether there is a servant in the household. It is missing for others."""
    has_one = (census["relation"] == "servant").groupby(census["household_id"]).transform("any")
    return has_one.astype(float).where(census["relation"] == "head")


def _with_more_at_work(weights: pd.DataFrame, more: float) -> pd.DataFrame:
    """Shares in proportion to the weights of the titles. NONE has a share already, of which grown women lose `more`."""
    titles = weights.drop(columns=NONE, errors="ignore")
    at_work, total = 1 - weights.reindex(columns=[NONE], fill_value=0)[NONE], titles.sum(axis=1)
    at_work = (at_work + more * (np.array(WORKING_AGES) >= _GROWN_UP)).clip(at_work / 2, 1).where(total > 0, 0)
    return pd.concat([(1 - at_work).rename(NONE), titles.mul((at_work / total).fillna(0), axis=0)], axis=1)


def _shrunk(
    cases: "pd.Series[Any]", people: pd.DataFrame, classes: "pd.Series[str]", weight: float
) -> "pd.Series[float]":
    """Each title's share of cases, as if it had `weight` more holders who are like its class."""
    own = cases.groupby(people["occupation"]).agg(["sum", "count"]).reindex(classes.index, fill_value=0)
    usual = classes.map(cases.groupby(people["social_class"]).mean()).fillna(cases.mean())
    return (own["sum"] + weight * usual) / (own["count"] + weight)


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
