"""The households of a census, beside those of a real district.

The real one is a FreeCEN transcript, with the columns household, relation, age and age_unit.
Example: python benchmarks/households.py config/config.yaml --year 1881 --real freecen_1851_cornwall.csv
"""

from argparse import ArgumentParser
from pathlib import Path

import pandas as pd
import pyarrow as pa
from common import with_config

from valipop_core import simulate
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.report.households import CENSUS_COLUMNS, measures_of_households

# FreeCEN's abbreviations, under one of our words for each group. Whoever is none of these counts as a visitor.
_TRANSCRIBED = {
    "son": "head|wife|husbnd|son$|dau$|child|stp",
    "servant": "servnt",
    "lodger": "lodger|boardr|ldg",
    "cousin": ".*law|grn|sister|brothr|nephew|niece|mother|father|cousin|uncle|aunt",
}


def real_district(path: Path) -> pd.DataFrame:
    """A row for each person, with the columns of our census that the measures need."""
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    groups = [(rows["relation"].str.lower().str.match(pattern), group) for group, pattern in _TRANSCRIBED.items()]
    age = pd.to_numeric(rows["age"]).where(rows["age_unit"] == "y", 0)
    group = pd.Series("visitor", rows.index).case_when(groups)
    return pd.DataFrame({"household_id": rows["household"], "age": age, "relation": group})


def measures(people: pd.DataFrame) -> dict[str, float | None]:
    """Those of the report, and a few more."""
    size, age = people.groupby("household_id")["age"].transform("size"), people["age"]
    reported = measures_of_households(pa.Table.from_pandas(people[CENSUS_COLUMNS].astype({"relation": str})))
    return {
        "People": len(people),
        **{measure.name: measure.value for measure in reported},
        "Households of ten or more, %": 100 * (size.groupby(people["household_id"]).first() >= 10).mean(),
        "Median age of servants": age[people["relation"] == "servant"].median(),
        "Median age of lodgers": age[people["relation"] == "lodger"].median(),
        "Under 15 who live alone": ((size == 1) & (age < 15)).sum(),
        "Of 20 to 24, alone, %": 100 * (size[age.between(20, 24)] == 1).mean(),
    }


def main() -> None:
    parser = with_config(ArgumentParser(description=__doc__))
    parser.add_argument("--year", type=int, nargs="+", default=[1881])
    parser.add_argument("--real", type=Path)
    arguments = parser.parse_args()
    keys = read_settings(arguments.config, arguments.overrides).only(Settings)
    keys["census_dates"] = [f"{year}-04-03" for year in arguments.year]
    run = simulate(keys.pop("var_data_files"), **keys)
    columns = {str(year): measures(run.census(year)) for year in arguments.year}
    if arguments.real:
        columns["real"] = measures(real_district(arguments.real))
    print(pd.DataFrame(columns).round(2).to_string())


if __name__ == "__main__":
    main()
