"""Crises: days on which death is so many times as likely, for everyone or for some. Those that overlap multiply."""

import json
import re
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted
from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import CRISES
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array


class Exposed(NamedTuple):
    """People, each on a day. The columns need only broadcast."""

    day: Array
    male: Array
    age: Array
    parish: Array


@dataclass(frozen=True, eq=False)
class Crisis:
    """From the day `start` up to, but not including, the day `end`."""

    file: str
    line: int
    start: int
    end: int
    times: float
    youngest: int
    oldest: int
    male: bool | None
    places: str
    """Its parishes as the file names them. Without any, it is everywhere."""
    cause: str
    parishes: Array | None = None
    """Whether it strikes each of the run's."""

    def strikes(self, people: Exposed) -> Array:
        struck = (self.start <= people.day) & (people.day < self.end)
        struck = struck & (self.youngest <= people.age) & (people.age <= self.oldest)
        struck = struck if self.male is None else struck & (people.male == self.male)
        return np.asarray(struck if self.parishes is None else struck & self.parishes[people.parish])


def times_as_likely(crises: Iterable[Crisis], people: Exposed) -> Array:
    times = np.ones(np.broadcast_shapes(*map(np.shape, people)))
    for crisis in crises:
        times = np.minimum(times * np.where(crisis.strikes(people), crisis.times, 1), 1e100)
    return times


def during(crises: Iterable[Crisis], first: int, end: int) -> list[Crisis]:
    return [crisis for crisis in crises if crisis.start < end and first < crisis.end]


def table_of_crises(crises: list[Crisis]) -> Table:
    """They pass from stage to stage among the distributions, with each crisis as the name of a row."""
    rows, zeros = [json.dumps(asdict(crisis)) for crisis in crises], np.zeros(len(crises), np.int64)
    file = " + ".join(dict.fromkeys(crisis.file for crisis in crises))
    return Table(CRISES, file, None, rows, zeros, zeros, [""], zeros[:1], zeros[:1], zeros[:, None].astype(float))


def crises_in(rates: Rates, parishes: Parishes) -> list[Crisis]:
    """`parishes` are those in which the simulation places people, so there are none without local lives."""
    return placed(rates[CRISES].tables, parishes) if CRISES in rates else []


def placed(tables: Iterable[Table], parishes: Parishes) -> list[Crisis]:
    """The crises among these tables, each with the parishes that it strikes."""
    crises = [Crisis(**json.loads(row)) for table in tables if table.prop is CRISES for row in table.rows]
    faults = [Fault(one.file, one.line, cause) for one in crises if one.places and (cause := _unknown(one, parishes))]
    if faults:
        raise InputError(first_few(faults, len(faults)))
    return [replace(crisis, parishes=_struck(crisis, parishes)) if crisis.places else crisis for crisis in crises]


def _names(places: str, parishes: Parishes) -> list[str]:
    """A name may hold a comma, so commas separate names only where nothing else does."""
    if len(parishes.called(places)):
        return [places]
    return [name.strip() for name in re.split("[;|]" if re.search("[;|]", places) else ",", places) if name.strip()]


def _unknown(crisis: Crisis, parishes: Parishes) -> str | None:
    if not len(parishes):
        return "this crisis names parishes, but people live in those only with a geography and local_lives: true."
    names = _names(crisis.places, parishes) or [crisis.places]
    unknown = next((name for name in names if not len(parishes.called(name))), None)
    return unknown and f"{quoted(unknown)} is no inhabited parish or county of the geography. Put ; between names."


def _struck(crisis: Crisis, parishes: Parishes) -> Array:
    struck = np.zeros(len(parishes), bool)
    for name in _names(crisis.places, parishes):
        struck[parishes.called(name)] = True
    return struck
