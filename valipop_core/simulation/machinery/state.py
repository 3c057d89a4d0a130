"""The columns of a running simulation. Each modifier adds its own to those of people."""

from typing import NamedTuple

import numpy as np

from valipop_core.inputs.structure import Structure
from valipop_core.inputs.untracking import untracking_day
from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.dates import day_number
from valipop_core.population.columns import Partnerships, People, Population, follow
from valipop_core.simulation.machinery.growing_table import GrowingTable
from valipop_core.simulation.machinery.modifying import Event, Modifier, Weighing
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.machinery.whereabouts import Whereabouts
from valipop_core.simulation.modifiers import MODIFIERS

REMEMBERED = {name: (kind, first) for modifier in MODIFIERS for name, kind, first in modifier.remembers}
_PERSON = {
    "key": (np.uint64, 0),
    "birth": (np.int32, NEVER),
    "death": (np.int32, NEVER),
    "arrival": (np.int32, LONG_AGO),
    "departure": (np.int32, NEVER),  # by emigration or untracking
    "mother": (np.int32, NOBODY),
    "father": (np.int32, NOBODY),
    "family": (np.int32, NOBODY),  # the parents' partnership
    "partnership": (np.int32, NOBODY),  # the latest that made a household
    "latest": (np.int32, NOBODY),  # the latest of any kind; each partnership points to the one before
    "single_from": (np.int32, LONG_AGO),  # NEVER while the partnership has no end in sight
    "last_birth": (np.int32, LONG_AGO),
    "next_birth_from": (np.int32, LONG_AGO),  # NEVER from a childless wedding until a later partnership's birth
    "children": (np.int16, 0),
    "children_before_entry": (np.uint8, 0),
    **REMEMBERED,
    "location": (np.int16, NOBODY),
    "male": (np.bool_, False),
    "resident": (np.bool_, True),
}
_PARTNERSHIP = {
    "man": (np.int32, NOBODY),
    "woman": (np.int32, NOBODY),
    "start": (np.int32, NEVER),
    "wedding": (np.int32, NEVER),
    "separation": (np.int32, NEVER),
    "custodian": (np.int32, NOBODY),
    "his_previous": (np.int32, NOBODY),
    "her_previous": (np.int32, NOBODY),
    "wedding_from": (np.int32, LONG_AGO),
    "together_until": (np.int32, LONG_AGO),  # the latest birth that presumes them a couple
    "children": (np.int16, 0),
    "children_before_entry": (np.int16, 0),
    "adulterous": (np.bool_, False),
}
_WORKING_COLUMNS = (
    *("partnership", "latest", "single_from", "last_birth", "next_birth_from", "children", *REMEMBERED),
    *("his_previous", "her_previous", "wedding_from", "together_until"),
)
"""These are no part of the finished population."""
_FATES = ("death", "departure")
"""Of the other columns of people, only these change after the step in which a row is added."""


class Snapshot(NamedTuple):
    """All that later steps could change of the population. It is far smaller than the population itself."""

    fates: dict[str, Array]
    couples: dict[str, Array]


class State:
    """Everyone who has lived so far, and every partnership."""

    def __init__(self, structure: Structure | None = None, untracking_age: float | None = None) -> None:
        self._structure, self._untracking_age = structure, untracking_age
        self.people = GrowingTable(_PERSON)
        self.couples = GrowingTable(_PARTNERSHIP)
        self.whereabouts: Whereabouts | None = None
        """Only with local lives."""

    @property
    def tables(self) -> list[GrowingTable]:
        """All that is stored at t0."""
        places = (self.whereabouts.lives, self.whereabouts.moves) if self.whereabouts else ()
        return [self.people, self.couples, *places]

    def modifiers(self, step: Step) -> list[Modifier]:
        lives = self.whereabouts.lives if self.whereabouts else None
        return [modifier(self.people, step, lives) for modifier in MODIFIERS if modifier.acts_in(step)]

    def weighing(self, step: Step, event: Event, ids: Array) -> Weighing:
        """What the modifiers say of these candidates for an event."""
        return Weighing(self.modifiers(step), event, ids)

    def snapshot(self) -> Snapshot:
        finished = (name for name in _PARTNERSHIP if name not in _WORKING_COLUMNS)
        return Snapshot(self.people.columns(_FATES), self.couples.columns(finished))

    def population(self, as_of: Snapshot | None = None) -> Population:
        """As it is now, or as it was at the snapshot."""
        fates, couples = as_of or self.snapshot()
        lasting = (name for name in _PERSON if name not in (*_WORKING_COLUMNS, *_FATES))
        people = fates | self.people.columns(lasting, len(fates["death"]))
        people["arrival"][people["arrival"] == LONG_AGO] = NEVER
        emigration, untracking = self._departures(people)
        return Population(
            People(
                male=people["male"],
                birth_date=people["birth"],
                death_date=people["death"],
                mother_id=people["mother"],
                father_id=people["father"],
                partnership_id=people["family"],
                adulterous=follow(couples["adulterous"], people["family"], False),
                immigration_date=people["arrival"],
                emigration_date=emigration,
                resident=people["resident"],
                children_before_entry=people["children_before_entry"].astype(np.int16),
                random_key=people["key"],
                founding_date=self._founding_dates(people),
                untracking_date=untracking,
                location=people["location"],
                locations=self._structure.locations if self._structure else (),
            ),
            Partnerships(
                male_id=couples["man"],
                female_id=couples["woman"],
                start_date=couples["start"],
                marriage_date=couples["wedding"],
                separation_date=couples["separation"],
                adulterous=couples["adulterous"],
                children_before_entry=couples["children_before_entry"],
                custodian_id=couples["custodian"],
            ),
        )

    def count_living(self) -> int:
        """Between two steps, those in the country who are still tracked."""
        people = self.people
        return int((people["resident"] & (people["death"] == NEVER) & (people["departure"] == NEVER)).sum())

    def _departures(self, people: dict[str, Array]) -> tuple[Array, Array]:
        """The days of emigration and of untracking. A column that the run has no use for is empty, to spare memory."""
        days = people["departure"]
        if self._untracking_age is None:
            return days, np.empty(0, np.int32)
        untracked = days >= untracking_day(people["birth"], self._untracking_age)
        return np.where(untracked, NEVER, days), np.where(untracked, days, NEVER)

    def _founding_dates(self, people: dict[str, Array]) -> Array:
        if not self._structure:
            return np.empty(0, np.int32)
        start = day_number(self._structure.start)
        founders = people["resident"] & (people["arrival"] == NEVER) & (people["birth"] < start)
        return np.where(founders, np.int32(start), np.int32(NEVER))
