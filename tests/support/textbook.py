"""Rates as a demographer would recompute them, in pandas, from the two Parquet files and nothing of ours.

Each function gives events, by the columns `day`, `age`, `value` and `n`, and what they are out of.
"""

from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

FAR = np.datetime64("2500-01-01", "s")


def load(path):
    frame = pq.read_table(path).to_pandas(date_as_object=False).set_index("id")
    return frame.assign(**{c: frame[c].astype("datetime64[s]").fillna(FAR) for c in frame if c.endswith("_date")})


def age(born, day):
    born, day = pd.DatetimeIndex(born), pd.DatetimeIndex(day)
    return np.asarray(day.year - born.year - (day.month * 100 + day.day < born.month * 100 + born.day))


def rows(day, ages, n=1, value=0):
    columns = {"day": day, "age": ages, "n": n, "value": value}
    return pd.DataFrame({name: np.asarray(column) if np.ndim(column) else column for name, column in columns.items()})


def stretches(born, begin, end, years):
    """Each calendar year before and after the birthday: who, their age, the first day and the day after."""
    born, begin, end = (np.asarray(days, "datetime64[D]") for days in (born, begin, end))
    month, born_in = born.astype("datetime64[M]"), born.astype("datetime64[Y]").astype(int) + 1970
    for year in years:
        first, last = np.datetime64(f"{year}-01-01"), np.datetime64(f"{year + 1}-01-01")
        who = np.flatnonzero((begin < last) & (end >= first))
        birthday = (month[who] + 12 * (year - born_in[who])).astype("datetime64[D]") + (born[who] - month[who])
        for start, stop, reached in ((first, birthday, 0), (birthday, last, 1)):
            yield year, who, year - born_in[who] - 1 + reached, np.maximum(start, begin[who]), stop


def years_lived(born, begin, end, years):
    end, parts = np.asarray(end, "datetime64[D]"), []
    for year, who, ages, start, stop in stretches(born, begin, end, years):
        days = np.bincount(np.maximum(ages, 0), np.maximum((np.minimum(stop, end[who]) - start).astype(int), 0))
        parts.append(rows(np.datetime64(f"{year}-07-01"), np.arange(len(days)), days / 365.2425))
    return pd.concat(parts)


class Textbook:
    def __init__(self, people_file, partnerships_file, years):
        people, self.couples, self.years = load(people_file), load(partnerships_file), years
        people["entry"] = people["birth_date"].where(people["immigration_date"] == FAR, people["immigration_date"])
        people["exit"] = people[["death_date", "emigration_date"]].min(axis=1)
        self.people, self.residents = people, people[people["resident"]]

        kids = people.dropna(subset="mother_id").astype({"mother_id": int, "father_id": int, "partnership_id": int})
        her, couple = people.loc[kids["mother_id"]], self.couples.loc[kids["partnership_id"]]
        by_couple = kids.groupby("partnership_id")["birth_date"]
        kids["parity"] = kids.groupby("mother_id")["birth_date"].rank(method="min") - 1
        kids["parity"] += her["children_before_entry"].to_numpy()
        kids["family"] = by_couple.rank(method="max") + couple["children_before_entry"].to_numpy()
        kids["size"] = kids.groupby(["mother_id", "birth_date"])["sex"].transform("size")
        kids["her_age"] = age(her["birth_date"], kids["birth_date"])
        kids["his_age"] = age(people.loc[kids["father_id"], "birth_date"], kids["birth_date"])
        kids["after_wedding"] = couple["marriage_date"].to_numpy() < kids["birth_date"]
        last = kids["birth_date"] == by_couple.transform("max")
        kids["then_parted"] = (couple["separation_date"].to_numpy() < FAR) & last
        self.family_size = kids.groupby("partnership_id")["family"].max().reindex(self.couples.index)
        self.family_size = self.family_size.fillna(self.couples["children_before_entry"])
        self.births = kids[kids["immigration_date"] == FAR]
        self.maternities = self.births.drop_duplicates(["mother_id", "birth_date"])

    @cached_property
    def _years_by_sex(self):
        groups = self.residents.groupby("sex", observed=True)
        return {sex: years_lived(own["birth_date"], own["entry"], own["exit"], self.years) for sex, own in groups}

    def deaths(self, sex):
        """Out of those who reach the age. Both are dated by the year of reaching it."""
        people, reached = self.residents[self.residents["sex"] == sex], []
        entry, death, leaving = (people[c].to_numpy() for c in ("entry", "death_date", "emigration_date"))
        both_halves = stretches(people["birth_date"], people["birth_date"], people["exit"], self.years)
        for year, who, ages, start, stop in both_halves:
            if np.ndim(stop) == 0:
                here = (entry[who] <= start) & (start <= death[who]) & (start < leaving[who])
                day = np.datetime64(f"{year}-07-01")
                reached.append(rows(day, np.arange(151), np.bincount(ages[here], minlength=151)))
        dead = people[people["death_date"] < FAR]
        ages = age(dead["birth_date"], dead["death_date"])
        died = rows(pd.to_datetime((dead["birth_date"].dt.year + ages).astype(str) + "-07-01"), ages)
        return died, pd.concat(reached)

    def ordered_births(self):
        births = self.births
        return rows(births["birth_date"], births["her_age"], 1, births["parity"]), self._years_by_sex["F"]

    def multiple_births(self):
        events = rows(self.maternities["birth_date"], self.maternities["her_age"], 1, self.maternities["size"])
        return events, events

    def partnering(self):
        first = self.maternities[self.maternities["family"] == self.maternities["size"]]
        events = rows(first["birth_date"], first["her_age"], 1, first["his_age"])
        return events, events

    def share_of_births(self, births, whose_age, event):
        return rows(births["birth_date"], births[whose_age], event), rows(births["birth_date"], births[whose_age])

    def separations_per_birth(self):
        births = self.maternities[~self.maternities["adulterous"]]
        return [rows(births["birth_date"], births["her_age"], n, births["family"]) for n in (births["then_parted"], 1)]

    def separations_yearly(self):
        couples = self.couples[~self.couples["adulterous"] & (self.family_size > 0)]
        man, woman = (self.people.loc[couples[c]].set_index(couples.index) for c in ("male_id", "female_id"))
        here = man["resident"] & woman["resident"]
        couples, man, woman = couples[here], man[here], woman[here]
        begin = np.maximum(couples["start_date"], woman["entry"])
        end = np.minimum(couples["separation_date"], np.minimum(man["exit"], woman["exit"]))
        parted = couples.loc[couples["separation_date"] < FAR, "separation_date"]
        ages = age(woman.loc[parted.index, "birth_date"], parted)
        return rows(parted, ages, 1, self.family_size[parted.index]), years_lived(
            woman["birth_date"], begin, end, self.years
        )

    def childless_weddings(self):
        couples = self.couples[(self.family_size == 0) & ~self.couples["child_to_come"]]
        brides = self.people.loc[couples["female_id"]].set_index(couples.index)
        days = couples.loc[brides["resident"] & (couples["marriage_date"] >= brides["entry"]), "marriage_date"]
        return rows(days, age(brides.loc[days.index, "birth_date"], days)), self._years_by_sex["F"]

    def emigrants(self):
        left = self.residents[self.residents["emigration_date"] < FAR]
        ages = age(left["birth_date"], left["emigration_date"])
        return rows(left["emigration_date"], ages), pd.concat(self._years_by_sex.values())
