"""What a lesson is: some tables that are learnt from a transcript."""

from typing import ClassVar, NamedTuple

import pandas as pd

from valipop_core.geography.parishes import Parishes
from valipop_core.importers.conversion import Conversion, Credit, Dated
from valipop_core.inputs.properties import Property
from valipop_core.inputs.tables import Table

DRAFTS = 6


class District(NamedTuple):
    """A real census, as all lessons see it."""

    people: pd.DataFrame
    """With their `kilometres` from their birthplaces."""
    year: int
    parishes: Parishes
    """Those that the twin will have."""
    credit: Credit
    twins_year: int
    """That of the census, or else the nearest that the study has."""
    twins_size: int
    fertility: list[Table]
    """The input set's own."""


class Draft(NamedTuple):
    """A trial run of the tables as they are so far."""

    number: int
    """From 1 to DRAFTS."""
    census: pd.DataFrame
    tallies: pd.DataFrame
    """The events that it had and that were due, as the verdict counts them."""

    @property
    def is_last(self) -> bool:
        return self.number == DRAFTS


class Lesson:
    """Most shares are inputs as they are counted. Others come of several mechanisms, and are fitted to drafts."""

    subject: ClassVar[str]
    needs: ClassVar[tuple[str, ...]]
    """The columns without which it cannot be learnt."""

    def __init__(self, district: District) -> None:
        self.district = district

    def write(self, conversion: Conversion) -> None:
        raise NotImplementedError

    def correct(self, draft: Draft) -> None:
        """Changes its tables, so that the next twin's census is more like the district than this draft is."""

    def table(self, values: pd.DataFrame, labelled: bool = True) -> Dated:
        rows = dict(zip(values.index, values.to_numpy().round(7).tolist(), strict=True))
        return Dated(self.district.credit, rows, list(values.columns) if labelled else ())

    def add(self, conversion: Conversion, prop: Property, values: pd.DataFrame, contents: str) -> None:
        conversion.add_table_for_all_years(prop, self.table(values, prop.layout.has_labels))
        conversion.contents[prop.folder] = contents
