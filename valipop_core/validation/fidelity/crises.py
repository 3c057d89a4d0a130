"""The deaths on the days of each crisis, and those that crises add to the life tables'.

A crisis that the inputs do not mention would hardly show in its decade. So any months with far more deaths than a year
before or after are checked in the same way.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from valipop_core.inputs.crises import Crisis, Exposed, during, times_as_likely
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import BIRTH_SEASON, CRISES, DEATH_SEASON, LIFETABLES
from valipop_core.inputs.seasons import infant_hazard, weights_of
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, calendar_date, month_edges
from valipop_core.population.selections import SomePeople
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.tally import CORRECTED_STEP, counted_days, plain_tally

_HIGHEST_CHANCE = 0.5
"""Where more than this die in a year, so few live on that their days say nothing of a hazard."""
_MONTHS, _SUSPICIOUS, _MOST_SUSPECTS = 3, 4, 3
"""So many months are suspect if they stand out by so many standard deviations. Only the worst are checked."""
_WORST_OF_MANY = 1.75
"""A factor on a suspect's variance, since it is the worst of some thousand spans."""


class _Stays(NamedTuple):
    """People of one sex, each for some days of one month and at one age."""

    who: Exposed
    died: Array
    usual: Array
    """The deaths that are due without any crisis, as `due` are with them."""
    due: Array
    spared: Array
    """The usual chance of living on to the next birthday, or to the end of the epoch."""
    is_judged: Array


class Crises:
    """`added` is the deaths that they add, by sex (women first), epoch and age."""

    def __init__(self, history: History, rates: Rates, edges: Array, crises: list[Crisis]) -> None:
        self._history, self._rates, self._edges = history, rates, edges
        self._told = during(crises, edges[0], edges[-1])
        self._spans = [*self._told, *self._suspects()]
        self.added = np.zeros((2, len(edges) - 1, MAX_AGE + 1))
        self._counts = {span: np.zeros(3) for span in self._spans}
        for first, end in self._pieces():
            spans, epoch = during(self._spans, first, end), edges.searchsorted(first, "right") - 1
            for stays in self._stays(first, end, int(edges[epoch + 1])):
                # A crisis adds no death for someone who would have died at that age anyway.
                added = (stays.due - stays.usual) * stays.spared
                self.added[int(stays.who.male), epoch] += np.bincount(stays.who.age, added, MAX_AGE + 1)
                struck = np.array([span.strikes(stays.who) & stays.is_judged for span in spans])
                figures = np.column_stack([stays.died, stays.due, stays.due * struck.sum(axis=0)])
                for span, counts in zip(spans, struck @ figures, strict=True):
                    self._counts[span] += counts

    def tallies(self) -> Iterator[pd.DataFrame]:
        for span, counts in self._counts.items():
            observed, expected, overlapping = counts[:, None]
            is_told, first = span in self._told, np.maximum([span.start], self._edges[0])
            row = f"{calendar_date(span.start)} to {calendar_date(span.end - 1)}"
            clustering = CORRECTED_STEP * overlapping[0] / max(expected[0], 1e-300) * (1 if is_told else _WORST_OF_MANY)
            yield plain_tally(CRISES, [span.file], [row], first, observed, expected, clustering).assign(
                in_total=is_told
            )

    def _suspects(self) -> Iterator[Crisis]:
        people, first, end = self._history.population.people, int(self._edges[0]), int(self._edges[-1])
        months = month_edges(first, end)
        dead = np.append(0, counted_days([people.death_date[people.resident]], first, end).cumsum())[months - first]
        starts, ends, deaths = months[:-_MONTHS], months[_MONTHS:], dead[_MONTHS:] - dead[:-_MONTHS]
        around = np.pad(deaths.astype(float), 12, constant_values=np.inf)
        usual = np.minimum(np.minimum(around[:-24], around[24:]), deaths)
        excess = (deaths - usual) / np.sqrt(deaths + usual + 1)
        known = list(self._told)
        for _ in range(_MOST_SUSPECTS):
            for crisis in known:
                excess[(starts < crisis.end) & (crisis.start < ends)] = 0
            if excess.max(initial=0) > _SUSPICIOUS:
                start, until = int(starts[excess.argmax()]), int(ends[excess.argmax()])
                files = " + ".join(self._rates[prop].at(start).file for prop in LIFETABLES)
                known = [Crisis(files, 0, start, until, 1, 0, MAX_AGE, None, "", "")]
                yield from known

    def _pieces(self) -> Iterator[tuple[int, int]]:
        """Spans of days over which no table, month or crisis changes."""
        bounds = [day for span in self._spans for day in (span.start, span.end)]
        for first, end in pairwise(np.unique(np.clip([*bounds, *self._edges], self._edges[0], self._edges[-1]))):
            if during(self._spans, first, end):
                yield from pairwise(month_edges(first, end).tolist())

    def _stays(self, first: int, end: int, epochs_end: int) -> Iterator[_Stays]:
        """A day of death counts as a day at risk."""
        people, crises = self._history.population.people, during(self._told, first, end)
        for batch in SomePeople.batches(people):
            here = (batch.entry < end) & (batch.exit >= first)
            for male in (False, True):
                some = SomePeople(people, ids := batch.ids_where(here & (batch.male == male)))
                begin = np.maximum(some.entry, first)
                until = np.minimum(np.minimum(some.death_date, end - 1) + 1, some.leaving)
                parishes = self._history.parish_on(ids, begin) if any(one.places for one in crises) else 0 * begin
                ages = age_on(some.birth_date, begin)
                for age in (ages, ages + 1):
                    from_day, next_birthday = (birthday(some.birth_date, own) for own in (age, age + 1))
                    from_day, to_day = np.maximum(begin, from_day), np.minimum(until, next_birthday)
                    own = np.flatnonzero(from_day < to_day)
                    who = Exposed(from_day[own], np.array(male), np.minimum(age[own], MAX_AGE), parishes[own])
                    last = np.minimum(np.minimum(next_birthday, some.leaving), epochs_end)
                    days = (column[own] for column in (some.birth_date, some.death_date, to_day, last))
                    yield self._judged(who, times_as_likely(crises, who), first, *days)

    def _judged(
        self, who: Exposed, times: Array, day: int, birth: Array, death: Array, end: Array, last: Array
    ) -> _Stays:
        lifetable, births, deaths = (
            self._rates[prop].at(day) if prop in self._rates else None
            for prop in (LIFETABLES[int(who.male)], BIRTH_SEASON, DEATH_SEASON)
        )
        assert lifetable
        chance, month = lifetable.by_age[who.age, 0], calendar_date(day).month - 1
        daily, infants = (
            -np.log1p(-np.minimum(chance, 1 - 1e-12)) / DAYS_PER_YEAR,
            infant_hazard(lifetable, births, deaths),
        )

        def hazard(first: Array, until: Array) -> Array:
            before, after = (infants.by_age.take(own - birth, mode="clip") for own in (first, until))
            return np.where(who.age == 0, after - before, daily * (until - first))

        days = end - who.day
        each_day = hazard(who.day, end) / days * np.where(who.age, weights_of(deaths)[month], infants.by_month[month])
        usual, due = (days * -np.expm1(-each_day * factor) for factor in (1, times))
        spared = np.exp(-hazard((who.day + end + 1) // 2, last))
        return _Stays(who, death < end, usual, due, spared, chance <= _HIGHEST_CHANCE)
