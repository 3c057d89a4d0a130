"""people.parquet, partnerships.parquet and the annotations' files."""

from collections.abc import Mapping

import numpy as np

from valipop_core.errors import ValipopError
from valipop_core.numerics.ordering import in_batches
from valipop_core.population.annotations import Annotations
from valipop_core.population.columns import Partnerships, People, Population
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


def write_population(population: Population, people: PathLike, partnerships: PathLike) -> None:
    everyone, couples = population.people, population.partnerships
    write_batches((people_table(everyone, rows) for rows in in_batches(len(everyone), _ROWS)), people)
    write_batches((partnerships_table(couples, rows) for rows in in_batches(len(couples), _ROWS)), partnerships)


def read_population(people: PathLike, partnerships: PathLike) -> Population:
    return population_from(_checked(People, people), _checked(Partnerships, partnerships))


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
