"""Immigration by age and sex.

The cells say who arrives, and the arrivals are then made into families as a structure's founders are. That happens in
a state of their own, as if all came on the step's first day. Each family's dates are then moved on to its own day.
"""

from functools import lru_cache

import numpy as np

from valipop_core.config.settings import SimulationSettings
from valipop_core.inputs.migrants import IMMIGRATION, arrival_widths
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.structure import Structure
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, birthday, new_year, year_of
from valipop_core.numerics.randomness import day_between, luck, mix
from valipop_core.population.columns import MARRIAGE_AGE, follow
from valipop_core.population.custody import ADULT_AGE
from valipop_core.simulation.machinery.state import GrowingTable, State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.start.dependants import find_parents, give_to_parents
from valipop_core.simulation.start.founding_families import found_families
from valipop_core.simulation.start.model_cohort import LifeCourses, ModelCohort

_MODEL_WOMEN, _YEARS_A_MODEL_SERVES = 2000, 20
_CLEAR_OF_BIRTHDAY = 2
"""Days. Moving a date of birth past a leap day must not change the age on arrival."""

_PERSON_DATES = ("birth", "last_birth", "next_birth_from", "single_from")
_COUPLE_DATES = ("start", "wedding", "separation", "together_until")


class Immigration:
    """Arriving women borrow their pasts from a model cohort, which is made anew every twenty years."""

    def __init__(self, settings: SimulationSettings, rates: Rates, seed: int, structure: Structure | None) -> None:
        @lru_cache(maxsize=1)
        def life_courses(year: int) -> LifeCourses:
            tables = {prop: schedule.at(new_year(year)) for prop, schedule in rates.items()}
            return LifeCourses(ModelCohort(tables, settings.separation_model == "per_birth", seed, _MODEL_WOMEN))

        self._life_courses, self._structure = life_courses, structure

    def immigrate(self, state: State, step: Step, years_lived: float) -> None:
        """Adds those who arrive in the step. `years_lived` are everyone's."""
        keys, male, cells, days_old = _draw_arrivals(step, years_lived)
        adult, births = days_old >= ADULT_AGE * DAYS_PER_YEAR, step.start - days_old
        if not adult.any():
            return
        arrivals = State()
        arrivals.people.add(adult.sum(), key=keys[adult], male=male[adult], birth=births[adult])
        courses = self._life_courses(year_of(step.start) // _YEARS_A_MODEL_SERVES * _YEARS_A_MODEL_SERVES)
        women = adult & ~male
        draws = luck(keys[women], step.salt("immigrant's past"))
        found_families(arrivals, step, courses.pasts(draws, days_old[women] / DAYS_PER_YEAR))

        # A child for whom no parent arrives is owed to a later step.
        parents = np.full(len(keys), NOBODY)
        parents[~adult] = find_parents(arrivals, step, births[~adult], np.full((~adult).sum(), NOBODY), anyone=True)
        along = parents != NOBODY
        children = arrivals.people.add(along.sum(), key=keys[along], male=male[along], birth=births[along])
        give_to_parents(arrivals, step, children, parents[along])
        self._settle(arrivals, step)
        _append(state, arrivals)
        for sex, prop in enumerate(IMMIGRATION):
            if prop in step.ledgers:
                step.ledgers[prop].record_unplanned(cells[(adult | along) & (male == sex)])

    def _settle(self, arrivals: State, step: Step) -> None:
        """Gives each family its day of arrival, and a location in proportion to the structure's."""
        people, couples = arrivals.people, arrivals.couples
        partnership = np.where(people["family"] == NOBODY, people["partnership"], people["family"])
        keys = people["key"][
            np.where(partnership == NOBODY, np.arange(people.count), follow(couples["woman"], partnership))
        ]
        days = day_between(keys, step.salt("date of arrival"), step.start, step.end)
        _move_on(people, _PERSON_DATES, days - step.start)
        _move_on(couples, _COUPLE_DATES, days[couples["woman"]] - step.start)
        younger = np.maximum(people["birth"][couples["man"]], people["birth"][couples["woman"]])
        couples["wedding"][:] = np.maximum(couples["wedding"], birthday(younger, MARRIAGE_AGE))
        couples["wedding_from"][:] = days[couples["woman"]] + 1
        here = people["resident"]
        people["arrival"][here] = days[here]
        people["next_birth_from"][:] = np.maximum(people["next_birth_from"], days + step.gestation)
        if self._structure:
            running = self._structure.share.cumsum()
            bins = np.searchsorted(running / running[-1], luck(keys[here], step.salt("location")), side="right")
            people["location"][here] = self._structure.location[bins]


def _draw_arrivals(step: Step, years_lived: float) -> tuple[Array, Array, Array, Array]:
    """Each one's key, sex, row of the table and age in days, in a random order."""
    parts = []
    for male, prop in enumerate(IMMIGRATION):
        if (ledger := step.ledgers.get(prop)) is not None:
            table = ledger.table
            owed = ledger.owed(table.values[:, 0] * years_lived)
            rows = np.repeat(np.arange(len(owed)), np.rint(np.maximum(owed, 0)).astype(int))
            keys = mix(np.arange(len(rows), dtype=np.uint64), step.salt("arrival", male))
            ages = table.row_low[rows] + luck(keys, step.salt("age on arrival")) * arrival_widths(table)[rows]
            parts.append((keys, np.full(len(rows), bool(male)), rows, ages))
    order = np.argsort(np.concatenate([part[0] for part in parts]))
    keys, sexes, rows, ages = (np.concatenate(column)[order] for column in zip(*parts, strict=True))
    part_of_year, years = np.modf(ages)
    days = years * DAYS_PER_YEAR + _CLEAR_OF_BIRTHDAY + part_of_year * (DAYS_PER_YEAR - 2 * _CLEAR_OF_BIRTHDAY)
    return keys, sexes, rows, np.rint(days).astype(np.int64)


def _move_on(rows: GrowingTable, columns: tuple[str, ...], days: Array) -> None:
    for column in columns:
        rows[column][:] += days * (np.abs(rows[column]) != NEVER)


def _append(state: State, arrivals: State) -> None:
    people, couples = state.people.count, state.couples.count
    for rows, firsts in (
        (
            arrivals.people,
            {"mother": people, "father": people} | dict.fromkeys(("family", "partnership", "latest"), couples),
        ),
        (arrivals.couples, dict.fromkeys(("man", "woman", "custodian"), people)),
    ):
        for column, first in firsts.items():
            rows[column][rows[column] != NOBODY] += first
    for rows, new in ((state.people, arrivals.people), (state.couples, arrivals.couples)):
        added = rows.add(new.count)
        rows.data[added] = new.data[: new.count]
