"""The customs that a census shows: middle names, visitors and boarders."""

import pandas as pd

from valipop_core.importers.census.lesson import Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs import properties as props
from valipop_core.transcripts.counting import counts_by_age, smoothed

_AGES = range(0, 70, 10)
_SHOWN = 0.8
"""A census shows this share of the middle names that baptisms do, as in the British customs."""
_FEWEST_CASES = 20


class CustomsShown(Lesson):
    subject, needs = "middle names and visitors", ()

    def write(self, conversion: Conversion) -> None:
        people = self.district.people
        stated = self._middle_names(people.dropna(subset=["forename", "age"]))
        relations = people["relation"].dropna()
        stated |= _share("visitors", relations == "visitor")
        stated |= _share("boarders", relations[relations.isin(["lodger", "boarder"])] == "boarder")
        if stated:
            lines = [f"# {name} {text}" for name, text in self.district.credit.lines()]
            lines += [f"{key}: {value}" for key, value in stated.items()]
            conversion.files[props.CUSTOMS.folder] = {"census.yaml": "\n".join(lines) + "\n"}
            conversion.contents[props.CUSTOMS.folder] = ", ".join(stated)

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


def _share(key: str, cases: "pd.Series[bool]") -> dict[str, object]:
    return {key: round(float(cases.mean()), 3)} if len(cases) >= _FEWEST_CASES else {}
