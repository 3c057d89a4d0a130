"""What each input means: which events, out of what."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from valipop_core.config.settings import FidelitySettings
from valipop_core.inputs import properties as props
from valipop_core.inputs.crises import crises_in
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.properties import Property
from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import day_number
from valipop_core.population.columns import MARRIAGE_AGE, People
from valipop_core.population.selections import SomePeople
from valipop_core.validation.fidelity.crises import Crises
from valipop_core.validation.fidelity.exposure import Spans, epoch_edges, exposure, exposure_to_death
from valipop_core.validation.fidelity.history import History, ObservedMaternities, counted_age
from valipop_core.validation.fidelity.moves import tally_move_distances, tally_move_rates
from valipop_core.validation.fidelity.seasons import average_by_epoch, tally_season
from valipop_core.validation.fidelity.tally import Events, Grid


def checked_properties(history: History, rates: Rates) -> list[Property]:
    """The time from wedding to birth gives way to the rules and to the marriage table, so it is no promise."""
    unused = () if history.has_moves else (props.MOVE_RATE, props.MOVE_DISTANCE)
    return [prop for prop in rates if prop not in (props.WEDDING_TO_BIRTH, *unused)]


def tally(history: History, rates: Rates, settings: FidelitySettings, properties: Sequence[Property]) -> pd.DataFrame:
    """Events observed and due from t0 to tE."""
    rates = {prop: rates[prop] for prop in checked_properties(history, rates)}
    edges = epoch_edges(day_number(settings.t0), day_number(settings.tE), rates)
    grids = {prop: Grid(rates[prop], edges) for prop in rates if prop not in (props.CRISES, *props.SEASONS)}
    for prop, season in ((props.ORDERED_BIRTH, props.BIRTH_SEASON), (props.CHILDLESS_MARRIAGE, props.WEDDING_SEASON)):
        if prop in grids:
            grids[prop].rates *= average_by_epoch(rates, season, edges)[:, None, None]
    births, told = history.maternities, crises_in(rates, history.local_parishes)
    crises, season_of_deaths = Crises(history, rates, edges, told), average_by_epoch(rates, props.DEATH_SEASON, edges)

    @cache
    def deaths(male: bool) -> tuple[pd.DataFrame, Array]:
        return _deaths(grids[props.LIFETABLES[male]], history, edges, male, season_of_deaths, crises.added[int(male)])

    def everyones_years() -> Array:
        return np.asarray(deaths(False)[1] + deaths(True)[1])

    # With both kinds of migration, each table counts only its own migrants.
    mixed = props.MIGRATION in rates and any(prop in rates for prop in FLOWS)
    per_birth = settings.separation_model == "per_birth"
    definitions: dict[Property, Callable[[Grid], pd.DataFrame]] = {
        props.FEMALE_LIFETABLE: lambda _: deaths(False)[0],
        props.MALE_LIFETABLE: lambda _: deaths(True)[0],
        props.ORDERED_BIRTH: lambda grid: _ordered_births(grid, births, deaths(False)[1], grids[props.MULTIPLE_BIRTH]),
        props.MULTIPLE_BIRTH: lambda grid: _shares(
            grid, (Events(own.day, own.mothers_age, value=own.size) for own in births)
        ),
        props.RATIO_BIRTH: lambda grid: _boys(grid, history, edges[0]),
        props.ADULTEROUS_BIRTH: lambda grid: _children(
            grid, [(Events(own.day, own.fathers_age, own.size), own.adulterous) for own in births]
        ),
        props.PARTNERING: lambda grid: _shares(
            grid, (Events(own.day, own.mothers_age, own.new_couple, own.fathers_age) for own in births)
        ),
        props.MARRIAGE: lambda grid: _within_marriage(grid, births, rates[props.MARRIAGE]),
        props.CHILDLESS_MARRIAGE: lambda grid: _childless_weddings(grid, history, deaths(False)[1]),
        props.SEPARATION: lambda grid: (
            _separations_per_birth(grid, births) if per_birth else _yearly_separations(grid, history, edges)
        ),
        props.MIGRATION: lambda grid: _exchanges(grid, history, everyones_years(), mixed),
        props.FEMALE_EMIGRATION: lambda grid: _emigrants(grid, history, False, deaths(False)[1], mixed),
        props.MALE_EMIGRATION: lambda grid: _emigrants(grid, history, True, deaths(True)[1], mixed),
        props.FEMALE_IMMIGRATION: lambda grid: _immigrants(grid, history, False, everyones_years(), mixed),
        props.MALE_IMMIGRATION: lambda grid: _immigrants(grid, history, True, everyones_years(), mixed),
        props.MOVE_RATE: lambda grid: tally_move_rates(grid, history, everyones_years()),
        props.MOVE_DISTANCE: lambda _: tally_move_distances(rates[props.MOVE_DISTANCE], edges, history),
    }
    tallies = [
        tally_season(prop, history, rates, edges, told) if prop.cycle else definitions[prop](grids[prop])
        for prop in properties
        if prop is not props.CRISES
    ]
    of_deaths = {*props.LIFETABLES, props.CRISES}.intersection(properties)
    return pd.concat([*tallies, *(crises.tallies() if of_deaths else ())], ignore_index=True)


def _deaths(
    grid: Grid, history: History, edges: Array, male: bool, season: Array, in_crises: Array
) -> tuple[pd.DataFrame, Array]:
    """Deaths out of those who reach an age, with those that crises add. Also gives the years that this sex lived."""
    people = history.population.people
    chances = grid.rates[..., 0].copy()
    risk = exposure_to_death(edges, (_spans(batch, male) for batch in SomePeople.batches(people)), chances)
    died = grid.count(_dying(batch, male) for batch in SomePeople.batches(people))
    due = np.stack([np.maximum(risk.deaths_due * season[:, None] + in_crises, 0), np.zeros_like(chances)], axis=-1)
    counted = grid.tally(died, risk.entries[..., None], trials=True, due=due)
    # A stretch may be part of a year, so the rate that the report shows is out of whole years at risk.
    whole_years = (risk.deaths_due / np.maximum(chances, 1e-300))[..., None] * (due > 0)
    return counted.assign(exposure=whole_years[(died > 0) | (due > 0)]), risk.years[..., None]


def _spans(people: People, male: bool) -> Spans:
    ids = np.flatnonzero(people.resident & (people.male == male))
    return Spans(people.birth_date[ids], people.entry[ids], people.death_date[ids], people.leaving[ids])


def _dying(people: People, male: bool) -> Events:
    ids = np.flatnonzero(people.resident & (people.male == male) & (people.death_date != NEVER))
    return Events(people.death_date[ids], counted_age(people.birth_date[ids], people.death_date[ids]))


def _ordered_births(
    grid: Grid, births: list[ObservedMaternities], womens_years: Array, multiples: Grid
) -> pd.DataFrame:
    """Children to women of a parity, out of the years lived by all women of that age."""
    sizes = multiples.column_lows()
    clustering = (multiples.rates * sizes**2).sum(axis=2) / (multiples.rates * sizes).sum(axis=2)
    children = grid.count(Events(own.day, own.mothers_age, own.size, own.earlier_children) for own in births)
    return grid.tally(children, womens_years, trials=False, clustering=clustering[..., None])


def _shares(grid: Grid, events: Iterable[Events]) -> pd.DataFrame:
    counts = grid.count(events)
    return grid.tally(counts, counts.sum(axis=2, keepdims=True), trials=True)


def _boys(grid: Grid, history: History, start: int) -> pd.DataFrame:
    boys, children = np.zeros((2, *grid.shape))
    for people in SomePeople.batches(history.population.people):
        ids = np.flatnonzero(people.born_here & (people.birth_date >= start))
        day = people.birth_date[ids]
        year = grid.years_into_epoch(day)
        boys += grid.count([Events(day, year, people.male[ids])])
        children += grid.count([Events(day, year)])
    return grid.tally(boys, children, trials=True)


def _children(grid: Grid, batches: list[tuple[Events, Array]]) -> pd.DataFrame:
    """A share of children, in which twins go together. Each batch has maternities' children, and which are events."""
    trials = grid.count(born for born, _ in batches)
    observed = grid.count(replace(born, count=born.count * event) for born, event in batches)
    squares = grid.count(replace(born, count=np.square(born.count, dtype=float)) for born, _ in batches)
    return grid.tally(observed, trials, trials=True, clustering=squares / np.maximum(trials, 1))


def _within_marriage(grid: Grid, births: list[ObservedMaternities], schedule: Schedule) -> pd.DataFrame:
    """The table says nothing of a mother who is younger than both its first row and the age of marriage."""
    youngest = np.minimum([table.row_low[0] for table in schedule.tables], MARRIAGE_AGE)
    batches = []
    for own in births:
        counted = ~own.adulterous & (own.mothers_age >= youngest[schedule.index_at(own.day)])
        batches.append((Events(own.day, own.mothers_age, own.size * counted), own.after_wedding))
    return _children(grid, batches)


def _childless_weddings(grid: Grid, history: History, womens_years: Array) -> pd.DataFrame:
    """Weddings in the country that will have no child, out of the years lived by all women of that age."""
    population = history.population
    couples, brides = population.partnerships, population.partnerships.female_id
    here = couples.marriage_date >= population.people.entry[brides]
    ids = np.flatnonzero(~population.has_children & ~couples.child_to_come & here)
    days = couples.marriage_date[ids]
    return grid.tally(grid.count([Events(days, history.age(brides[ids], days))]), womens_years, trials=False)


def _separations_per_birth(grid: Grid, births: list[ObservedMaternities]) -> pd.DataFrame:
    observed, trials = (
        grid.count(
            Events(own.day, own.mothers_age, ~own.adulterous & (own.then_separated | any_outcome), own.couples_children)
            for own in births
        )
        for any_outcome in (False, True)
    )
    return grid.tally(observed, trials, trials=True)


def _yearly_separations(grid: Grid, history: History, edges: Array) -> pd.DataFrame:
    """Separations of couples with so many children, out of the years of all couples with children."""
    population = history.population
    people, couples = population.people, population.partnerships
    woman, parted = couples.female_id, population.own_separation
    begin = np.maximum(couples.start_date, np.maximum(people.entry[woman], people.entry[couples.male_id]))
    end = np.minimum(population.partnership_end, np.minimum(people.leaving[woman], people.leaving[couples.male_id]))
    end = np.where(population.has_children, end, begin)
    ids = np.flatnonzero((parted != NEVER) & (parted >= begin))
    observed = grid.count([Events(parted[ids], history.age(woman[ids], parted[ids]), value=history.family_sizes[ids])])
    return grid.tally(observed, exposure(edges, people.birth_date[woman], begin, end)[..., None], trials=False)


def _emigrants(grid: Grid, history: History, male: bool, years: Array, mixed: bool) -> pd.DataFrame:
    """Leavers out of the years lived at their age."""
    left = history.population.people.emigration_date
    return grid.tally_rows(_movers(grid, history, male, left, history.exchanged[0] if mixed else []), years)


def _immigrants(grid: Grid, history: History, male: bool, years: Array, mixed: bool) -> pd.DataFrame:
    """Arrivals out of the years lived by everyone."""
    came = history.population.people.immigration_date
    observed = _movers(grid, history, male, came, history.exchanged[1] if mixed else [])
    return grid.tally_rows(observed, years.sum(axis=1, keepdims=True) * grid.first_ages())


def _movers(grid: Grid, history: History, male: bool, days: Array, others: Array | list[int]) -> Array:
    moved = (days != NEVER) & (history.population.people.male == male)
    moved[others] = False
    return grid.count([Events(days[moved], history.age(np.flatnonzero(moved), days[moved]))])


def _exchanges(grid: Grid, history: History, years: Array, mixed: bool) -> pd.DataFrame:
    """Emigrants who are replaced, out of the years lived at their age."""
    left = history.population.people.emigration_date
    ids = history.exchanged[0] if mixed else np.flatnonzero(left != NEVER)
    observed = grid.count([Events(left[ids], history.age(ids, left[ids]))])
    return grid.tally(observed, years, trials=False, clustering=history.emigrant_clustering)
