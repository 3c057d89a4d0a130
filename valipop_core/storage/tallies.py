"""tallies.parquet: the events observed and due in each cell, and which properties were counted."""

import json

import pandas as pd
import pyarrow as pa

from valipop_core.storage.files import PathLike
from valipop_core.storage.parquet import read_table, write_table

_PROPERTIES_KEY = b"valipop_properties"


def write_tallies(cells: pd.DataFrame, properties: list[str], path: PathLike) -> None:
    table = pa.Table.from_pandas(cells, preserve_index=False)
    write_table(table.replace_schema_metadata({_PROPERTIES_KEY: json.dumps(properties)}), path)


def read_tallies(path: PathLike) -> tuple[pd.DataFrame, list[str]]:
    table = read_table(path)
    return table.to_pandas(), json.loads(table.schema.metadata[_PROPERTIES_KEY])
