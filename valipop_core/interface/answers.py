"""The answers of a run, and those of a benchmark's folder."""

from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import pyarrow as pa

from valipop_core.errors import ValipopError
from valipop_core.linkage.answers import Answers
from valipop_core.linkage.groups import GROUP_TYPES, groups_of
from valipop_core.linkage.training import parts_of
from valipop_core.numerics.csv_text import as_typed
from valipop_core.storage.csv_reader import read_csv_frame
from valipop_core.storage.files import read_json

if TYPE_CHECKING:
    from valipop_core.interface.run import Run

TRUE_MENTIONS = {
    **dict.fromkeys(("mention_id", "record_id"), "int64"),
    **dict.fromkeys(("record_type", "role"), "category"),
    "person_id": "int64",
    "part": "category",
}


class AnswersOfRun(Answers):
    def __init__(self, run: "Run") -> None:
        self._run, self.census_years = run, run._census_years

    @cached_property
    def record_ids(self) -> dict[str, range]:
        contents = self._run._json("links/links")
        counts = contents["records"]
        # Release 0.2.0 stored no first ids, and numbered each kind on from the one before.
        firsts = contents.get("first_ids") or dict(zip(counts, accumulate(counts.values(), initial=0), strict=False))
        return {kind: range(firsts[kind], firsts[kind] + count) for kind, count in counts.items()}

    @cached_property
    def mentions(self) -> pd.DataFrame:
        mentions = self._run._mentions
        return mentions.assign(part=parts_of(mentions))[list(TRUE_MENTIONS)]

    @cached_property
    def groups(self) -> pd.DataFrame:
        run = self._run
        return groups_of(run.people, run._frame("population/residences") if run._settings.get("local_lives") else None)

    def listed_pairs(self, task: str) -> pd.DataFrame:
        return pd.read_csv(self._run._csv("links", task), dtype="int64")


class PublishedAnswers(Answers):
    """They are read from a benchmark's `answers/`, and need no run."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise ValipopError(f"{folder} is withheld or missing, so only the benchmark's maker can score it.")
        self._folder, self._contents = folder, read_json(folder / "answers.json")
        self.census_years = self._contents["census_years"]

    @cached_property
    def record_ids(self) -> dict[str, range]:
        return {kind: range(*ends) for kind, ends in self._contents["record_ids"].items()}

    @cached_property
    def mentions(self) -> pd.DataFrame:
        return self._read("mentions", TRUE_MENTIONS)

    @cached_property
    def groups(self) -> pd.DataFrame:
        types = {name: GROUP_TYPES[name] for name in self._contents["groups"]}
        groups = self._read("groups", {"person_id": "int64", **types})
        for name in (name for name in types if types[name] == "str"):
            groups[name] = as_typed(pa.array(groups[name].tolist(), pa.string(), from_pandas=True)).to_pandas()
        return groups.set_index("person_id")

    def listed_pairs(self, task: str) -> pd.DataFrame:
        return self._read(task, dict.fromkeys(("left", "right", "left_id", "right_id"), "int64"))

    def _read(self, name: str, types: dict[str, Any]) -> pd.DataFrame:
        return read_csv_frame(self._folder / f"{name}.csv", types)
