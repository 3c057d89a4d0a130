"""Hypothesis strategies for tables, and the settings that keep generated tests seeded and quick."""

import os
from dataclasses import dataclass, field
from itertools import pairwise
from unicodedata import normalize

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import Layout

_FUZZING = int(os.environ.get("VALIPOP_FUZZ", 0))


def examples(count, **options):
    """VALIPOP_FUZZ=100 tries a hundred times as many, and new ones each time."""
    return settings(
        max_examples=count * (_FUZZING or 1),
        derandomize=not _FUZZING,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
        **options,
    )


@dataclass
class Drawn:
    prop: props.Property = field(repr=False)
    year: int
    rows: list
    columns: list
    values: list

    def cells(self):
        labels = [["LABELS", *self.columns]] if self.prop.layout.has_labels else []
        data = [[row, *map(repr, values)] for row, values in zip(self.rows, self.values, strict=True)]
        return [["YEAR", str(self.year)], *labels, ["DATA"], *data]

    def write(self, input_dir):
        (input_dir / self.prop.folder).mkdir(parents=True, exist_ok=True)
        text = "".join("\t".join(row) + "\n" for row in self.cells())
        (input_dir / self.prop.folder / f"{self.year}.txt").write_text(text, "utf-8")


@st.composite
def ranges(draw, first, last, open_ended=None):
    edges = [first, *sorted(draw(st.sets(st.integers(first + 1, last), max_size=4))), last + 1]
    texts = [str(low) if high == low + 1 else f"{low}-{high - 1}" for low, high in pairwise(edges)]
    is_open = draw(st.booleans()) if open_ended is None else open_ended
    return [*texts[:-1], f"{edges[-2]}+"] if is_open else texts


_CHARACTERS = st.characters(categories=("L", "N", "P", "S")) | st.sampled_from(" ,;\"'=#.")
names = st.lists(
    st.text(_CHARACTERS, min_size=1, max_size=8)
    .map(lambda name: normalize("NFC", name).strip())
    .filter(lambda name: name and not name.lstrip('"').startswith("#")),
    min_size=1,
    max_size=5,
    unique=True,
).map(sorted)


@st.composite
def tables(draw, prop, rows=None, columns=None, cell=None):
    """Any valid table of a property, unless its rows, columns or cells are narrowed."""
    if rows is None and prop.layout is Layout.BY_YEAR:
        rows = st.sets(st.integers(1000, 2100), min_size=1, max_size=4).map(lambda years: sorted(map(str, years)))
    elif rows is None and prop.cycle:
        rows = st.integers(2, prop.cycle - 1).map(lambda last: [f"1-{last}", f"{last + 1}+"])
    elif rows is None:
        rows = (
            ranges(0 if prop in props.LIFETABLES else draw(st.integers(0, 20)), 110) if prop.layout.has_ages else names
        )
    if columns is None and prop.layout is Layout.BY_AGE_AND_RANGE:
        columns = ranges(15, 80) if prop.first_column is None else ranges(prop.first_column, 5)
    elif columns is None and prop.labels:
        columns = st.sets(st.sampled_from(prop.labels), min_size=1).map(sorted)
    elif columns is None:
        columns = names if prop.layout.has_labels else st.just([""])
    rows, columns, cell = draw(rows), draw(columns), st.floats(0, 1) if cell is None else cell
    values = [[draw(cell) for _ in columns] for _ in rows]
    return Drawn(prop, draw(st.integers(1700, 2100)), rows, columns, values)
