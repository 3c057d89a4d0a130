"""Each title's share by age and sex, counted as a census would count it, against the tables of occupations."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from valipop_core.config.settings import FidelitySettings
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import MALE_OCCUPATION, OCCUPATIONS
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, day_number, year_of
from valipop_core.numerics.long_tables import Columns
from valipop_core.population.columns import People
from valipop_core.population.spells import Spells
from valipop_core.validation.fidelity.tally import OUTSIDE, Tallies

NO_OCCUPATION = "no occupation"
_DAYS_APART = 10 * DAYS_PER_YEAR


def tally_occupations(
    people: People, occupations: Columns, rates: Rates, model: str, settings: FidelitySettings
) -> Tallies:
    """The people of each title and row, on days ten years apart. Each is judged by the file of their last birthday."""
    properties = [prop for prop in OCCUPATIONS if prop in rates and model != "change_tables"]
    spells, counted, cells = Spells(occupations, len(people)), np.zeros(len(people), np.int64), []
    labels = [*map(str, spells["occupation"].labels or ()), ""]
    for day in _days_of_counts(day_number(settings.t0), day_number(settings.tE)):
        here = np.flatnonzero((people.entry <= day) & (people.exit > day))
        counted[here] += 1
        for prop in properties:
            ids = here[people.male[here] == (prop is MALE_OCCUPATION)]
            age = np.minimum(age_on(people.birth_date[ids], day), MAX_AGE)
            held = spells["occupation"].codes[spells.rows(ids, np.full(len(ids), day))]
            for table, served in rates[prop].split(birthday(people.birth_date[ids], age)):
                if len(served):
                    cells.append(
                        _cells(table, age[served], held[served], labels).assign(decade=year_of(day) // 10 * 10)
                    )
    folders = [prop.folder for prop in properties]
    if not cells:
        return Tallies(pd.DataFrame(), folders)
    # Work lasts, so someone who is counted on several days is at worst one draw. A post that changes hands between
    # people of different ages can be counted once more.
    clustering = np.sum(counted**2) / np.sum(counted) + 1
    return Tallies(pd.concat(cells).assign(clustered=lambda own: own["expected"] * clustering), folders)


def _days_of_counts(start: int, end: int) -> Iterator[int]:
    """The middles of equal parts of the run."""
    parts = max(round((end - start) / _DAYS_APART), 1)
    return (start + (end - start) * (2 * part + 1) // (2 * parts) for part in range(parts))


def _cells(table: Table, ages: Array, held: Array, labels: list[str]) -> pd.DataFrame:
    """`held` are places among the labels. A row of zeros means no occupation."""
    titles = list(dict.fromkeys([*table.columns, "", OUTSIDE]))
    places = {title: place for place, title in enumerate(titles)}
    shares = np.pad(table.values, ((0, 0), (0, len(titles) - len(table.columns))))
    shares[~shares.any(axis=1), places[""]] = 1
    column_of = np.array([places.get(label, places[OUTSIDE]) for label in labels])
    cell = table.row_of_age[ages] * len(titles) + column_of[held]
    observed = np.bincount(cell, minlength=shares.size).reshape(shares.shape)
    people = observed.sum(axis=1, keepdims=True) * (shares > 0)
    # Shares always add up, so a total is of those outside each row's likeliest title.
    in_total = np.arange(len(titles)) != shares.argmax(axis=1, keepdims=True)
    sharing = np.maximum((in_total & (shares > 0)).sum(axis=1, keepdims=True), 1)
    figures = {"observed": observed, "expected": shares * people, "exposure": people, "trials": people}
    figures |= {"trials_in_total": people / sharing, "in_total": in_total}
    rows, columns = kept = np.nonzero(observed + people)
    where = {"property": table.prop.folder, "file": table.file, "row": np.array(table.rows, object)[rows]}
    where |= {"row_low": table.row_low[rows], "column": np.array([title or NO_OCCUPATION for title in titles])[columns]}
    return pd.DataFrame(where | {name: values[kept] for name, values in figures.items()})
