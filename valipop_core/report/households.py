"""The households of a census, beside those of a district of Cornwall in 1851, as FreeCEN transcribed it."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.report.measures import Measure, per_cent

CENSUS_COLUMNS = ["household_id", "relation", "age"]
"""All that is needed of a census."""
_CORE = ("head", "wife", "husband", "partner", "son", "daughter", "stepson", "stepdaughter")
_NOT_KIN = ("servant", "lodger", "visitor")


def measures_of_households(census: pa.Table) -> list[Measure]:
    """Any relation that is not named above counts as kin."""
    _, household, sizes = np.unique(census["household_id"].to_numpy(), return_inverse=True, return_counts=True)
    alone, age = sizes[household] == 1, census["age"].to_numpy()

    def with_any(*relations: str, other: bool = False) -> float | None:
        members = pc.is_in(census["relation"], pa.array(relations)).to_numpy() != other
        return per_cent(np.bincount(household, members) > 0)

    return [
        Measure("People in a household, mean", float(sizes.mean()) if len(sizes) else None, "4.9"),
        Measure("Households of one, %", per_cent(sizes == 1), "5.0"),
        Measure("With a servant, %", with_any("servant"), "10.2"),
        Measure("With a lodger, %", with_any("lodger"), "12.6"),
        Measure("With kin beyond a partner and children, %", with_any(*_CORE, *_NOT_KIN, other=True), "17.6"),
        Measure("People of 65 or more who live alone, %", per_cent(alone[age >= 65]), "11.6"),
    ]
