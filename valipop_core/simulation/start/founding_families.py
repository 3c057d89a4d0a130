"""Gives founders and immigrants the parities, partners and marriages that the tables imply for their ages."""

import numpy as np

from valipop_core.inputs.properties import PARTNERING
from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday
from valipop_core.numerics.randomness import luck
from valipop_core.population.columns import MARRIAGE_AGE
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.marriage_squeeze import ENOUGH_SINGLE
from valipop_core.simulation.start.model_cohort import LifeCourses, ModelCohort

_AGE_SHIFTS = (0, 1, -1, 2, -2, 3, -3, 4, -4, 5, -5)
"""Where the men of the age that she looks for are taken, she looks this many years further."""


def found_families(state: State, step: Step, pasts: Array) -> None:
    """Everyone in the state enters as `step` starts, and each woman has a past. Earlier children get no rows."""
    people = state.people
    women = np.flatnonzero(~people["male"])
    ages = (step.start - people["birth"][women]) / DAYS_PER_YEAR
    mothers = pasts["parity"] > 0
    women, ages, pasts = women[mothers], ages[mothers], pasts[mothers]
    last_birth = _day_at(step, people["birth"][women], pasts["last"])
    people["children"][women] = people["children_before_entry"][women] = pasts["parity"]
    people["last_birth"][women], people["next_birth_from"][women] = last_birth, last_birth + step.spacing

    partnered = pasts["family"] > 0
    women, ages, pasts = women[partnered], ages[partnered], pasts[partnered]
    men = _match(state, step, women, ages + pasts["gap"], years_together=ages - pasts["start"])
    _unite(state, step, *(column[men != NOBODY] for column in (men, women, pasts)))


def founders_pasts(state: State, step: Step) -> Array:
    """For each woman, the past of a woman of the model cohort at her age."""
    female = ~state.people["male"]
    keys, ages = state.people["key"][female], (step.start - state.people["birth"][female]) / DAYS_PER_YEAR
    tables = {prop: ledger.table for prop, ledger in step.ledgers.items()}
    cohort = ModelCohort(tables, step.settings.separation_model == "per_birth", step.seed)
    oldest = min(int(ages.max(initial=0)), MAX_AGE - 1)
    return LifeCourses(cohort, oldest).pasts(luck(keys, step.salt("founder's past")), ages)


def _day_at(step: Step, births: Array, ages: Array) -> Array:
    return np.asarray(np.minimum(births + (ages * DAYS_PER_YEAR).astype(np.int64), step.start - 1))


def _match(state: State, step: Step, women: Array, his_ages: Array, years_together: Array) -> Array:
    """For each woman a man of her location and about that age, or NOBODY where such men have run out."""
    people, partnering = state.people, step.ledgers[PARTNERING].table
    first_group = (people["location"].astype(np.int64) + 1) * (MAX_AGE + 1)
    men = np.flatnonzero(people["male"])
    groups = first_group[men] + np.minimum(age_on(people["birth"][men], step.start), MAX_AGE)
    # The founders' order is already random, so the first in a group is as likely as any.
    men, counts = men[np.argsort(groups, kind="stable")], np.bincount(groups, minlength=first_group.max() + MAX_AGE + 1)
    next_man, found = counts.cumsum() - counts, np.full(len(women), NOBODY)
    # Some stay single, for the first years' new mothers.
    ends = counts.cumsum() - (counts * ENOUGH_SINGLE).round().astype(np.int64)
    youngest = partnering.column_low[partnering.values.any(axis=0)].min() + years_together
    for shift in _AGE_SHIFTS:
        ages = his_ages.astype(np.int64) + shift
        asking = np.flatnonzero((found == NOBODY) & (ages >= youngest) & (ages <= MAX_AGE))
        groups = first_group[women[asking]] + ages[asking]
        order = np.argsort(groups, kind="stable")
        asking, groups = asking[order], groups[order]
        places = next_man[groups] + np.arange(len(groups)) - np.searchsorted(groups, groups)
        free = places < ends[groups]
        found[asking[free]] = men[places[free]]
        next_man += np.bincount(groups[free], minlength=len(ends))
    return found


def _unite(state: State, step: Step, men: Array, women: Array, pasts: Array) -> None:
    people = state.people
    born, last_birth = people["birth"][women], people["last_birth"][women]
    of_age = birthday(np.maximum(born, people["birth"][men]), MARRIAGE_AGE)
    wedding = np.maximum(_day_at(step, born, np.nan_to_num(pasts["wedding"])), of_age)
    couples = state.couples.add(
        len(men),
        man=men,
        woman=women,
        start=_day_at(step, born, pasts["start"]),
        wedding=np.where(np.isnan(pasts["wedding"]) | (wedding >= step.start), NEVER, wedding),
        wedding_from=last_birth + 1,
        together_until=last_birth,
        children=pasts["family"],
        children_before_entry=pasts["family"],
    )
    for partners in (men, women):
        people["partnership"][partners] = people["latest"][partners] = couples
        people["single_from"][partners] = NEVER
    people["children"][men] = people["children_before_entry"][men] = pasts["family"]
