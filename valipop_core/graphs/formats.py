"""Everyone from tS on, and every partnership, in one of the graph formats."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import partial

import numpy as np
import pyarrow as pa

from valipop_core.graphs.dot import dot
from valipop_core.graphs.fam import fam
from valipop_core.graphs.gedcom import gedcom
from valipop_core.graphs.geojson import geojson
from valipop_core.records.register import Register
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import listed


def graph_text(register: Register, suffix: str, census_dates: Sequence[date] = ()) -> Iterator[memoryview]:
    """The content of the file graph.<suffix>, piece by piece."""
    people = Person(register, np.arange(len(register.population.people)))
    couples = Couple(register, np.arange(len(register.population.partnerships)))
    writers: dict[str, Callable[[Person, Couple], Iterator[pa.Array | str]]] = {
        "ged": partial(gedcom, census_dates=census_dates),
        "dot": dot,
        "geojson": geojson,
        "fam": fam,
    }
    for part in writers[suffix](people, couples):
        lines = pa.array([part]) if isinstance(part, str) else part
        yield memoryview(listed(lines, np.array([len(lines)]))[0].as_buffer())
