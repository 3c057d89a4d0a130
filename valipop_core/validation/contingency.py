"""The five contingency tables, with the Java program's names and columns."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from valipop_core.config.settings import TableSettings
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.untracking import among_tracked
from valipop_core.numerics.arrays import Array
from valipop_core.population.columns import Population
from valipop_core.validation.counts import MOST_CHILDREN, MOST_IN_A_YEAR, Counts, Frame
from valipop_core.validation.observed import count_population
from valipop_core.validation.projection import project

_HEADINGS = {
    "death": ("Source", "YOB", "Sex", "Age", "Died", "Date", "freq"),
    "ob": ("Source", "YOB", "Age", "NPCIAP", "CIY", "Date", "freq"),
    "mb": ("Source", "YOB", "Age", "NCIY", "Date", "freq"),
    "part": ("Source", "YOB", "Age", "NPA", "Date", "freq"),
    "sep": ("Source", "YOB", "CIY", "NCIP", "Separated", "Date", "freq"),
}
_TRUTH = ("false", "true")
_CHILDREN = (*map(str, range(MOST_CHILDREN)), f"{MOST_CHILDREN}+")
_Labelled = tuple[Array, dict[str, Sequence[str]]]
"""Counts by year and age, and the column and labels of each further axis."""


def contingency_tables(
    population: Population, rates: Rates, settings: TableSettings, parishes: Parishes = NO_PARISHES
) -> dict[str, pa.Table]:
    """By name, each table of the people counted (SIM) and of those whom the inputs lead one to expect (STAT)."""
    rates = among_tracked(rates, settings.untracking_age)
    frame = Frame.of(settings, rates, population.people)
    observed = _labelled(count_population(population, rates, frame), frame)
    expected = _labelled(project(population, rates, frame, parishes), frame)
    sources = ("SIM", observed, 0), ("STAT", expected, settings.ct_tree_precision)
    return {
        name: pa.concat_tables(
            pa.table(_columns(source, tables[name], frame, least)).select(headings) for source, tables, least in sources
        )
        for name, headings in _HEADINGS.items()
    }


def _labelled(counts: Counts, frame: Frame) -> dict[str, _Labelled]:
    gave_birth = np.stack([counts.births[..., 0], counts.births[..., 1:].sum(axis=-1)], axis=-1)
    return {
        "death": (counts.deaths, {"Sex": ("F", "M"), "Died": _TRUTH}),
        "ob": (gave_birth, {"NPCIAP": _CHILDREN, "CIY": _TRUTH}),
        "mb": (counts.births.sum(axis=2), {"NCIY": [str(n) for n in range(MOST_IN_A_YEAR + 1)]}),
        "part": (counts.partners, {"NPA": (*frame.bands, "na")}),
        "sep": (counts.separations, {"CIY": _TRUTH, "NCIP": _CHILDREN, "Separated": ("NA", "NO", "YES")}),
    }


def _columns(source: str, table: _Labelled, frame: Frame, least: float) -> dict[str, pa.Array]:
    counts, labels = table
    kept = (counts > 0) & (counts >= least)
    row, age, *others = np.nonzero(kept)
    year = frame.years.start + row
    numbers = {"YOB": year - age, "Age": age, "Date": year, "freq": counts[kept]}
    words = zip([*labels.items(), ("Source", [source])], [*others, np.zeros_like(row)], strict=True)
    return {name: pa.array(values) for name, values in numbers.items()} | {
        name: pa.DictionaryArray.from_arrays(index, pa.array(texts)) for (name, texts), index in words
    }
