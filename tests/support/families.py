"""Small populations written out row by row."""

from datetime import date

import numpy as np

from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import day_number
from valipop_core.population.columns import Partnerships, People, Population
from valipop_core.population.residences import Residences


def day(text):
    return NEVER if text is None else day_number(date.fromisoformat(text))


class Family:
    def __init__(self):
        self.people, self.couples, self.residences = [], [], []

    def person(self, sex, born, died=None, parents=None, came=None, left=None, resident=True):
        couple = self.couples[parents] if parents is not None else {}
        self.people.append(
            {
                "male": sex == "M",
                "birth_date": day(born),
                "death_date": day(died),
                "mother_id": couple.get("female_id", NOBODY),
                "father_id": couple.get("male_id", NOBODY),
                "partnership_id": NOBODY if parents is None else parents,
                "adulterous": couple.get("adulterous", False),
                "immigration_date": day(came),
                "emigration_date": day(left),
                "resident": resident,
                "children_before_entry": 0,
                "random_key": np.uint64(len(self.people)),
            }
        )
        return len(self.people) - 1

    def couple(self, man, woman, start, married=None, separated=None, adulterous=False):
        self.couples.append(
            {
                "male_id": man,
                "female_id": woman,
                "start_date": day(start),
                "marriage_date": day(married),
                "separation_date": day(separated),
                "adulterous": adulterous,
                "children_before_entry": 0,
                "custodian_id": woman if separated else NOBODY,
            }
        )
        return len(self.couples) - 1

    def lives_in(self, parish, since, *people):
        self.residences += [(person, day(since), parish) for person in people]

    def population(self):
        def columns(rows):
            return {name: np.array([row[name] for row in rows]) for name in rows[0]}

        residences = Residences(*np.array(sorted(self.residences), np.int32).T.copy()) if self.residences else None
        return Population(People(**columns(self.people)), Partnerships(**columns(self.couples)), residences)
