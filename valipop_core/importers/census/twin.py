"""Turns a transcript into the inputs of its twin: a population like the district's, of which all is known."""

from collections.abc import Callable

from valipop_core.errors import ValipopError
from valipop_core.importers.census.ages import AgesOfAdults
from valipop_core.importers.census.couples import Couples
from valipop_core.importers.census.customs import CustomsShown
from valipop_core.importers.census.families import FamilySize
from valipop_core.importers.census.lesson import DRAFTS, District, Draft, Lesson
from valipop_core.importers.census.living import WaysOfLiving
from valipop_core.importers.census.moves import MoveDistances, MoveRates
from valipop_core.importers.census.names import Forenames, Surnames
from valipop_core.importers.census.parishes import Surroundings
from valipop_core.importers.census.work import Work
from valipop_core.importers.conversion import Conversion

LESSONS = (
    *(Forenames, Surnames, CustomsShown, Work, Couples),
    *(AgesOfAdults, FamilySize, WaysOfLiving, MoveRates, MoveDistances),
)

Drafter = Callable[[Conversion, int], Draft]
"""Runs the input set with these changes, as the draft of this number."""


def convert(district: District, has_new_parishes: bool, draft: Drafter, notes: list[str]) -> Conversion:
    people, credit = district.people, district.credit
    lessons: list[Lesson] = []
    for lesson in (*LESSONS, Surroundings) if has_new_parishes else LESSONS:
        if lacking := [column for column in lesson.needs if people[column].isna().all()]:
            why = "no birthplace that --places has" if lacking == ["kilometres"] else f"no {' and no '.join(lacking)}"
            notes.append(f"could not learn {lesson.subject}, since the census has {why}.")
        else:
            lessons.append(lesson(district))

    def written() -> Conversion:
        conversion = Conversion(credit.population, notes=list(notes))
        for lesson in lessons:
            lesson.write(conversion)
        return conversion

    for number in range(1, DRAFTS + 1):
        try:
            made = draft(written(), number)
        except ValipopError as error:
            notes.append(f"moves and households are only roughly fitted, since a trial run failed: {error}")
            break
        for own in lessons:
            own.correct(made)
    return written()
