"""Household tables made in memory, and the stays that they lead to."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from tests.support.families import day
from tests.support.runs import SEED, run
from tests.support.streets import island_with_streets
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.households.addresses import draw_addresses
from valipop_core.inputs.geography import STREETS, Geography
from valipop_core.inputs.periods import Schedule
from valipop_core.inputs.properties import FEMALE_HOUSEHOLD, MALE_HOUSEHOLD
from valipop_core.inputs.tables import OPEN_END, Table

ISLAND = island_with_streets()
NOWHERE = Geography(STREETS.empty_table(), NO_PARISHES, [])


def everyone_lives(from_age=18, **shares):
    """One row for both sexes and all years."""

    def table(prop):
        none, row = np.zeros(len(shares), int), ([f"{from_age}+"], np.array([from_age]), np.array([OPEN_END]))
        return Table(prop, "made.txt", 1900, *row, list(shares), none, none, np.array([list(shares.values())]))

    return {prop: Schedule(np.zeros(1, int), [table(prop)]) for prop in (FEMALE_HOUSEHOLD, MALE_HOUSEHOLD)}


def anywhere(**changes):
    """The example's people, to be housed as without local lives."""
    return replace(run(**changes)[2], residences=None)


def with_columns(geography, **columns):
    return geography._replace(streets=pa.Table.from_pandas(geography.streets.to_pandas().assign(**columns), STREETS))


def stays_of(population, rates, geography=NOWHERE, factor=1):
    """With their streets. Each lasts from the day `begin` until the day `end`, on which the person moves or exits."""
    stays, streets = draw_addresses(population, rates, *geography[:2], factor, day("1980-01-01"), SEED)
    stays = stays.to_pandas(date_as_object=False)
    stays["begin"] = stays["from_date"].to_numpy("datetime64[D]").astype(int)
    following = stays.groupby("person_id")["begin"].shift(-1)
    stays["end"] = following.fillna(pd.Series(population.people.exit[stays["person_id"]])).astype(int)
    return stays.join(streets.to_pandas(), on="street_id")


def on(stays, night):
    return stays[(stays["begin"] <= night) & (night < stays["end"])]


def households(stays, date):
    """Each with its head first."""
    here = on(stays, day(date))
    here = here.assign(others=here["position"] != "head").sort_values(["others", "person_id"])
    return sorted(list(group) for _, group in here.groupby("home_id")["person_id"])


def assert_no_address_is_shared(stays):
    address = ["road", "suburb", "town", "house_number"]
    homes = stays.groupby([*address, "home_id"], dropna=False).agg({"begin": "min", "end": "max"})
    homes = homes.reset_index().sort_values("begin")
    previous_end = homes.groupby(address, dropna=False)["end"].shift()
    assert previous_end.notna().sum() > 100 and not (previous_end >= homes["begin"]).any()
    assert homes["home_id"].is_unique


def assert_one_head_in_every_home(stays):
    is_head = stays["position"] == "head"
    moves = pd.concat(
        pd.DataFrame({"home": stays["home_id"], "day": stays[side], "members": sign, "heads": sign * is_head})
        for side, sign in (("begin", 1), ("end", -1))
    )
    counts = moves.groupby(["home", "day"]).sum().groupby("home").cumsum()
    assert (counts["heads"] == (counts["members"] > 0)).all()
