"""What each input means: which events, out of what."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from valipop_core.foundation.arrays import NEVER, Array
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates
from valipop_core.validation.fidelity.exposure import epoch_edges, exposure, exposure_to_death
from valipop_core.validation.fidelity.history import History, Maternities
from valipop_core.validation.fidelity.tally import Events, Grid


def tally_all(history: History, rates: Rates, start: int, end: int, per_birth: bool) -> pd.DataFrame:
    """Events observed and due from the day `start` up to the day `end`."""
    edges = epoch_edges(start, end, rates)
    grids = {prop: Grid(schedule, edges) for prop, schedule in rates.items()}

    def tallies() -> Iterator[pd.DataFrame]:
        births = history.maternities
        her_deaths, her_years = _deaths(grids[props.FEMALE_LIFETABLE], history, edges, male=False)
        his_deaths, his_years = _deaths(grids[props.MALE_LIFETABLE], history, edges, male=True)
        yield from (her_deaths, his_deaths)
        yield _ordered_births(grids[props.ORDERED_BIRTH], births, her_years, grids[props.MULTIPLE_BIRTH])
        yield _shares(grids[props.MULTIPLE_BIRTH], Events(births.day, births.mothers_age, 1, births.size))
        yield _boys(grids[props.RATIO_BIRTH], history, start)
        yield _children(grids[props.ADULTEROUS_BIRTH], births, births.fathers_age, True, births.adulterous)
        yield _shares(
            grids[props.PARTNERING], Events(births.day, births.mothers_age, births.new_couple, births.fathers_age)
        )
        yield _children(grids[props.MARRIAGE], births, births.mothers_age, ~births.adulterous, births.after_wedding)
        separation = grids[props.SEPARATION]
        yield (
            _separations_per_birth(separation, births) if per_birth else _yearly_separations(separation, history, edges)
        )
        if props.MIGRATION in grids:
            yield _emigrants(grids[props.MIGRATION], history, her_years + his_years)

    return pd.concat(tallies(), ignore_index=True)


def _deaths(grid: Grid, history: History, edges: Array, male: bool) -> tuple[pd.DataFrame, Array]:
    """Deaths out of those who reach an age. Also gives the years that this sex lived."""
    people = history.population.people
    ids = np.flatnonzero(people.resident & (people.male == male))
    death, chances = people.death_date[ids], grid.rates[..., 0].copy()
    risk = exposure_to_death(
        edges, people.birth_date[ids], people.entry[ids], death, people.emigration_date[ids], chances
    )
    died = grid.count(Events(death[death != NEVER], history.age(ids[death != NEVER], death[death != NEVER])))
    due = np.stack([risk.deaths_due, np.zeros_like(chances)], axis=-1)
    tally = grid.tally(died, risk.entries[..., None], trials=True, due=due)
    # A stretch may be part of a year, so the rate that the report shows is out of whole years at risk.
    whole_years = (risk.deaths_due / np.maximum(chances, 1e-300))[..., None] * (due > 0)
    return tally.assign(exposure=whole_years[(died > 0) | (due > 0)]), risk.years[..., None]


def _ordered_births(grid: Grid, births: Maternities, womens_years: Array, multiples: Grid) -> pd.DataFrame:
    """Children to women of a parity, out of the years lived by all women of that age."""
    sizes = multiples.column_lows()
    clustering = (multiples.rates * sizes**2).sum(axis=2) / (multiples.rates * sizes).sum(axis=2)
    children = grid.count(Events(births.day, births.mothers_age, births.size, births.earlier_children))
    return grid.tally(children, womens_years, trials=False, clustering=clustering[..., None])


def _shares(grid: Grid, events: Events) -> pd.DataFrame:
    counts = grid.count(events)
    return grid.tally(counts, counts.sum(axis=2, keepdims=True), trials=True)


def _boys(grid: Grid, history: History, start: int) -> pd.DataFrame:
    people = history.population.people
    ids = np.flatnonzero(people.born_here & (people.birth_date >= start))
    day, year = people.birth_date[ids], grid.years_into_epoch(people.birth_date[ids])
    return grid.tally(grid.count(Events(day, year, people.male[ids])), grid.count(Events(day, year)), trials=True)


def _children(grid: Grid, births: Maternities, ages: Array, counted: Array | bool, event: Array) -> pd.DataFrame:
    """A share of children, in which twins go together."""
    observed, trials, squares = (
        grid.count(Events(births.day, ages, births.size * counted * weight)) for weight in (event, 1, births.size)
    )
    return grid.tally(observed, trials, trials=True, clustering=squares / np.maximum(trials, 1))


def _separations_per_birth(grid: Grid, births: Maternities) -> pd.DataFrame:
    observed, trials = (
        grid.count(Events(births.day, births.mothers_age, ~births.adulterous & counted, births.couples_children))
        for counted in (births.then_separated, True)
    )
    return grid.tally(observed, trials, trials=True)


def _yearly_separations(grid: Grid, history: History, edges: Array) -> pd.DataFrame:
    """Separations of couples with so many children, out of the years of all couples."""
    population = history.population
    people, couples = population.people, population.partnerships
    woman, parted = couples.female_id, couples.separation_date
    begin = np.maximum(couples.start_date, np.maximum(people.entry[woman], people.entry[couples.male_id]))
    end = np.minimum(population.partnership_end, people.emigration_date[woman])
    ids = np.flatnonzero((parted != NEVER) & (parted >= begin))
    observed = grid.count(Events(parted[ids], history.age(woman[ids], parted[ids]), 1, history.family_sizes[ids]))
    return grid.tally(observed, exposure(edges, people.birth_date[woman], begin, end)[..., None], trials=False)


def _emigrants(grid: Grid, history: History, years: Array) -> pd.DataFrame:
    left = history.population.people.emigration_date
    ids = np.flatnonzero(left != NEVER)
    observed = grid.count(Events(left[ids], history.age(ids, left[ids])))
    return grid.tally(observed, years, trials=False, clustering=history.emigrant_clustering)
