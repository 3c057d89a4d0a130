"""Sums the chances of `processes/mortality.py` over everyone, and lists the few whose draw could kill them."""

from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.kernels import kernel
from valipop_core.simulation.machinery.correction import Ledger
from valipop_core.simulation.machinery.modifying import Usual, Weighing
from valipop_core.simulation.machinery.roster import of_age, spell_of
from valipop_core.simulation.machinery.sampling import ONE_EACH, Shortlist, flag_lucky, reach
from valipop_core.simulation.processes.mortality import Mortality, chance_of_dying, greatest_chances, weight_of_days


class AtRisk(NamedTuple):
    """People of one sex, with columns as in the roster."""

    id: Array
    key: Array
    birth: Array
    birthday: Array
    entry: Array
    exit: Array
    at_least: Array


class Risks(NamedTuple):
    """Some of those at risk, in one half of a step."""

    position: Array
    age: Array
    begin: Array
    end: Array
    cell: Array
    chance: Array


def choose_dying(
    ledger: Ledger, mortality: Mortality, group: AtRisk, half: int, weighing: Weighing, salt: np.uint64
) -> Risks:
    """As if `ledger.choose` were given everyone's chance, times the modifiers' weights. The caller records them."""
    due = totals = _due(group, half, mortality)
    heaviest = greatest_chances(mortality)
    if len(concerned := np.flatnonzero(weighing.concerned)):
        risks, weights = _weighted(group, half, mortality, weighing, concerned)
        totals = due + ledger.tally(risks.cell, weights - risks.chance)
        chances = weights if weighing.on_top is weighing else _modified(group, mortality, weighing.on_top, risks)
        due = due + ledger.tally(risks.cell, chances - risks.chance)
        np.maximum.at(heaviest, risks.cell, weights)
    aim = ledger.aim(due)
    flags = _in_danger(group, half, mortality.row_of_age, totals, heaviest, aim, ledger.binomial, salt)
    risks, weights = _weighted(group, half, mortality, weighing, np.flatnonzero(flags))
    shortlist = Shortlist(risks.cell, weights, group.key[risks.position], ONE_EACH, totals)
    chosen = ledger.choose_from(shortlist, aim, salt)
    return Risks(*(column[chosen] for column in risks._replace(chance=weights)))


def _weighted(group: AtRisk, half: int, mortality: Mortality, weighing: Weighing, who: Array) -> tuple[Risks, Array]:
    risks = Risks(who, *_risks(group, half, mortality, who))
    return risks, _modified(group, mortality, weighing, risks)


def _modified(group: AtRisk, mortality: Mortality, weighing: Weighing, risks: Risks) -> Array:
    """Weights multiply the hazard, so no chance passes 1."""
    if not weighing.concerned[risks.position].any():
        return risks.chance
    times = weighing.times(risks.position, risks.begin, risks.end, usual_weights(group, mortality))
    return np.asarray(1 - (1 - risks.chance) ** times)


def usual_weights(group: AtRisk, mortality: Mortality) -> Usual:
    def usual(who: Array, first: Array, end: Array) -> Array:
        births, first, end = (days.astype(np.int32) for days in (group.birth[who], first, end))
        return weight_of_days(mortality, age_on(births, first), births, first, end)

    return usual


@kernel
def _due(group: AtRisk, half: int, mortality: Mortality) -> Array:
    due = np.zeros(len(mortality.chance_by_days))
    for age in range(MAX_AGE, -1, -1):
        cell, total = mortality.row_of_age[min(age + half, MAX_AGE)], 0.0
        for i in of_age(group.at_least, age):
            begin, end = spell_of(group, i, half)
            total += chance_of_dying(mortality, age + half, cell, group.birth[i], begin, end)
        due[cell] += total
    return due


@kernel
def _in_danger(
    group: AtRisk, half: int, cell_of_age: Array,
    totals: Array, heaviest: Array, aim: Array, binomial: bool, salt: np.uint64,
) -> Array:  # fmt: skip
    """Whether each one's draw is so low that the heaviest weight of their cell could kill them. Few are."""
    flags = np.empty(len(group.key), np.bool_)
    for age in range(MAX_AGE + 1):
        cell, first, end = cell_of_age[min(age + half, MAX_AGE)], group.at_least[age + 1], group.at_least[age]
        share = heaviest[cell] * reach(aim[cell], totals[cell], heaviest[cell], binomial)
        flag_lucky(flags[first:end], group.key[first:end], salt, share)
    return flags


@kernel
def _risks(group: AtRisk, half: int, mortality: Mortality, who: Array) -> tuple[Array, ...]:
    """All but the first column of `Risks`."""
    ages, cells, age = np.empty(len(who), np.int64), np.empty(len(who), np.int64), MAX_AGE
    begin, end, chances = np.empty(len(who), np.int32), np.empty(len(who), np.int32), np.zeros(len(who))
    for j in range(len(who)):
        while who[j] >= group.at_least[age]:
            age -= 1
        i, ages[j] = np.uint64(who[j]), min(age + half, MAX_AGE)
        cells[j], (begin[j], end[j]) = mortality.row_of_age[ages[j]], spell_of(group, i, half)
        chances[j] = chance_of_dying(mortality, ages[j], cells[j], group.birth[i], begin[j], end[j])
    return ages, begin, end, cells, chances
