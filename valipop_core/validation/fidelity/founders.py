"""The founders against the structure from which they were drawn."""

import numpy as np
import pandas as pd

from valipop_core.inputs.properties import STRUCTURE
from valipop_core.inputs.structure import Structure
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.population.columns import People, follow
from valipop_core.validation.fidelity.tally import OUTSIDE

_DAYS_IN_A_GROUP = 2**24


def tally_founders(people: People, structure: Structure) -> pd.DataFrame:
    """A row for each cell, and one for any founders who fit none. A column is a sex, and a location if any."""
    count = int(people.from_structure.sum())
    observed = np.bincount(_cells(people, structure), minlength=len(structure.share) + 1).astype(float)
    expected = np.append(count * structure.share, 0)
    places = ["", *(f", {name}" for name in structure.locations)]
    bins = zip(structure.age_start.tolist(), structure.age_end.tolist(), strict=True)
    groups = zip(structure.male.tolist(), structure.location.tolist(), strict=True)
    ages = np.append(structure.age_start, 0).astype(int)
    cells = pd.DataFrame(
        {
            "property": STRUCTURE.folder,
            "file": structure.file,
            "row": [*(f"{low:g} to under {high:g}" for low, high in bins), OUTSIDE],
            "column": [*("FM"[male] + places[location + 1] for male, location in groups), ""],
            "decade": structure.start.year // 10 * 10,
            "in_total": True,
            "observed": observed,
            "exposure": float(count),
            "trials": float(count),
        }
        | dict.fromkeys(("row_low", "age"), ages)
        | dict.fromkeys(("expected", "clustered"), expected)
        # The total is the head count, which owes nothing to chance.
        | {"trials_in_total": observed}
    )
    return cells[(observed > 0) | (expected > 0)]


def _cells(people: People, structure: Structure) -> Array:
    """Each founder's cell, or one past the last. Locations go by name, since the structure may be another run's."""
    ids, known = np.flatnonzero(people.from_structure), {name: i for i, name in enumerate(structure.locations)}
    codes = np.array([known.get(name, len(known)) for name in people.locations], np.int64)
    location = follow(codes, people.location[ids]) if known else np.full(len(ids), NOBODY)

    def position(location: Array, male: Array, born: Array) -> Array:
        return np.asarray((2 * location.astype(np.int64) + male) * _DAYS_IN_A_GROUP - born)

    first, end = (
        position(structure.location, structure.male, structure.latest_birth(ages))
        for ages in (structure.age_start, structure.age_end)
    )
    own = position(location, people.male[ids], people.birth_date[ids])
    cells = np.searchsorted(first, own, side="right") - 1
    return np.where((cells >= 0) & (own < end[cells]), cells, len(first))
