"""What an importer makes: the text of an input set's files, by folder, and notes for the user."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from valipop_core.errors import InputError
from valipop_core.importers.spans import Ages, Years, runs_of, table_years
from valipop_core.inputs import properties as props
from valipop_core.inputs.origin import checksum_of
from valipop_core.inputs.properties import Property
from valipop_core.reading.sheets import guarded
from valipop_core.reading.text import read_text

if TYPE_CHECKING:
    import pandas as pd

SEXES = {False: "Female", True: "Male"}
ANY_YEAR = Years(2000, 2000)
"""For a table that gives none. A property's only table serves all years."""

RatesByAge = Mapping[str, Sequence[float]]
Pyramid = Mapping[bool, Mapping[Ages, float]]
"""People by whether they are male, and by age."""


class Credit(NamedTuple):
    """Whose figures these are, for the header of the written files."""

    population: str
    publisher: str
    files: Sequence[Path]

    def lines(self) -> list[tuple[str, str]]:
        source = f"{self.publisher}; from {', '.join(dict.fromkeys(path.name for path in self.files))}"
        fields = {"POPULATION": self.population, "SOURCE": source}
        return [(name, one_line(text)) for name, text in fields.items() if text]


class Dated(NamedTuple):
    """A table before it has its YEAR."""

    credit: Credit
    rows: RatesByAge
    labels: Sequence[str] = ()

    def text(self) -> str:
        labels = [("LABELS", *map(_quoted, self.labels))] if self.labels else []
        return _distribution([*self.credit.lines(), *labels], self.rows)


@dataclass
class Conversion:
    """What an importer has made of its sources, before anything is written."""

    population: str = ""
    files: dict[str, dict[str, str]] = field(default_factory=dict)
    """The text of each file, by folder and name."""
    contents: dict[str, str] = field(default_factory=dict)
    """What each folder holds, in a few words."""
    notes: list[str] = field(default_factory=list)
    odd_on_purpose: tuple[str, ...] = ()
    """Folders whose values need no note for being implausible."""

    def add_tables(self, prop: Property, tables: Mapping[Years, Dated]) -> None:
        self._add(prop.folder, dated_files({span: table.text() for span, table in tables.items()}), tables)
        if len(runs_of(tables)) > 1 and prop.layout.has_ages:
            self.notes.append(f"{prop.folder} has gaps, whose years take the nearest table.")

    def add_table_for_all_years(self, prop: Property, table: Dated) -> None:
        self.files[prop.folder] = {f"{ANY_YEAR}.txt": f"YEAR\t{ANY_YEAR.first + 1}\n{table.text()}"}
        self.contents[prop.folder] = "all years"

    def add_life_tables(self, male: bool, tables: Mapping[Years, Mapping[Ages, float]], credit: Credit) -> None:
        rows = {span: {str(ages): [value] for ages, value in table.items()} for span, table in tables.items()}
        prop = props.MALE_LIFETABLE if male else props.FEMALE_LIFETABLE
        self.add_tables(prop, {span: Dated(credit, rows[span]) for span in rows})

    def add_sex_ratios(self, boys_to_a_girl: Mapping[Years, float], credit: Credit) -> None:
        rows = {
            str(year): [ratio / (1 + ratio)]
            for span, ratio in sorted(boys_to_a_girl.items())
            for year in range(span.first, span.last + 1)
        }
        self._add(props.RATIO_BIRTH.folder, {"all.txt": _distribution(credit.lines(), rows)}, boys_to_a_girl)

    def add_structure(self, pyramids: Mapping[int, Pyramid], credit: Credit) -> None:
        text = io.StringIO()
        text.writelines(f"# {name} {value}\n" for name, value in credit.lines())
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["age_start", "age_end", "sex", "location", "year_start", "year_end", "value"])
        years, location = sorted(pyramids), one_line(credit.population).lstrip("=+-@ ")
        for year, end in zip(years, [*years[1:], years[-1] + 1], strict=True):
            for male, people in pyramids[year].items():
                writer.writerows((*ages, SEXES[male], location, year, end, f"{n:.12g}") for ages, n in _bins(people))
        self.files[props.STRUCTURE.folder] = {"population.csv": text.getvalue()}
        self.contents[props.STRUCTURE.folder] = (
            f"{len(years)} dates, {years[0]} to {years[-1]}" if years[1:] else str(years[0])
        )

    def add_csv(self, prop: Property, name: str, table: "pd.DataFrame", credit: Credit) -> None:
        heading = "".join(f"# {key} {text}\n" for key, text in credit.lines())
        table = table.map(lambda cell: guarded(cell) if isinstance(cell, str) else cell)
        self.files[prop.folder] = {name: heading + table.to_csv(index=False, lineterminator="\n")}

    def _add(self, folder: str, files: dict[str, str], spans: Iterable[Years]) -> None:
        self.files[folder] = files
        self.contents[folder] = ", ".join(map(str, runs_of(spans)))


def dated_files(texts: Mapping[Years, str]) -> dict[str, str]:
    """Each table under its file's name, with the YEAR that makes it serve its own years."""
    return {
        f"{span}{'-end' * (year != years[0])}.txt": f"YEAR\t{year}\nPERIOD\t{span}\n{texts[span]}"
        for span, years in table_years(texts).items()
        for year in years
    }


def fertility_table(rates: Mapping[Ages, Sequence[float]], credit: Credit) -> Dated:
    """From births by age and order, out of all women's years. A single order stands for all.

    An open group's births go to its first age, since its rate is out of the women of that age.
    """
    ages, orders = list(rates), len(next(iter(rates.values())))
    closed = {Ages(group.low, group.low + group.width - 1): values for group, values in rates.items()}
    none = [0.0] * orders
    before = {Ages(0, ages[0].low - 1): none} if ages[0].low else {}
    rows = {**before, **closed, Ages(ages[-1].low + ages[-1].width, None): none}
    labels = [*map(str, range(orders - 1)), f"{orders - 1}+"]
    return Dated(credit, {str(group): values for group, values in rows.items()}, labels)


def _bins(people: Mapping[Ages, float]) -> Iterable[tuple[tuple[int, int], float]]:
    """An open group is as wide as the one before it: nearly all of its people are in its first years."""
    width = 1
    for ages, count in people.items():
        width = width if ages.high is None else ages.width
        yield (ages.low, ages.low + width), count


def _distribution(header: Iterable[Sequence[str]], rows: RatesByAge) -> str:
    data = [[_quoted(label), *(f"{value:.8g}" for value in values)] for label, values in rows.items()]
    checksum = ["CHECKSUM", checksum_of(value for cells in data for value in cells[1:])]
    return "".join("\t".join(cells) + "\n" for cells in (*header, checksum, ["DATA"], *data))


def _quoted(label: str) -> str:
    label = guarded(label)
    return '"' + label.replace('"', '""') + '"' if '"' in label else label


def one_line(text: str) -> str:
    # A file's name may hold bytes that are no text at all.
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.replace('"', "'").split())


def header_field(path: Path, name: str) -> str:
    """The text of a field in the header of a file that an import wrote, or else nothing."""
    try:
        line = re.search(rf"(?m)^{name}\t(.+)", read_text(path, path.name))
    except InputError:
        return ""
    return line[1].strip() if line else ""
