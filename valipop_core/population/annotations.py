"""What is added to a finished population: names, causes of death, occupations and addresses."""

from typing import NamedTuple

import pyarrow as pa

from valipop_core.numerics.long_tables import Columns


class Annotations(NamedTuple):
    """The tables of a run's `annotations/`, whose columns docs/outputs.md gives."""

    names: Columns
    causes: Columns
    occupations: Columns
    addresses: Columns
    streets: pa.Table
