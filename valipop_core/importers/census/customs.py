"""The customs that a census shows: middle names, visitors, boarders and children who stay with kin."""

import numpy as np
import pandas as pd

from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.inputs.customs import british
from valipop_core.transcripts.counting import counts_by_age, smoothed

_AGES = range(0, 70, 10)
_SHOWN = 0.8
"""A census shows this share of the middle names that baptisms do, as in the British customs."""
_FEWEST_CASES = 20
_YOUNG_KIN, _YOUNG, _MOST_WITH_KIN = "grandson|granddaughter|nephew|niece", 20, 0.2


class CustomsShown(Lesson):
    subject, needs = "middle names and visitors", ()

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.with_kin = float(british().share("children_with_kin", 0))

    def write(self, conversion: Conversion) -> None:
        people = self.district.people
        stated = self._middle_names(people.dropna(subset=["forename", "age"]))
        relations = people["relation"].dropna()
        stated |= _share("visitors", relations == "visitor")
        stated |= _share("boarders", relations[relations.isin(["lodger", "boarder"])] == "boarder")
        stated |= {"children_with_kin": round(self.with_kin, 3)} if len(relations) else {}
        if stated:
            lines = [f"# {name} {text}" for name, text in self.district.credit.lines()]
            lines += [f"{key}: {value}" for key, value in stated.items()]
            conversion.files[props.CUSTOMS.folder] = {"census.yaml": "\n".join(lines) + "\n"}
            conversion.contents[props.CUSTOMS.folder] = ", ".join(stated)

    def correct(self, draft: Draft) -> None:
        """Orphans and unmarried mothers' children live with kin anyway, so the custom makes up only the rest."""
        real, made = (_are_young_kin(people) for people in (self.district.people, draft.census))
        if len(real) >= _FEWEST_CASES:
            self.with_kin = float(np.clip(self.with_kin + real.mean() - made.mean(), 0, _MOST_WITH_KIN))

    def _middle_names(self, people: pd.DataFrame) -> dict[str, object]:
        names = people["forename"].str.extract(r"(\S+)(?: (\w+))?")
        if names[1].isna().all():
            return {}  # Many transcribers leave them out.
        counts = counts_by_age(people["age"], names[1].notna().astype(str), _AGES)
        shares = smoothed(counts, _AGES)["True"]
        shown = round(max(_SHOWN, float(shares.max())), 3)
        years = (self.district.year - age - _AGES.step // 2 for age in _AGES)
        given = {year: min(round(share / shown, 3), 1) for year, share in zip(years, shares.tolist(), strict=True)}
        middles = names[1].dropna()
        is_initial = middles.str.len() == 1
        return {
            "middle_names": dict(sorted(given.items())),
            "census_middle_names": shown,
            **_share("census_initials", is_initial),
            **_share("family_middle_names", ~middles[~is_initial].isin(names[0])),
        }


def _are_young_kin(census: pd.DataFrame) -> "pd.Series[bool]":
    return census.loc[census["age"] < _YOUNG, "relation"].dropna().astype(str).str.contains(_YOUNG_KIN)


def _share(key: str, cases: "pd.Series[bool]") -> dict[str, object]:
    return {key: round(float(cases.mean()), 3)} if len(cases) >= _FEWEST_CASES else {}
