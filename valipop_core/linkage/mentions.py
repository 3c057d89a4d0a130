"""A row for each person named on a blind record. All but its `person_id` follows from what is written there."""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.street_names import town_names
from valipop_core.linkage.tasks import roles_in
from valipop_core.records.values import words
from valipop_core.records.written import written_mentions


def mentions_in(
    files: Iterable[tuple[str, pa.Table]], record_format: str, roles: pd.DataFrame, streets: pa.Table
) -> pd.DataFrame:
    """In order of record and role. `files` has each kind's blind records, as text but for their `record_id`.

    Someone of whom no name is written has no row, unless the record is about them: a row would tell that they exist.
    """
    places = _Places(streets)
    tables = [table for kind, records in files for table in _named(kind, record_format, records, roles, places)]
    found = pa.concat_tables(tables).unify_dictionaries().sort_by("record_id")
    frame = found.to_pandas(types_mapper={pa.int32(): pd.Int32Dtype()}.get)
    frame.insert(0, "mention_id", np.arange(len(frame)))
    return pd.DataFrame(frame)


def as_written(kind: str, record_format: str, records: pa.Table) -> Iterator[tuple[str, pa.Table]]:
    """For each role, a row for each record. A `birth_year` is the year less the age, so it may be one too late."""
    file_kind, _, census_year = kind.partition("_")
    if census_year and "parish" not in records.column_names:  # Release 0.3.0 wrote none.
        records = records.append_column("parish", pa.nulls(len(records), pa.string()))
    for role, said in written_mentions(file_kind, record_format, records).items():
        year = _number(said["year"].fill_null(census_year) if census_year else said["year"])
        names = {part: said[part] for part in ("forename", "surname", "sex")}
        years = {"year": year, "birth_year": pc.subtract(year, _number(said["age"]))}
        yield role, pa.table({**names, **years, "parish": said["place"], "occupation": said["occupation"]})


class _Places:
    """Finds the parish in an address, such as 4 Mill Lane, Kirkton, Fife."""

    def __init__(self, streets: pa.Table) -> None:
        self._parishes, self._counties = set(town_names(streets).to_pylist()), set(streets["county"].to_pylist())

    def parish_in(self, addresses: pa.ChunkedArray) -> pa.Array:
        beyond_road = pc.replace_substring_regex(addresses, r"^[^,]*,\s*", "").combine_chunks().dictionary_encode()
        return pa.array(map(self._parish, beyond_road.dictionary.to_pylist()), pa.string()).take(beyond_road.indices)

    def _parish(self, place: str) -> str:
        """The last part that is a parish's name, which may have commas. If that is misspelt, the county is not."""
        parts = [part.strip() for part in place.split(",")]
        runs = (", ".join(parts[first:end]) for end in range(len(parts), 0, -1) for first in range(end))
        misspelt = parts[-2] if len(parts) > 1 and parts[-1] in self._counties else parts[-1]
        return next((name for name in runs if name in self._parishes), misspelt)


def _named(
    kind: str, record_format: str, records: pa.Table, roles: pd.DataFrame, places: _Places
) -> Iterator[pa.Table]:
    ids, of_kind = records["record_id"].cast(pa.int64()).to_numpy(), roles[roles["record_type"] == kind]
    subjects = roles_in(kind)[: 2 if kind == "marriage" else 1]
    for role, written in as_written(kind, record_format, records):
        true = of_kind[of_kind["role"] == role]
        said = written.take(ids.searchsorted(true["record_id"]))
        columns = {
            "record_id": pa.array(true["record_id"], pa.int64()),
            "record_type": words([kind], np.zeros(len(true))),
            "role": words([role], np.zeros(len(true))),
            **{name: said[name] for name in said.column_names},
            **({} if kind.startswith("census") else {"parish": places.parish_in(said["parish"])}),
            "person_id": pa.array(true["person_id"], pa.int64()),
        }
        table = pa.table(columns)
        yield (
            table if role in subjects else table.filter(pc.or_(said["forename"].is_valid(), said["surname"].is_valid()))
        )


def _number(texts: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.if_else(pc.match_substring_regex(texts, r"^\d{1,4}$"), texts, None).cast(pa.int32())
