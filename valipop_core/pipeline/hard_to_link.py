"""Reads what the report says of a run's links: those between its first two censuses, or else of births and deaths."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from valipop_core.linkage.mentions import as_written
from valipop_core.linkage.tasks import all_tasks
from valipop_core.records.kinds import table_name
from valipop_core.storage.csv_reader import read_csv_frame, text_batches
from valipop_core.storage.files import read_json
from valipop_core.validation.realism.linking import MARKS, TwoFiles
from valipop_core.validation.realism.marks import Figures, figures_of

_FIELDS = ["forename", "surname", "sex", "birth_year"]


def hard_to_link(links: Path) -> Figures:
    contents = read_json(links / "links.json")
    tasks = all_tasks(contents["census_years"])
    task = next((task for task in tasks if task.startswith("census")), "birth_death")
    if not contents["pairs"][task]:
        return dict.fromkeys(MARKS.values())
    pairs = read_csv_frame(links / f"{task}.csv", {"left": "int64", "right": "int64"})
    left, right = (_subjects(links, kind, contents["record_format"]) for kind in tasks[task])
    return figures_of(MARKS, TwoFiles(left, right, pairs))


def _subjects(links: Path, kind: str, record_format: str) -> pd.DataFrame:
    """A batch at a time, since few of a record's columns are kept."""
    tables = []
    for records in text_batches(links / f"{table_name(kind)}.csv"):
        _, written = next(as_written(kind, record_format, records))
        tables.append(written.select(_FIELDS).append_column("record_id", records["record_id"].cast(pa.int64())))
    return pd.DataFrame(pa.concat_tables(tables).to_pandas().set_index("record_id"))
