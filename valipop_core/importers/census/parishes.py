"""The twin's parishes: the district's own, set among those that its people came from.

A run is closed, so it needs the parishes around. Kin and namesakes are likelier neighbours in a small parish than in a
large one, so those get about the size of the district's, and no more of them are inhabited than the run has people for.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.spatial import cKDTree

from valipop_core.errors import ValipopError, quoted
from valipop_core.geography.parishes import Parishes
from valipop_core.numerics.arrays import Array

_MOST_IN_THE_DISTRICT = 0.5
"""Of the twin's people."""
_SMALLEST = 0.1
"""Against the district's parishes. A parish that would be smaller leaves its share to the nearest."""
_KILOMETRES_APART = 3
_KILOMETRES_IN_A_DEGREE = 111


def peopled(parishes: Parishes, people: pd.DataFrame, twins_size: int, notes: list[str]) -> Parishes:
    """With a size for each, unless the table gave its own."""
    residents = people["parish"].value_counts()
    if np.ptp(parishes.size) or residents.empty:
        return parishes
    born = people["birthplace"].value_counts()
    parishes = _with_the_district(parishes, residents, born, notes)
    own, sent = (counts.reindex(parishes.names, fill_value=0).to_numpy(float) for counts in (residents, born))
    own *= min(1, _MOST_IN_THE_DISTRICT * twins_size / own.sum())
    typical, around = own @ own / own.sum(), np.flatnonzero(own == 0)
    # The nearer may have sent some by another name, or in another year.
    to_district = cKDTree(parishes.points[own > 0]).query(parishes.points[around])[1]
    weights = sent[around] + 1 / (1 + parishes.kilometres(around, np.flatnonzero(own)[to_district])) ** 2
    if len(around):
        is_kept = _shared_out(twins_size - own.sum(), weights, typical) >= _SMALLEST * typical
        is_kept[weights.argmax()] = True
        nearest = cKDTree(parishes.points[around[is_kept]]).query(parishes.points[around])[1]
        own[around[is_kept]] = _shared_out(
            twins_size - own.sum(), np.bincount(nearest, weights, is_kept.sum()), typical
        )
    return replace(parishes, size=np.ceil(own))


def _shared_out(people: float, weights: Array, most: float) -> Array:
    """In proportion, but none gets over `most`, unless all would."""
    if people >= most * len(weights):
        return np.full(len(weights), people / len(weights))
    scale = brentq(lambda scale: np.minimum(scale * weights, most).sum() - people, 0, 2 * most / weights.min())
    return np.asarray(np.minimum(scale * weights, most))


def _with_the_district(
    parishes: Parishes, residents: "pd.Series[int]", born: "pd.Series[int]", notes: list[str]
) -> Parishes:
    """A parish that the table lacks is put near the one of the district that it has, or else where most were born."""
    lacking = [str(name) for name in residents.index if name not in parishes.names]
    known = [name for name in (*residents.index, *born.index) if name in parishes.names]
    if not known:
        examples = quoted(", ".join(lacking))
        raise ValipopError(f"--places has none of the census's parishes or birthplaces, such as {examples}.")
    if not lacking:
        return parishes
    middle = parishes.names.index(known[0])
    notes.append(f"--places lacks {', '.join(lacking)}, so they are put around {known[0]}. Add their true positions.")
    turns = np.arange(1, len(lacking) + 1)
    away = (
        _KILOMETRES_APART / _KILOMETRES_IN_A_DEGREE * np.sqrt(turns) * np.exp(2.4j * turns)
    )  # As a sunflower's seeds.
    latitude = np.append(parishes.latitude, np.clip(parishes.latitude[middle] + away.real, -90, 90))
    east = parishes.longitude[middle] + away.imag / max(np.cos(np.radians(parishes.latitude[middle])), 0.1)
    longitude = np.append(parishes.longitude, (east + 180) % 360 - 180)
    counties = (*parishes.counties, *[parishes.counties[middle]] * len(lacking))
    return Parishes((*parishes.names, *lacking), counties, latitude, longitude, np.ones(len(latitude)))


def as_a_table(parishes: Parishes) -> pd.DataFrame:
    columns = parishes.names, parishes.latitude.round(5), parishes.longitude.round(5), parishes.size, parishes.counties
    return pd.DataFrame(dict(zip(("name", "latitude", "longitude", "population", "county"), columns, strict=True)))
