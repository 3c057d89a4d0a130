"""A folder to publish: blind records, the answers apart from them, and a data sheet."""

import hashlib
import shutil
from collections.abc import Iterator, Mapping
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from valipop_core.errors import ValipopError
from valipop_core.interface.answers import TRUE_MENTIONS
from valipop_core.interface.run import Run
from valipop_core.linkage.data_sheet import Origin, data_sheet
from valipop_core.linkage.tasks import all_tasks
from valipop_core.linkage.training import labelled_mentions, labelled_records
from valipop_core.records.kinds import census_kind, table_name
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import write_json, write_text

DATA_SHEET = "datasheet.md"


def require_unused(folder: Path) -> None:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise ValipopError(f"{folder} already exists, and nothing was written. Choose another name.")


def write_benchmark(run: Run, folder: Path, origin: Origin) -> None:
    """It appears whole or not at all, and one run always gives the same bytes."""
    require_unused(folder)
    published = _Published(run)
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".part-", dir=folder) as name:
        scratch, rows = Path(name), {}
        for path, frame in published.tables():
            write_csv(pa.Table.from_pandas(frame, preserve_index=False), scratch / path)
            rows[path] = len(frame)
        for kind, ids in published.record_ids.items():
            if (path := f"blind/{table_name(kind)}.csv") not in rows:
                _copy(run._csv("links", table_name(kind)), scratch / path)
                rows[path] = len(ids)
        write_json(published.contents(), scratch / "answers/answers.json")
        write_text(data_sheet(origin, published.mentions, rows, _checksums(scratch)), scratch / DATA_SHEET)
        for part in ("blind", "answers", DATA_SHEET):
            (scratch / part).rename(folder / part)


class _Published:
    """A run's tables as a benchmark has them.

    Its ids are the run's, with one exception. A census without noise keeps the enumerator's walk, in which a line's
    place hints at its place in the next census. Here its households follow their random numbers. Its lines and
    mentions then take ids that the run does not use, so that mixing the two is an error and not a low score.
    """

    def __init__(self, run: Run) -> None:
        self.run, self.answers = run, run._answers
        self.mentions = run._mentions.assign(part=self.answers.mentions["part"])
        self.record_ids = dict(self.answers.record_ids)
        self._censuses: dict[str, pd.DataFrame] = {}
        self._new_ids: pd.Series[int] = pd.Series(dtype="int64")
        for kind in () if run._has_noise else map(census_kind, self.answers.census_years):
            self._shuffle(kind)

    def _shuffle(self, kind: str) -> None:
        lines, old = self.run.blind_records(kind).sort_values("household_id", kind="stable"), self.record_ids[kind]
        self.record_ids[kind] = new = range(old.stop, old.stop + len(old))
        self._censuses[kind] = lines.assign(record_id=new)
        self._new_ids = pd.concat([self._new_ids, pd.Series(new, lines["record_id"], dtype="int64")])
        own = self.mentions["record_type"] == kind
        moved = self._renumbered(self.mentions[own], "record_id")
        moved["mention_id"] = self.mentions["mention_id"].max() + 1 + np.arange(len(moved))
        self.mentions = pd.concat([self.mentions[~own], moved], ignore_index=True)

    def _renumbered(self, rows: pd.DataFrame, *headings: str) -> pd.DataFrame:
        ids = {heading: rows[heading].map(self._new_ids).fillna(rows[heading]).astype("int64") for heading in headings}
        return rows.assign(**ids).sort_values(list(headings), ignore_index=True)

    def tables(self) -> Iterator[tuple[str, pd.DataFrame]]:
        """By their paths. The other blind records are the run's own files."""
        mentions, training = self.mentions, self.mentions[self.mentions["part"] == "training"]
        yield from ((f"blind/{table_name(kind)}.csv", lines) for kind, lines in self._censuses.items())
        yield "blind/mentions.csv", mentions.drop(columns=["person_id", "part"])
        yield "answers/mentions.csv", mentions[list(TRUE_MENTIONS)]
        yield "answers/groups.csv", self.answers.groups.reset_index()
        yield "answers/training/people.csv", training[["mention_id"]].assign(cluster=training["person_id"])
        yield "answers/training/people_pairs.csv", labelled_mentions(training)
        for task in map(self.answers.task, all_tasks(self.answers.census_years)):
            true = self._renumbered(self.answers.pairs(task), "left", "right")
            yield f"answers/{task.name}.csv", true
            yield f"answers/training/{task.name}.csv", labelled_records(task, true, training)

    def contents(self) -> Mapping[str, Any]:
        return {
            "census_years": self.answers.census_years,
            "record_ids": {kind: [ids.start, ids.stop] for kind, ids in self.record_ids.items()},
            "groups": list(self.answers.groups),
        }


def _copy(source: Path | BytesIO, path: Path) -> None:
    if isinstance(source, Path):
        shutil.copyfile(source, path)
    else:
        path.write_bytes(source.getbuffer())


def _checksums(folder: Path) -> dict[str, str]:
    found = {}
    for path in sorted(folder.rglob("*.*")):
        with path.open("rb") as file:
            found[path.relative_to(folder).as_posix()] = hashlib.file_digest(file, "sha256").hexdigest()
    return found
