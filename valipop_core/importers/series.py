"""Tables that come a year at a time: which years each is for, and how they add up to a series."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from valipop_core.errors import InputError, ValipopError
from valipop_core.importers.conversion import ANY_YEAR, Conversion, Dated, dated_files, header_field, one_line
from valipop_core.importers.labels import years_named
from valipop_core.importers.request import SourceSheet
from valipop_core.importers.spans import Years, runs_of, years_in
from valipop_core.inputs.properties import PROPERTIES, Property, files_of
from valipop_core.reading.text import read_text

_ABOUT_THE_EDITION = re.compile(
    r"(?i)publish|publication|updated|release|revis|extract|export|download|created|generated|retrieved|source"
    r"|copyright|\xa9|[0-9]{4}-[0-9]{2}-[0-9]{2}"
)
_DATED_FILE = re.compile(r"(?s)YEAR\t[0-9]+\nPERIOD\t([0-9-]+)\n(.*)")


class Found(NamedTuple):
    """One table of a source."""

    prop: Property
    source: str
    years: Years | None
    in_cells: bool
    """Whether the cells give the years, which `--year` can then only choose among."""
    table: Dated
    summary: float = 0
    """Its life expectancy or total fertility, by which the user sees that it was read rightly."""


def years_around(source: SourceSheet, heading: str, title: Sequence[str], notes: list[str]) -> Years | None:
    """For a table whose cells give none. What stands nearest to the numbers is the most specific, and wins."""
    title = [line for line in title if not _ABOUT_THE_EDITION.search(line)]
    texts = {
        "heading": heading,
        "sheet's name": source.sheet,
        "title": "\n".join(title),
        "file's name": source.path.name,
    }
    said = [(years, place) for place, text in texts.items() if (years := years_named(text))]
    if not said:
        return None
    (years, place), *others = said
    losers = "".join(f", not {other} from the {its}" for other, its in others if other != years)
    notes.append(f"{source.name}: took the year {years} from the {place}{losers}.")
    return years


def add_series(
    conversion: Conversion, found: Sequence[Found], asked: Years | None
) -> dict[Property, dict[Years, Found]]:
    """Gives the tables that it took, under the years that each serves."""
    if not found:
        raise ValipopError("\n".join([*conversion.notes, "There is no whole table among the sources."]))
    by_property: dict[Property, list[Found]] = defaultdict(list)
    for table in _of_year(found, asked, conversion.notes) if asked else found:
        by_property[table.prop].append(table)
    taken = {prop: _without_overlaps(tables, conversion.notes) for prop, tables in by_property.items()}
    for prop, (first, *others) in by_property.items():
        if first.years or others:
            conversion.add_tables(prop, {years: own.table for years, own in taken[prop].items()})
        else:
            conversion.add_table_for_all_years(prop, first.table)
    return taken


def _of_year(found: Sequence[Found], asked: Years, notes: list[str]) -> list[Found]:
    """`--year` chooses among several years, and is the year of tables that have none or only a doubtful one."""
    spans = {table.years for table in found if table.years}
    if len(spans) < 2 and not any(table.in_cells for table in found):
        notes += [f"--year {asked} goes before {span}." for span in spans - {asked}]
        return [table._replace(years=asked) for table in found]
    chosen = {asked} & spans or {s for s in spans if asked.holds(s.middle)} or {s for s in spans if s.holds(asked)}
    if not chosen:
        raise ValipopError(f"--year {asked} is not among the sources' years, which are {_listed_years(spans)}.")
    notes += [f"Left out the years other than {_listed_years(chosen)}, because of --year."] * (chosen != spans)
    return [table._replace(years=table.years or asked) for table in found if table.years in {*chosen, None}]


def _without_overlaps(found: list[Found], notes: list[str]) -> dict[Years, Found]:
    spans = {table.years or ANY_YEAR for table in found}
    wide = {span for span in spans if span.width > 1 and any(span.holds(other) for other in spans - {span})}
    notes += [f"Left out the table for {span}, since there are some for parts of it." for span in sorted(wide)]
    are_moving = sum(span.width for span in spans - wide) > sum(run.width for run in runs_of(spans - wide))
    notes += ["The tables' years overlap, so each serves the year in its middle."] * are_moving
    tables: dict[Years, Found] = {}
    for table in found:
        if (span := table.years or ANY_YEAR) in wide:
            continue
        if (other := tables.setdefault(span.middle if are_moving else span, table)) is not table:
            advice = "Import them one by one, each with its own --year, or join them."
            raise ValipopError(
                f"{other.source} and {table.source} both give {table.prop.folder} for one year. {advice}"
            )
    return dict(sorted(tables.items()))


def first_and_last(tables: dict[Years, Found], form: str) -> str:
    """The summaries at both ends of a series."""
    ends = {years: f"{tables[years].summary:{form}}" for years in (min(tables), max(tables))}
    return " and ".join(summary + f" in {years}" * (len(ends) > 1) for years, summary in ends.items())


def keep_earlier_years(conversion: Conversion, input_dir: Path) -> None:
    """What earlier imports gave for other years of the same population stays. The YEARs are worked out afresh."""
    for prop in (prop for prop in PROPERTIES if prop.folder in conversion.files):
        new = _by_period(conversion.files[prop.folder].values())
        own = (
            path
            for path in files_of(prop, input_dir)
            if header_field(path, "POPULATION") == one_line(conversion.population)
        )
        earlier = _by_period([_text_if_any(path) for path in own] if new else [])
        if kept := {span: text for span, text in earlier.items() if not any(map(span.overlaps, new))}:
            conversion.files[prop.folder] = dated_files(kept | new)
            conversion.notes.append(
                f"{prop.folder} keeps the tables of {_listed_years(kept)} from earlier imports. "
                "Delete their files if they are not wanted."
            )


def _by_period(texts: Collection[str]) -> dict[Years, str]:
    files = filter(None, map(_DATED_FILE.fullmatch, texts))
    return {years: file[2] for file in files if (years := years_in(file[1]))}


def _text_if_any(path: Path) -> str:
    try:
        return read_text(path, path.name)
    except InputError:
        return ""  # It goes with the other replaced files.


def _listed_years(spans: Collection[Years]) -> str:
    return ", ".join(map(str, runs_of(spans)))
