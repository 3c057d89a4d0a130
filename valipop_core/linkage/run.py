"""A finished run as pandas frames."""

from collections.abc import Collection
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from valipop_core.foundation.errors import ValipopError
from valipop_core.foundation.files import PathLike, read_json
from valipop_core.foundation.link_tasks import TASKS
from valipop_core.foundation.parquet import read_table
from valipop_core.linkage.scoring import Pairs, Score, as_pairs, score_pairs

_KINDS = ("birth", "death", "marriage")
# An id column that has a gap would otherwise become floats.
_NULLABLE = {pa.int32(): pd.Int32Dtype()}


def open_run(folder: PathLike) -> "Run":
    """The run in a folder such as results/example/main. Each table is read when it is first used."""
    if not Path(folder, "validation/summary.json").is_file():
        raise ValipopError(f"{folder} is not a finished run: it has no validation/summary.json.")
    return Run(Path(folder))


class Run:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def __repr__(self) -> str:
        return f"open_run({str(self.folder)!r})"

    @cached_property
    def summary(self) -> dict[str, Any]:
        return read_json(self.folder / "validation/summary.json")

    @cached_property
    def people(self) -> pd.DataFrame:
        """With their names and causes of death."""
        files = ("population/people", "annotations/names", "annotations/causes")
        people, *labels = (self._parquet(file) for file in files)
        return pd.concat([people, *(frame.drop(columns="id") for frame in labels)], axis=1)

    @cached_property
    def partnerships(self) -> pd.DataFrame:
        return self._parquet("population/partnerships")

    @cached_property
    def occupations(self) -> pd.DataFrame:
        return self._parquet("annotations/occupations")

    @cached_property
    def addresses(self) -> pd.DataFrame:
        streets = self._parquet("annotations/streets").loc[:, "road":"longitude"]
        return self._parquet("annotations/addresses").join(streets, on="street_id")

    def records(self, kind: str) -> pd.DataFrame:
        """The birth, death or marriage records, as text."""
        return _as_text(self._switched_on("records", f"{_one_of(_KINDS, kind)}_records.csv"))

    def blind_records(self, kind: str) -> pd.DataFrame:
        """The same, shuffled and without giveaways. Only `record_id` is a number."""
        path = self._switched_on("links", f"{_one_of(_KINDS, kind)}_records.csv")
        return _as_text(path).astype({"record_id": "int64"})

    @cached_property
    def roles(self) -> pd.DataFrame:
        return pd.read_csv(
            self._switched_on("links", "roles.csv"), dtype=dict.fromkeys(("record_type", "role"), "category")
        )

    def true_pairs(self, task: str) -> pd.DataFrame:
        return pd.read_csv(self._switched_on("links", f"{_one_of(TASKS, task)}.csv"), dtype="int64")

    def score(self, task: str, predicted: Pairs) -> Score:
        """Score pairs of `record_id`s of the blind records, in either order."""
        true, pairs = self.true_pairs(task), as_pairs(predicted)
        counts = read_json(self.folder / "links/links.json")["records"]
        ends = {kind: sum(counts[earlier] for earlier in _KINDS[: i + 1]) for i, kind in enumerate(_KINDS)}
        sides = ((pairs.min(axis=1), "birth"), (pairs.max(axis=1), TASKS[task]))
        # Ids from records/ would otherwise get a score near 0, and no hint of why.
        for ids, kind in sides:
            if len(stray := pairs[~ids.between(ends[kind] - counts[kind], ends[kind] - 1).to_numpy()]):
                raise ValipopError(
                    f"A pair of {task} joins a birth to a {TASKS[task]}, by the record_id of the blind records, "
                    f"but {stray.iloc[0].tolist()} does not. For other ids, use score_pairs."
                )
        return score_pairs(pairs, true)

    def _parquet(self, name: str) -> pd.DataFrame:
        table = read_table(self.folder / f"{name}.parquet")
        return pd.DataFrame(table.to_pandas(date_as_object=False, types_mapper=_NULLABLE.get))

    def _switched_on(self, folder: str, name: str) -> Path:
        if not (self.folder / folder / name).is_file():
            setting = "output_links=true" if folder == "links" else "an output_record_format"
            raise ValipopError(f"{self.folder} has no {folder}/{name}. Run it again with {setting}.")
        return self.folder / folder / name


def _one_of(known: Collection[str], given: str) -> str:
    if given not in known:
        raise ValipopError(f"{given!r} is not one of {', '.join(known)}.")
    return given


def _as_text(path: Path) -> pd.DataFrame:
    """Only an empty field is missing: Nan and Null are names, and a date in figures starts with 0."""
    return pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""], encoding="utf-8")
