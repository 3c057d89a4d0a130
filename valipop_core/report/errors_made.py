"""How often noise changed a value, beside what pairs of real census records imply for one record.

In Iowa's censuses of 1915 and 1940, 24% of a man's surnames, 23% of his forenames and 39% of his years of birth differ.
Both records have errors, so the rate of one is about 1 - sqrt(1 - rate).
"""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.report.measures import Measure

_FIELDS = {
    "forename": ("Forenames", "12.3"),
    "surname": ("Surnames", "12.8"),
    "age": ("Ages", "21.9"),
    "date": ("Dates or parts of dates", "no figure"),
    "place": ("Places", "no figure"),
    "occupation": ("Occupations", "no figure"),
}


def measures_of_errors(changes: pa.Table, filled: Mapping[str, int], records: int) -> list[Measure]:
    """`changes` are those of one file. `filled` counts the clean values in each column that has a change."""
    measures = []
    for field, (name, real) in _FIELDS.items():
        columns = changes.filter(pc.field("field") == field)["column"]
        if len(columns):
            values = sum(filled[column] for column in pc.unique(columns).to_pylist())
            measures.append(Measure(f"{name} changed, %", 100 * len(columns) / max(values, 1), real))
    for error, name in (("lost", "Records lost, %"), ("duplicate", "Records entered twice, %")):
        count = len(changes.filter(pc.field("error") == error))
        measures.append(Measure(name, 100 * count / records if records else None, "no figure"))
    return measures
