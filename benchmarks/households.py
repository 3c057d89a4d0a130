"""The households of a census, beside those of a real district.

The real one is a FreeCEN transcript, with the columns household, relation, age and age_unit.
Example: python benchmarks/households.py config/config.yaml --year 1881 --real freecen_1851_cornwall.csv
"""

from pathlib import Path

import pandas as pd
from verification import argument_parser

from valipop_core import simulate
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings

# FreeCEN's abbreviations. Whoever is none of these, such as a visitor, counts towards a household's size only.
_TRANSCRIBED = {
    "core": "head|wife|husbnd|son$|dau$|child|stp",
    "servant": "servnt",
    "lodger": "lodger|boardr|ldg",
    "kin": ".*law|grn|sister|brothr|nephew|niece|mother|father|cousin|uncle|aunt",
}
_CORE = ("head", "wife", "husband", "partner", "son", "daughter", "stepson", "stepdaughter")


def real_district(path: Path) -> pd.DataFrame:
    """A row for each person, with their `household`, their `age` and their `group` in the household."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    groups = [(rows["relation"].str.lower().str.match(pattern), group) for group, pattern in _TRANSCRIBED.items()]
    age = pd.to_numeric(rows["age"]).where(rows["age_unit"] == "y", 0)
    group = pd.Series("other", rows.index).case_when(groups)
    return pd.DataFrame({"household": rows["household"], "age": age, "group": group})


def simulated_district(census: pd.DataFrame) -> pd.DataFrame:
    relation = census["relation"]
    group = relation.where(relation.isin(["servant", "lodger"]), "kin").mask(relation.isin(_CORE), "core")
    return pd.DataFrame({"household": census["household_id"], "age": census["age"], "group": group})


def measures(people: pd.DataFrame) -> dict[str, float]:
    sizes = people["household"].value_counts()
    alone, age = people["household"].map(sizes) == 1, people["age"]

    def with_any(group: str) -> float:
        return 100 * people.loc[people["group"] == group, "household"].nunique() / len(sizes)

    return {
        "People": len(people),
        "Mean size": sizes.mean(),
        "Households of one, %": 100 * (sizes == 1).mean(),
        "Households of ten or more, %": 100 * (sizes >= 10).mean(),
        "With a servant, %": with_any("servant"),
        "With a lodger, %": with_any("lodger"),
        "With kin beyond a partner and children, %": with_any("kin"),
        "Median age of servants": age[people["group"] == "servant"].median(),
        "Median age of lodgers": age[people["group"] == "lodger"].median(),
        "Under 15 who live alone": (alone & (age < 15)).sum(),
        "Of 20 to 24, alone, %": 100 * alone[age.between(20, 24)].mean(),
        "Of 65 or more, alone, %": 100 * alone[age >= 65].mean(),
    }


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--year", type=int, nargs="+", default=[1881])
    parser.add_argument("--real", type=Path)
    arguments = parser.parse_args()
    keys = read_settings(arguments.config, arguments.overrides).only(Settings)
    keys["census_dates"] = [f"{year}-04-03" for year in arguments.year]
    run = simulate(keys.pop("var_data_files"), **keys)
    columns = {str(year): measures(simulated_district(run.census(year))) for year in arguments.year}
    if arguments.real:
        columns["real"] = measures(real_district(arguments.real))
    print(pd.DataFrame(columns).round(2).to_string())


if __name__ == "__main__":
    main()
