"""What a record format is: for each of the three files, a table from heading to field."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pyarrow as pa

from valipop_core.export.fields import Couple, Person

PersonFields = Mapping[str, Callable[[Person], pa.Array]]
CoupleFields = Mapping[str, Callable[[Couple], pa.Array]]


@dataclass(frozen=True)
class RecordFormat:
    births: PersonFields
    deaths: PersonFields
    marriages: CoupleFields
