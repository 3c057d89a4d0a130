"""Writes everyone from tS on, and every partnership, in one of the graph formats."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from valipop_core.export.dot import dot
from valipop_core.export.fields import Couple, Person
from valipop_core.export.gedcom import gedcom
from valipop_core.export.geojson import geojson
from valipop_core.export.register import Register
from valipop_core.export.values import listed
from valipop_core.foundation.files import PathLike, whole_file

_BY_SUFFIX = {".ged": gedcom, ".dot": dot, ".geojson": geojson}


def write_graph(register: Register, path: PathLike) -> None:
    people = Person(register, np.arange(len(register.population.people)))
    couples = Couple(register, np.arange(len(register.population.partnerships)))
    with whole_file(path) as scratch, scratch.open("wb") as file:
        for part in _BY_SUFFIX[Path(path).suffix](people, couples):
            lines = pa.array([part]) if isinstance(part, str) else part
            file.write(listed(lines, np.array([len(lines)]))[0].as_buffer())
