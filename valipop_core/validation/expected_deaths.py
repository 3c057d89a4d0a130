"""The chances of dying that the projection takes from the life tables and the crises."""

import numpy as np

from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.crises import Crisis, Exposed, crises_in, during, times_as_likely
from valipop_core.inputs.infancy import dead_by_day
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import DEATH_SEASON, MALE_LIFETABLE
from valipop_core.inputs.seasons import weights_on
from valipop_core.inputs.tables import AGES, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import new_year
from valipop_core.population.batches import present_on
from valipop_core.population.columns import Population


class ExpectedDeaths:
    """No input says where people are in a given year, so the parishes' shares are taken from the population."""

    def __init__(self, rates: Rates, parishes: Parishes, population: Population) -> None:
        self._rates, self._crises, self._population = rates, crises_in(rates, parishes), population

    def chances(self, lifetable: Table, year: int, after_birthday: bool) -> Array:
        """In one half of each year of age. Most infants who die do so in the year of their birth."""
        chances, first_year = 1 - (1 - lifetable.by_age[:, 0]) ** 0.5, float(lifetable.by_age[0, 0])
        in_year_of_birth = dead_by_day(first_year)[1:].mean()
        chances[0] = in_year_of_birth if after_birthday else (first_year - in_year_of_birth) / (1 - in_year_of_birth)
        days = np.arange(new_year(year), new_year(year + 1))
        if not (crises := during(self._crises, days[0], days[-1] + 1)):
            return np.asarray(chances)
        weights = _share_in_half(len(days), first_year, after_birthday) * weights_on(days, self._rates, DEATH_SEASON)
        weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)
        male, dying = np.array(lifetable.prop is MALE_LIFETABLE), np.zeros(len(AGES))
        for parish, share in zip(*self._kinds_of_parish(crises, days[0]), strict=True):
            times = (weights * times_as_likely(crises, Exposed(days, male, AGES[:, None], parish))).sum(axis=1)
            dying += share * (1 - (1 - chances) ** times)
        return dying

    def _kinds_of_parish(self, crises: list[Crisis], day: int) -> tuple[Array, Array]:
        """One parish for all that the same crises strike, and their share of the people."""
        if not (local := [crisis.parishes for crisis in crises if crisis.parishes is not None]):
            return np.zeros(1, int), np.ones(1)
        _, parishes, kinds = np.unique(np.array(local).T, axis=0, return_index=True, return_inverse=True)
        people, residences = self._population.people, self._population.residences
        assert residences
        here = np.flatnonzero(present_on(people, day))
        where = residences.parish_on(len(people), here, np.full(len(here), day))
        return parishes, np.bincount(kinds.ravel()[where], minlength=len(parishes)) / max(len(here), 1)


def _share_in_half(days: int, infants_dying: float, after_birthday: bool) -> Array:
    """By age and day of the year, the share of deaths that come after that year's birthday, or before it."""
    after = np.tile((np.arange(days) + 0.5) / days, (len(AGES), 1))
    after[0] = dead_by_day(infants_dying)[1 : days + 1] / max(infants_dying, 1e-300)
    return after if after_birthday else 1 - after
