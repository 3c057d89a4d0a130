"""What a record format is: for each of the three files, a table from heading to field."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from valipop_core.export.fields import Couple, Person, Rows
from valipop_core.export.values import Giveaway

# Pairs rather than a dictionary, because a heading may stand several times.
PersonFields = Sequence[tuple[str, Callable[[Person], pa.Array | Giveaway]]]
CoupleFields = Sequence[tuple[str, Callable[[Couple], pa.Array | Giveaway]]]
Fields = Sequence[tuple[str, Callable[[Any], pa.Array | Giveaway]]]


@dataclass(frozen=True)
class RecordFormat:
    birth: PersonFields
    death: PersonFields
    marriage: CoupleFields


def empty(*headings: str) -> Sequence[tuple[str, Callable[[Rows], pa.Array]]]:
    """Columns about the register itself, or its transcription, of which a population knows nothing."""
    return [(heading, lambda rows: pa.nulls(len(rows.ids), pa.int8())) for heading in headings]
