"""Surnames that are dealt among parishes. Everyone is a founder, so descent adds no clustering of its own."""

import numpy as np
import pandas as pd
import pytest

from tests.support.families import Family, day
from tests.support.places import along_a_meridian
from tests.support.runs import SEED, rates_for, settings_for
from valipop_core.identities.local_surnames import Homelands
from valipop_core.identities.names import draw_names
from valipop_core.inputs.properties import MIGRANT_SURNAME, SURNAME

PARISHES, EACH = 40, 150


@pytest.fixture(scope="module")
def people():
    """With their surnames as drawn and as dealt. All start in one parish and move before t0. A fifth are immigrants."""
    family, order = Family(), np.random.default_rng(SEED).permutation(PARISHES)
    for number in range(PARISHES * EACH):
        came = "1810-01-01" if number // PARISHES % 5 == 0 else None
        family.lives_in(0, came or "1800-01-01", family.person("M", "1800-01-01", came=came))
        family.lives_in(number % PARISHES, "1830-01-01", number)
    family.couple(0, 0, "1900-01-01")
    population, given = family.population(), rates_for(settings_for(), group="names")
    rates = {prop: given[prop] for prop in (SURNAME, MIGRANT_SURNAME)}
    places = Homelands(population.residences, along_a_meridian(*(5 * order)), day("1860-01-01"))
    drawn, dealt = (draw_names(population.people, rates, SEED, places=own)["surname"] for own in (None, places))
    where = {"place": np.tile(order, EACH), "immigrant": population.people.immigrant}
    return pd.DataFrame(where | {"drawn": drawn.to_pylist(), "dealt": dealt.to_pylist()})


def test_each_tables_counts_stay_as_drawn(people):
    for _, own in people.groupby("immigrant"):
        assert sorted(own["dealt"]) == sorted(own["drawn"])


def test_a_parish_has_its_own_surnames_and_near_parishes_are_alike(people):
    bearers = pd.crosstab(people["place"], people["dealt"]).to_numpy()
    shared = (bearers @ bearers.T - EACH * np.eye(PARISHES)) / (EACH * (EACH - np.eye(PARISHES)))
    apart = np.abs(np.subtract.outer(np.arange(PARISHES), np.arange(PARISHES)))
    own, next_door, far = (shared[pairs].mean() for pairs in (apart == 0, apart == 1, apart > 10))
    assert own / shared[apart > 0].mean() > 1.7, "the least of three real districts"
    # Undealt, the count of pairs of namesakes next door would vary by its square root.
    chance = 4 / np.sqrt(far * (PARISHES - 1) * EACH**2)
    assert own > next_door * (1 + chance) and next_door > far * (1 + chance)
