"""people.parquet, partnerships.parquet, residences.parquet and the annotations' files."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.errors import ValipopError
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.annotations import Annotations
from valipop_core.population.columns import Partnerships, People, Population
from valipop_core.population.residences import Residences
from valipop_core.population.tables import (
    column_names,
    partnerships_table,
    people_from,
    people_table,
    pieces_with_rows,
    population_from,
)
from valipop_core.storage.files import PathLike
from valipop_core.storage.parquet import StoredTable, read_table, write_batches

_ROWS = 2**20
"""In each row group of a file."""
_PARISHES_KEY = b"valipop_parishes"
"""The names in the order of their numbers, which Parquet's own dictionaries need not keep."""
_NO_RESIDENCES = Residences(*np.empty((3, 0), np.int32))


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    everyone, couples = population.people, population.partnerships
    write_batches((people_table(everyone, rows) for rows in in_batches(len(everyone), _ROWS)), people)
    write_batches((partnerships_table(couples, rows) for rows in in_batches(len(couples), _ROWS)), partnerships)


def read_population(people: PathLike, partnerships: PathLike, residences: PathLike | None = None) -> Population:
    population = population_from(_checked(People, people), _checked(Partnerships, partnerships))
    return replace(population, residences=read_residences(residences)) if residences else population


def residences_table(residences: Residences | None, parishes: Sequence[str], rows: slice = slice(None)) -> pa.Table:
    """With the names of the parishes. It has no rows without local lives."""
    person, day, parish = (pa.array(column[rows], pa.int32()) for column in residences or _NO_RESIDENCES)
    named = pa.DictionaryArray.from_arrays(parish, pa.array(parishes, pa.string()))
    return pa.table({"person_id": person, "from_date": day.cast(pa.date32()), "parish": named})


def write_residences(residences: Residences | None, parishes: Sequence[str], path: PathLike) -> None:
    names, batches = (
        {_PARISHES_KEY: json.dumps(parishes)},
        in_batches(len((residences or _NO_RESIDENCES).parish), _ROWS),
    )
    write_batches(
        (residences_table(residences, parishes, rows).replace_schema_metadata(names) for rows in batches), path
    )


def read_residences(path: PathLike) -> Residences | None:
    """None for a run without local lives."""
    table = StoredTable(path)
    if table.num_rows == 0:
        return None
    names = pa.array(json.loads(table.metadata[_PARISHES_KEY]))
    residences = Residences(*np.empty((3, table.num_rows), np.int32))
    for heading, column in residences._asdict().items():
        done = 0
        for piece in table.pieces(heading):
            numbers = pc.index_in(piece.dictionary, names).take(piece.indices) if heading == "parish" else piece
            column[done : done + len(piece)] = numbers.cast(pa.int32()).to_numpy()
            done += len(piece)
    return residences


def read_people(path: PathLike) -> People:
    return people_from(_checked(People, path))


def read_annotations(files: Mapping[str, PathLike]) -> Annotations:
    """`files` has a path under each annotation's name, as a rule's input does."""
    by_person = {name: StoredTable(files[name]) for name in Annotations._fields if name != "streets"}
    return Annotations(**by_person, streets=read_table(files["streets"]))


def _checked(kind: type[People | Partnerships], path: PathLike) -> StoredTable:
    table = StoredTable(path)
    if missing := sorted({"id", *column_names(kind).values()} - set(table.column_names)):
        raise ValipopError(f"{path}: these columns are missing: {', '.join(missing)}.")
    if not all(np.array_equal(ids, np.arange(rows.start, rows.stop)) for rows, ids in pieces_with_rows(table, "id")):
        raise ValipopError(f"{path}: the ids are not the row numbers, so rows were removed or reordered.")
    return table
