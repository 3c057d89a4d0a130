"""Modifiers: how a file of its own weights who has an event, and on which day.

The tables say how many events a cell has. One who is made likelier takes chance from the others in the cell, unless the
modifier `is_on_top`. To add a modifier, write a subclass of `Modifier` in `modifiers/`, and list it in `MODIFIERS`.
"""

from collections.abc import Callable, Iterable
from enum import Enum, auto
from functools import cached_property
from itertools import pairwise
from typing import ClassVar

import numpy as np

from valipop_core.numerics.arrays import LONG_AGO, NEVER, NOBODY, Array
from valipop_core.numerics.randomness import day_between, luck
from valipop_core.simulation.machinery.growing_table import GrowingTable
from valipop_core.simulation.machinery.season import Season
from valipop_core.simulation.machinery.step import Step


class Event(Enum):
    """What a modifier can weight. All but a death belong to the woman."""

    DEATH = auto()
    BIRTH = auto()
    """Its day is weighted by parts of the step. A woman's second maternity within one step is not weighted."""
    WEDDING = auto()
    """The day of every wedding, and who has a childless one. The births decide who has the others."""
    SEPARATION = auto()


class Modifier:
    """`self.people[column][ids]` reads and writes the columns that `state.py` lists, and the modifier's own."""

    event: ClassVar[Event]
    remembers: ClassVar[tuple[tuple[str, type, int], ...]] = ()
    """Its own columns of people: the name, the NumPy type and the first value of each."""
    is_on_top: ClassVar[bool] = False
    """For deaths: those that it adds are due beyond the table's. The verdict must then expect them too."""

    def __init__(self, people: GrowingTable, step: Step, lives: GrowingTable | None = None) -> None:
        self.people, self.step, self._lives = people, step, lives

    @classmethod
    def acts_in(cls, step: Step) -> bool:
        """In other steps it costs nothing."""
        return True

    def parish_of(self, ids: Array) -> Array:
        """Before the step's moves. Without local lives it is NOBODY."""
        return np.full(len(ids), NOBODY) if self._lives is None else self._lives["parish"][ids]

    def concerns(self, ids: Array) -> Array:
        """Whether it may apply to each of these people in this step. It runs on all at risk, so keep it simple."""
        raise NotImplementedError

    def times(self, ids: Array, first: Array, end: Array) -> Array:
        """For people whom it concerns, how many times as likely the event is from `first` up to the day `end`.

        That is an average over those days, of which there is at least one. A person may be listed with several spans.
        """
        raise NotImplementedError

    def changes(self) -> Iterable[int]:
        """Days on which its weight jumps for many people. `times` is never asked about a span across one."""
        return ()

    def after_births(self, newborn: Array) -> None:
        """Called with the ids of children once they are born, for what it remembers. Twins come in one call."""

    def after_deaths(self, dead: Array) -> None:
        """Called with the ids of people once they have a day of death."""


Usual = Callable[[Array, Array, Array], Array]
"""For some candidates, the weight that each one's days from first up to end have unmodified."""


def _days_between(_: Array, first: Array, end: Array) -> Array:
    return end - first


class Weighing:
    """What all the modifiers of an event say of some candidates. `who` is always positions among those."""

    def __init__(self, modifiers: Iterable[Modifier], event: Event, ids: Array) -> None:
        self._event, self._ids = event, ids
        self._applying = [(one, one.concerns(ids)) for one in modifiers if one.event is event]
        self._changes = sorted({day for one, _ in self._applying for day in one.changes()})
        self.concerned = np.zeros(len(ids), bool)
        for _, concerned in self._applying:
            self.concerned |= concerned

    @cached_property
    def on_top(self) -> "Weighing":
        modifiers = [one for one, _ in self._applying if one.is_on_top]
        return self if len(modifiers) == len(self._applying) else Weighing(modifiers, self._event, self._ids)

    def excuse(self, who: Array) -> None:
        """No modifier weights these people any further."""
        self.concerned[who] = False

    def times(self, who: Array, first: Array, end: Array, usual: Usual = _days_between) -> Array:
        """The product of the modifiers' weights for each span of days."""
        if not self._changes:
            return self._product(who, first, end)
        whole, weighted = np.zeros((2, len(who)))
        for since, until in pairwise([LONG_AGO, *self._changes, NEVER]):
            part = np.clip(since, first, end), np.clip(until, first, end)
            weights = usual(who, *part)
            whole, weighted = whole + weights, weighted + weights * self._product(who, *part)
        return np.asarray(weighted / np.maximum(whole, 1e-300))

    def _product(self, who: Array, first: Array, end: Array) -> Array:
        times = np.ones(len(who))
        for modifier, concerned in self._applying:
            own = (concerned[who] & self.concerned[who] & (first < end)).nonzero()[0]
            if len(own):
                times[own] *= modifier.times(self._ids[who[own]], first[own], end[own])
        return times

    def weigh_spans(self, weights: Array, who: Array, first: Array, end: Array, edges: Array) -> None:
        """Changes `weights`, which has a row for each of `who` and a column for each span between `edges`.

        The edges are everyone's, or a row for each. Only days from `first` up to `end` count.
        """
        rows = self.concerned[who].nonzero()[0]
        if len(rows):
            days = np.minimum(np.maximum(edges[rows] if edges.ndim > 1 else edges, first[rows, None]), end[rows, None])
            times = self.times(who[rows].repeat(weights.shape[1]), days[:, :-1].ravel(), days[:, 1:].ravel())
            weights[rows] *= times.reshape(len(rows), -1)

    def days(self, who: Array, keys: Array, salt: np.uint64, first: Array, end: Array) -> Array:
        """A day for each from `first` up to `end`, where all would be equally likely but for the modifiers."""
        return self.moved(day_between(keys, salt, first, end), who, luck(keys, salt), first, end)

    def days_in_season(self, season: Season, who: Array, draws: Array, first: Array, end: Array) -> Array:
        return self.moved(season.days(draws, first, end), who, draws, first, end, lambda _, *span: season.weight(*span))

    def moved(
        self, days: Array, who: Array, draws: Array, first: Array, end: Array, usual: Usual = _days_between
    ) -> Array:
        """`days`, with a new one for each who is concerned. Their span is halved by weight until a day is left."""
        own = (self.concerned[who] & (first < end)).nonzero()[0]
        if len(own) == 0:
            return days
        who, draws, first, end = who[own], draws[own], first[own], end[own]

        def weight(begin: Array, until: Array) -> Array:
            return np.asarray(usual(who, begin, until) * self.times(who, begin, until, usual))

        while (end - first > 1).any():
            middle = (first + end) // 2
            early = weight(first, middle)
            share = early / np.maximum(early + weight(middle, end), 1e-300)
            is_early = draws < share
            draws = np.where(is_early, draws, draws - share) / np.where(is_early, share, 1 - share)
            first, end = np.where(is_early, first, middle), np.where(is_early, middle, end)
        days[own] = first
        return days
