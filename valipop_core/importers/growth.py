"""How far an input set's population will grow, by a projection of its tables."""

from datetime import date
from pathlib import Path

import numpy as np

from valipop_core.errors import InputError
from valipop_core.importers.projection import AGES, Flows, Vital, a_year_on, hazards
from valipop_core.importers.spans import Years
from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import EMIGRATION, IMMIGRATION, arrivals_by_age
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import Rates, rates_between
from valipop_core.inputs.properties import Property
from valipop_core.inputs.structure_files import read_cells
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import new_year


def projected_growth(input_dir: Path, years: Years) -> Array:
    """The people as each year starts and as the last ends, as multiples of those in the first year's structure."""
    parsed = parse(input_dir, [*props.LIFETABLES, props.ORDERED_BIRTH, props.RATIO_BIRTH, *EMIGRATION, *IMMIGRATION])
    if parsed.faults:
        raise InputError(parsed.faults)
    rates = rates_between(parsed.tables, date(years.first, 1, 1), date(years.last + 1, 1, 1), 12)
    people = _structure(input_dir, years.first)
    totals = [people.sum()]
    for year in range(years.first, years.last + 1):
        people = a_year_on(people, *_rates_of(year, rates))
        totals.append(people.sum())
    return np.array(totals) / float(totals[0] or 1)


def _structure(input_dir: Path, year: int) -> Array:
    people, cells = np.zeros((2, len(AGES))), read_cells(props.STRUCTURE, input_dir)
    for cell in [] if cells is None else cells[cells["year_start"] == year].to_dict("records"):
        inside = np.maximum(np.minimum(AGES + 1, cell["age_end"]) - np.maximum(AGES, cell["age_start"]), 0)
        people[int(cell["sex"] == "M")] += cell["value"] * inside / (cell["age_end"] - cell["age_start"])
    return people


def _rates_of(year: int, rates: Rates) -> tuple[Vital, Flows]:
    def by_age(prop: Property) -> Array:
        if prop not in rates:
            return np.zeros(len(AGES))
        table = rates[prop].at(new_year(year))
        return np.asarray(arrivals_by_age(table) if prop in IMMIGRATION else table.by_age.sum(axis=1))[AGES]

    ratio = rates[props.RATIO_BIRTH].at(new_year(year))
    deaths, *flows = (np.array(list(map(by_age, sexes))) for sexes in (props.LIFETABLES, EMIGRATION, IMMIGRATION))
    boys = ratio.values[ratio.row_of_year(np.array(year)), 0]
    return Vital(hazards(deaths), by_age(props.ORDERED_BIRTH), boys), Flows(*flows)
