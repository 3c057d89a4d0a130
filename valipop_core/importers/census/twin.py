"""Turns a transcript into the inputs of its twin: a population like the district's, of which all is known."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.geography.parishes import Parishes
from valipop_core.importers.census.customs import CustomsShown
from valipop_core.importers.census.lesson import District, Lesson
from valipop_core.importers.census.living import WaysOfLiving
from valipop_core.importers.census.moves import MoveDistances, MoveRates
from valipop_core.importers.census.names import Forenames, Surnames
from valipop_core.importers.census.parishes import as_a_table
from valipop_core.importers.census.work import Work
from valipop_core.importers.conversion import Conversion, Credit
from valipop_core.inputs.properties import GEOGRAPHY
from valipop_core.transcripts.transcript import RealCensus
from valipop_core.validation.realism.places import with_distances

LESSONS = (Forenames, Surnames, CustomsShown, Work, WaysOfLiving, MoveRates, MoveDistances)
DRAFTS = 4

Drafter = Callable[[Conversion, int], pd.DataFrame]
"""Gives the census of a run of the input set with these changes, and this seed."""


def convert(transcript: RealCensus, parishes: Parishes, are_new: bool, credit: Credit, draft: Drafter) -> Conversion:
    """`are_new` says that the parishes are to replace the input set's."""
    people = with_distances(transcript.people, parishes)
    district, notes = District(people, transcript.year, parishes, credit), list(transcript.notes)
    lessons: list[Lesson] = []
    for lesson in LESSONS:
        if lacking := [column for column in lesson.needs if people[column].isna().all()]:
            why = "no birthplace that --places has" if lacking == ["kilometres"] else f"no {' and no '.join(lacking)}"
            notes.append(f"could not learn {lesson.subject}, since the census has {why}.")
        else:
            lessons.append(lesson(district))

    def written() -> Conversion:
        conversion = Conversion(credit.population, notes=notes)
        for lesson in lessons:
            lesson.write(conversion)
        if are_new:
            conversion.add_csv(GEOGRAPHY, "parishes.csv", as_a_table(parishes), credit)
            inhabited = np.count_nonzero(parishes.size)
            conversion.contents[GEOGRAPHY.folder] = f"{len(parishes):,} parishes, of which {inhabited:,} are inhabited"
        return conversion

    # Without relations or birthplaces there is nothing to fit.
    for seed in range(DRAFTS * (transcript.has("relation") or transcript.has("birthplace"))):
        try:
            census = draft(written(), seed)
        except ValipopError as error:
            notes.append(f"moves and households are only roughly fitted, since a trial run failed: {error}")
            break
        for own in lessons:
            own.correct(census)
    return written()
