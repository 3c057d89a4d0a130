"""Weddings, infant deaths, birth intervals and names, recomputed from a stored run's dates.

Usage: python benchmarks/lives.py RUN_DIR FIRST_YEAR LAST_YEAR. docs/lives.md sets the figures beside real ones.
"""

import sys
from collections.abc import Iterator

import pandas as pd

from valipop_core import Run, open_run

_MONTH = 365.2425 / 12


def ages(born: "pd.Series[pd.Timestamp]", days: "pd.Series[pd.Timestamp]") -> "pd.Series[int]":
    before_birthday = days.dt.month * 100 + days.dt.day < born.dt.month * 100 + born.dt.day
    return days.dt.year - born.dt.year - before_birthday


def weddings(run: Run, first: int, last: int) -> Iterator[str]:
    people, couples = run.people.set_index("id"), run.partnerships
    for role, column in (("bride", "female_id"), ("groom", "male_id")):
        couples = couples.join(people[["birth_date", "entrance_date"]].add_prefix(f"{role}_"), on=column)
        earlier_end = couples.groupby(column)["start_date"].rank(method="first") > 1
        couples = couples.assign(**{f"{role}_again": earlier_end})
    couples = couples.join(people.groupby("partnership_id")["birth_date"].min().rename("first_birth"), on="id")
    here = couples[couples["marriage_date"] >= couples["bride_entrance_date"]]
    wed = here[here["marriage_date"].dt.year.between(first, last)]
    months = (wed["first_birth"] - wed["marriage_date"]).dt.days / _MONTH
    months = months[months > 0]
    shares = pd.cut(months, [0, 8, 13, 25, 1000], right=False).value_counts(normalize=True, sort=False)
    yield f"Wedding to first birth: median {months.median():.1f} months"
    yield f"  under 8, 8-12, 13-24, over 24: {', '.join(f'{share:.0%}' for share in shares)}"
    brides, grooms = (ages(wed[f"{role}_birth_date"], wed["marriage_date"]) for role in ("bride", "groom"))
    yield f"Brides' ages: quartiles {brides.quantile([0.25, 0.5, 0.75]).tolist()}, commonest {brides.mode()[0]}"
    yield f"  from 16 to 21: {', '.join(f'{(brides == age).mean():.1%}' for age in range(16, 22))}"
    yield f"Under 18: brides {(brides < 18).mean():.1%}, grooms {(grooms < 18).mean():.2%}"
    yield f"Brides of 50 or more: {(brides >= 50).mean():.1%}; childless: {wed['first_birth'].isna().mean():.1%}"
    yield f"Had a partner before: grooms {wed['groom_again'].mean():.1%}, brides {wed['bride_again'].mean():.1%}"
    yearly = here["marriage_date"].dt.year.value_counts().sort_index()
    yield f"The last year's weddings are {yearly.iloc[-1] / yearly.iloc[-11:-1].mean():.0%} of the ten years' before"


def infants(run: Run, first: int, last: int) -> Iterator[str]:
    born = run.people.query("resident and immigration_date.isna() and mother_id.notna()")
    born = born.assign(lived=(born["death_date"] - born["birth_date"]).dt.days)
    dead = born.loc[born["birth_date"].dt.year.between(first, last) & (born["lived"] < 365), "lived"]
    yield f"Infant deaths within 7 and 28 days: {(dead < 7).mean():.0%}, {(dead < 28).mean():.1%}"
    maternities = born.sort_values("birth_date").drop_duplicates(["mother_id", "birth_date"])
    following = maternities.groupby("mother_id")["birth_date"].shift(-1)
    months = ((following - maternities["birth_date"]).dt.days / _MONTH)[following.dt.year.between(first, last)]
    after_survivor, after_death = months.groupby(maternities["lived"] < 365).median()
    yield (
        f"Median months to the next birth: {after_death:.1f} after an infant's death, "
        f"{after_survivor:.1f} after a survivor, ratio {after_death / after_survivor:.2f}"
    )
    days = pd.Series(pd.date_range("2000-01-01", "2003-12-31")).dt.month.value_counts(normalize=True)
    season = (born["birth_date"].dt.month.value_counts(normalize=True) / days).sort_index()
    yield f"Births a day by month, over the whole run: {', '.join(f'{ratio:.3f}' for ratio in season)}"


def names(run: Run, first: int, last: int) -> Iterator[str]:
    people = run.people.astype({"forename": object}).set_index("id")
    born = people.query("resident and immigration_date.isna() and mother_id.notna()")
    born = born[born["birth_date"].dt.year.between(first, last)]
    for sex, child, parent in (("M", "Sons", "father_id"), ("F", "Daughters", "mother_id")):
        children = born[born["sex"] == sex]
        own, parents = children["forename"], children[parent].map(people["forename"])
        shares = own.value_counts(normalize=True)
        same, chance = (own == parents).mean(), parents.map(shares).fillna(0).mean()
        yield (
            f"{child} with the parent's forename: {same:.1%}, against {chance:.1%} by chance. "
            f"The ten commonest names hold {shares.iloc[:10].sum():.0%}"
        )


def main(run: Run, first: int, last: int) -> None:
    print(f"Verdict: {run.summary['verdict']}")
    for part in (weddings, infants, names):
        print(*part(run, first, last), sep="\n")


if __name__ == "__main__":
    main(open_run(sys.argv[1]), int(sys.argv[2]), int(sys.argv[3]))
