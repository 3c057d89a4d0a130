from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

people = pd.read_parquet(snakemake.input.people)
natives = people[people["resident"] & people["immigration_date"].isna()]
decades = natives["birth_date"].map(lambda day: day.year // 10 * 10)
decades.value_counts().sort_index().rename_axis("decade").rename("births").to_csv(snakemake.output.table)
