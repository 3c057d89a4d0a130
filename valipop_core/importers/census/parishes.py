"""The twin's parishes: the district's own, set among those that its people came from.

A run is closed, so it needs the parishes around, and they share what the district leaves of its people. The smaller
the parishes, the likelier are neighbours to be kin. So their scale is fitted to how often heads share a surname.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.spatial import cKDTree

from valipop_core.errors import ValipopError, quoted
from valipop_core.geography.parishes import Parishes
from valipop_core.importers.census.lesson import District, Draft, Lesson
from valipop_core.importers.conversion import Conversion
from valipop_core.inputs.moves import USUAL_DISTANCES
from valipop_core.inputs.properties import GEOGRAPHY
from valipop_core.numerics.arrays import Array
from valipop_core.validation.realism.places import MARKS

_USUAL_SHARE = 0.04
"""Of the twin's people, that which a parish of the district has before it is fitted. With fewer and larger parishes,
too many would move back to their birthplace, or marry someone who shares it."""
_SCALES = 0.4, 2
_FITTED_TIMES = 2
"""The moves need the later drafts, with parishes that no longer change."""
_SMALLEST = 0.2
"""Against the district's parishes. A parish that would be smaller leaves its share to the nearest."""
_APART = 0.2
"""The weight of a parish that has no other within the shortest band of moves."""
_KILOMETRES_APART, _KILOMETRES_IN_A_DEGREE = 3, 111


class Surroundings(Lesson):
    subject, needs = "the sizes of parishes", ()

    def __init__(self, district: District) -> None:
        super().__init__(district)
        self.scale = 1.0

    def write(self, conversion: Conversion) -> None:
        parishes = self.district.parishes
        # A table that gives populations is taken at its word.
        if not np.ptp(parishes.size) and self.district.people["parish"].notna().any():
            parishes = replace(parishes, size=self._sizes())
        columns = {"name": parishes.names, "latitude": parishes.latitude, "longitude": parishes.longitude}
        table = pd.DataFrame(columns).round(5).assign(population=parishes.size, county=np.array(parishes.counties))
        conversion.add_csv(GEOGRAPHY, "parishes.csv", table, self.district.credit)
        inhabited = np.count_nonzero(parishes.size)
        conversion.contents[GEOGRAPHY.folder] = f"{len(parishes):,} parishes, of which {inhabited:,} are inhabited"

    def correct(self, draft: Draft) -> None:
        real, made = (MARKS["surnames"].of(people) for people in (self.district.people, draft.census))
        if real and made and draft.number <= _FITTED_TIMES:
            self.scale = float(np.clip(self.scale * (max(made - 1, 0.1) / max(real - 1, 0.1)) ** 0.5, *_SCALES))

    def _sizes(self) -> Array:
        people, parishes, everyone = self.district.people, self.district.parishes, self.district.twins_size
        sizes, sent = (
            people[column].value_counts().reindex(parishes.names, fill_value=0).to_numpy(float, copy=True)
            for column in ("parish", "birthplace")
        )
        sizes = sizes * self.scale * min(1, _USUAL_SHARE * everyone / (sizes @ sizes / sizes.sum()))
        sizes = sizes * min(1, everyone / sizes.sum())
        own, around = np.flatnonzero(sizes), np.flatnonzero(sizes == 0)
        if len(around) and sizes.sum() < (1 - _USUAL_SHARE) * everyone:
            typical, rest = sizes @ sizes / sizes.sum(), everyone - sizes.sum()
            # Near ones count for more than they sent, so that the people around have near neighbours too.
            usual = people["kilometres"][people["kilometres"] > 0].median() if sent[around].any() else _KILOMETRES_APART
            to_district = parishes.kilometres(around, own[_nearest(parishes, own, around)])
            weights = (sent[around] + 1) ** 0.5 / (1 + to_district / usual) ** 2
            # Short moves need parishes that lie close together.
            gaps = parishes.kilometres(around, cKDTree(parishes.points).query(parishes.points[around], [2])[1][:, 0])
            weights *= np.where(gaps < USUAL_DISTANCES.row_low[1], 1, _APART)
            kept = around[(_shared_out(rest, weights, typical) >= _SMALLEST * typical) | (weights == weights.max())]
            sizes[kept] = _shared_out(rest, np.bincount(_nearest(parishes, kept, around), weights, len(kept)), typical)
        return np.ceil(sizes).astype(int)


def _nearest(parishes: Parishes, among: Array, to: Array) -> Array:
    return np.asarray(cKDTree(parishes.points[among]).query(parishes.points[to])[1])


def _shared_out(people: float, weights: Array, most: float) -> Array:
    """In proportion, but none gets over `most`, unless all would."""
    if people >= most * np.count_nonzero(weights):
        return (weights > 0) * people / np.count_nonzero(weights)
    greatest = 2 * most / weights[weights > 0].min()
    scale = brentq(lambda scale: np.minimum(scale * weights, most).sum() - people, 0, greatest)
    return np.asarray(np.minimum(scale * weights, most))


def with_the_district(parishes: Parishes, people: pd.DataFrame, notes: list[str]) -> Parishes:
    """A parish that the table lacks is put near the district's largest that it has, or else where most were born."""
    residents, born = (people[column].value_counts().index for column in ("parish", "birthplace"))
    lacking = [name for name in residents if name not in parishes.names]
    if not lacking or np.ptp(parishes.size):
        return parishes
    if not (known := [name for name in (*residents, *born) if name in parishes.names]):
        examples = quoted(", ".join(lacking))
        raise ValipopError(f"--places has none of the census's parishes or birthplaces, such as {examples}.")
    notes.append(f"--places lacks {', '.join(lacking)}, so they are put around {known[0]}. Add their true positions.")
    middle, turns = parishes.names.index(known[0]), np.arange(1, len(lacking) + 1)
    spiral = _KILOMETRES_APART / _KILOMETRES_IN_A_DEGREE * np.sqrt(turns) * np.exp(2.4j * turns)
    north = np.clip(parishes.latitude[middle] + spiral.real, -90, 90)
    east = parishes.longitude[middle] + spiral.imag / max(np.cos(np.radians(parishes.latitude[middle])), 0.1)
    return Parishes(
        (*parishes.names, *lacking),
        (*parishes.counties, *[parishes.counties[middle]] * len(lacking)),
        np.append(parishes.latitude, north),
        np.append(parishes.longitude, (east + 180) % 360 - 180),
        np.ones(len(parishes) + len(lacking)),
    )
