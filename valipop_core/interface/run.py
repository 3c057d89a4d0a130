"""A finished run as pandas frames."""

from collections.abc import Collection
from functools import cached_property
from io import BytesIO
from itertools import accumulate
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from valipop_core.errors import ValipopError
from valipop_core.export.kinds import RECORD_KINDS, table_name
from valipop_core.linkage.scoring import Pairs, Score, as_pairs, score_pairs
from valipop_core.linkage.tasks import TASKS
from valipop_core.storage.files import PathLike, read_json
from valipop_core.storage.parquet import read_table

# An id column that has a gap would otherwise become floats.
_NULLABLE = {pa.int32(): pd.Int32Dtype()}


def open_run(folder: PathLike) -> "Run":
    """The run in a folder such as results/example/main. Each table is read when it is first used."""
    if not Path(folder, "validation/summary.json").is_file():
        raise ValipopError(f"{folder} is not a finished run: it has no validation/summary.json.")
    return Run(Path(folder))


class Run:
    """A population with its records, true links and verdict, from `open_run` or `simulate`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __repr__(self) -> str:
        return f"open_run({str(self.folder)!r})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The `verdict`, the `valipop_score`, the numbers of people, the seed and every setting."""
        return self._json("validation/summary")

    @cached_property
    def people(self) -> pd.DataFrame:
        """Everyone who lives from tS to tE, with their names and causes of death."""
        files = ("population/people", "annotations/names", "annotations/causes")
        people, *labels = (self._frame(file) for file in files)
        return pd.concat([people, *(frame.drop(columns="id") for frame in labels)], axis=1)

    @cached_property
    def partnerships(self) -> pd.DataFrame:
        return self._frame("population/partnerships")

    @cached_property
    def occupations(self) -> pd.DataFrame:
        """A row for each change of occupation."""
        return self._frame("annotations/occupations")

    @cached_property
    def addresses(self) -> pd.DataFrame:
        """A row for each move, with the street's parts and coordinates."""
        streets = self._frame("annotations/streets").loc[:, "road":"longitude"]
        return self._frame("annotations/addresses").join(streets, on="street_id")

    def records(self, kind: str) -> pd.DataFrame:
        """The birth, death or marriage records, as text."""
        return _as_text(self._csv("records", table_name(_one_of(RECORD_KINDS, kind))))

    def blind_records(self, kind: str) -> pd.DataFrame:
        """The same, shuffled and without giveaways. Only `record_id` is a number."""
        return _as_text(self._csv("links", table_name(_one_of(RECORD_KINDS, kind)))).astype({"record_id": "int64"})

    @cached_property
    def roles(self) -> pd.DataFrame:
        """For each record, who is its child, mother, groom and so on."""
        return pd.read_csv(self._csv("links", "roles"), dtype=dict.fromkeys(("record_type", "role"), "category"))

    def true_pairs(self, task: str) -> pd.DataFrame:
        """The pairs of blind records that a linker should find in a task, such as birth_death."""
        return pd.read_csv(self._csv("links", _one_of(TASKS, task)), dtype="int64")

    def score(self, task: str, predicted: Pairs) -> Score:
        """Score pairs of `record_id`s of the blind records, in either order."""
        true, pairs = self.true_pairs(task), as_pairs(predicted)
        counts = self._json("links/links")["records"]
        ends = dict(zip(counts, accumulate(counts.values()), strict=True))
        sides = ((pairs.min(axis=1), "birth"), (pairs.max(axis=1), TASKS[task]))
        # Ids from records/ would otherwise get a score near 0, and no hint of why.
        for ids, kind in sides:
            if len(stray := pairs[~ids.between(ends[kind] - counts[kind], ends[kind] - 1).to_numpy()]):
                raise ValipopError(
                    f"A pair of {task} joins a birth to a {TASKS[task]}, by the record_id of the blind records, "
                    f"but {stray.iloc[0].tolist()} does not. For other ids, use score_pairs."
                )
        return score_pairs(pairs, true)

    def _frame(self, name: str) -> pd.DataFrame:
        return pd.DataFrame(self._table(name).to_pandas(date_as_object=False, types_mapper=_NULLABLE.get))

    # A run in memory has its own version of the three methods below, which alone read files.

    def _table(self, name: str) -> pa.Table:
        return read_table(self.folder / f"{name}.parquet")

    def _json(self, name: str) -> dict[str, Any]:
        return read_json(self.folder / f"{name}.json")

    def _csv(self, folder: str, name: str) -> Path | BytesIO:
        path = self.folder / folder / f"{name}.csv"
        if not path.is_file():
            setting = "output_links=true" if folder == "links" else "an output_record_format"
            raise ValipopError(f"{self.folder} has no {folder}/{path.name}. Run it again with {setting}.")
        return path


def _one_of(known: Collection[str], given: str) -> str:
    if given not in known:
        raise ValipopError(f"{given!r} is not one of {', '.join(known)}.")
    return given


def _as_text(file: Path | BytesIO) -> pd.DataFrame:
    """Only an empty field is missing: Nan and Null are names, and a date in figures starts with 0."""
    return pd.read_csv(file, dtype=str, keep_default_na=False, na_values=[""], encoding="utf-8")
