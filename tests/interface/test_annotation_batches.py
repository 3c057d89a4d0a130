"""Work in batches against the plain way."""

import pyarrow as pa

from tests.support.paths import EXAMPLE
from tests.support.runs import SEED, rates_for, run
from valipop_core.households.addresses import draw_addresses
from valipop_core.households.machinery import birthdays, lives, stays, timeline
from valipop_core.identities import labels, occupations
from valipop_core.identities.causes import draw_causes
from valipop_core.identities.machinery import changes
from valipop_core.identities.names import draw_names
from valipop_core.inputs.geography import read_geography
from valipop_core.numerics.dates import day_number
from valipop_core.numerics.ordering import in_batches


def test_small_batches_give_the_same_annotations(monkeypatch):
    settings, _, population = run(t0_pop_size=1000)
    people, end, geography = population.people, day_number(settings.tE), read_geography(EXAMPLE)
    rates = {group: rates_for(settings, group=group) for group in ("names", "causes", "occupations", "households")}

    def annotations():
        addresses = draw_addresses(population, rates["households"], *geography[:2], 1, end, SEED)[0]
        work = population, addresses, rates["occupations"]
        return [
            draw_names(people, rates["names"], SEED),
            draw_causes(people, rates["causes"], SEED),
            pa.concat_tables(occupations.occupations_in_batches(*work, "resample", end, SEED)),
            pa.concat_tables(occupations.occupations_in_batches(*work, "careers", end, SEED)),
            addresses,
        ]

    whole = annotations()
    for module in (birthdays, changes, lives, labels, occupations, stays, timeline):
        monkeypatch.setattr(module, "in_batches", lambda rows, size=None: in_batches(rows, 777))
    batched = annotations()
    assert batched == whole and batched[-1]["home_id"].num_chunks > 5
