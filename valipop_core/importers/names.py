"""Frequency lists of forenames and surnames."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from valipop_core.errors import ValipopError, quoted, refusal
from valipop_core.importers.conversion import Conversion, Credit, Dated
from valipop_core.importers.name_columns import columns_given
from valipop_core.importers.name_headings import FOOTNOTE_MARK, YEAR, male_in, words_of
from valipop_core.importers.name_lists import NameList, read_name_list
from valipop_core.importers.published import Source
from valipop_core.importers.spans import Years
from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import Property

_IMMIGRANTS = {
    props.FEMALE_FORENAME: props.MIGRANT_FEMALE_FORENAME,
    props.MALE_FORENAME: props.MIGRANT_MALE_FORENAME,
    props.SURNAME: props.MIGRANT_SURNAME,
}
_KINDS = {prop.folder.removeprefix("annotations/"): prop for prop in _IMMIGRANTS}
_FORENAMES_OF = {False: props.FEMALE_FORENAME, True: props.MALE_FORENAME}
_SURNAMES = re.compile(r"\b(sur|last ?|family ?)names?\b")
_FORENAMES = re.compile(r"\b(fore|(first|given|christian|baby) ?)names?\b")
_CENSUS_SURNAMES = re.compile(r"(?i)dist\.\w+\.last\b|\.last(\.(txt|csv|gz))*$")
_ANY_YEAR = Years(2000, 2000)
"""A property's only table serves all years."""

Frequencies = dict[str, float]


def convert(
    sources: list[Source],
    population: str | None,
    kind: str | None = None,
    year: int | None = None,
    immigrants: bool = False,
    publisher: str | None = None,
    sheet: str | None = None,
    columns: Sequence[str] = (),
) -> Conversion:
    conversion, options = Conversion(population or ""), list(map(columns_given, columns))
    tables: dict[Property, dict[Years, Dated]] = defaultdict(dict)
    for path, named in sources:
        if not named and re.search(r"(?i)read_?me|licen[cs]e|\.(pdf|md|html?)$", path.name):
            conversion.notes.append(f"Left out {path}, which by its name is no list.")
            continue
        credit = Credit(conversion.population, publisher or "A frequency list of names", [path])
        listed = read_name_list(path, sheet, options, conversion.notes)
        lists = _lists(path, listed, _KINDS[kind] if kind else None, year, conversion.notes)
        for (prop, years), frequencies in lists.items():
            for other, table in tables[prop].items():
                if other.first <= years.last and years.first <= other.last:
                    raise ValipopError(
                        f"{table.credit.files[0]} and {path} both give {prop.folder} for one year. "
                        "Put each list's year in its file's name, or join the lists."
                    )
            tables[prop][years] = Dated(credit, _shares(frequencies))
    if not tables:
        raise ValipopError("There is no list of names among the sources.")
    for prop, dated in tables.items():
        target = _IMMIGRANTS[prop] if immigrants else prop
        conversion.add_tables(target, dated)
        names = f"{len({name for table in dated.values() for name in table.rows}):,} names"
        conversion.contents[target.folder] = (
            f"{names}, {conversion.contents[target.folder]}" if len(dated) > 1 else names
        )
    return conversion


def _lists(
    path: Path, listed: NameList, asked: Property | None, year: int | None, notes: list[str]
) -> dict[tuple[Property, Years], Frequencies]:
    """Repeated names are added up."""
    if not listed.rows:
        raise refusal(str(path), None, "no name in this list has a number above 0.")
    kind, years = asked or _kind(path, listed), _years(path, listed, year, notes)
    lists: dict[tuple[Property, Years], Frequencies] = defaultdict(lambda: defaultdict(float))
    of_other_sex = 0
    for row, name in zip(listed.rows, _cased(_unmarked(path, listed, notes)), strict=True):
        prop = kind if row.male is None or kind is props.SURNAME else _FORENAMES_OF[row.male]
        if prop and asked in (None, prop):
            lists[prop, row.years or years][" ".join(name.split())] += row.frequency
        else:
            of_other_sex += 1
    if not lists:
        raise refusal(str(path), None, "all of its names are of the other sex than --as asks for.")
    if of_other_sex:
        notes.append(f"{path}: left out the other sex's names, {of_other_sex:,} in all, because of --as.")
    if repeats := len(listed.rows) - of_other_sex - sum(map(len, lists.values())):
        notes.append(f"{path}: added up the rows that repeat a name, {repeats:,} in all.")
    return lists


def _kind(path: Path, listed: NameList) -> Property | None:
    """None for forenames whose rows give the sex."""
    heading, *others = texts = [" ".join(words_of(text)) for text in (listed.heading, path.name, listed.title)]
    if _SURNAMES.search(heading):
        return props.SURNAME
    # "Female surnames" are surnames, so a sex counts only in a text that does not speak of them.
    kinds = {
        _FORENAMES_OF[male] for text in texts if not _SURNAMES.search(text) and (male := male_in(text)) is not None
    }
    surnames = any(map(_SURNAMES.search, others)) or _CENSUS_SURNAMES.search(path.name)
    if surnames and not _FORENAMES.search(heading):
        if not kinds and not any(map(_FORENAMES.search, others)):
            return props.SURNAME
    elif listed.rows[0].male is not None:
        return None
    elif len(kinds) == 1:
        return kinds.pop()
    cause = "its name and title leave open" if surnames or kinds else "nothing shows"
    raise refusal(str(path), None, f"{cause} whose names these are. Add --as {' or --as '.join(_KINDS)}.")


def _years(path: Path, listed: NameList, asked: int | None, notes: list[str]) -> Years:
    """For rows that give none."""
    in_name = re.search(rf"(?i)(?<!top)(?<!top[-_ ]){YEAR.pattern}", path.name)
    if listed.rows[0].years and asked:
        notes.append(f"{path}: --year is not used, since the list gives its own years.")
    elif in_name and not listed.rows[0].years and not asked:
        notes.append(f"{path}: took the year {in_name[0]} from the file's name.")
    year = asked or (int(in_name[0]) if in_name else None)
    return Years(year, year) if year else _ANY_YEAR


def _unmarked(path: Path, listed: NameList, notes: list[str]) -> list[str]:
    marked = {
        name: FOOTNOTE_MARK.sub("", name) for name in {row.name for row in listed.rows} if FOOTNOTE_MARK.search(name)
    }
    if marked:
        notes.append(f"{path}: left out the footnotes' marks after names, as in {quoted(min(marked))}.")
    return [marked.get(row.name, row.name) for row in listed.rows]


def _cased(names: list[str]) -> list[str]:
    """A census list in plain capitals gets the usual case. Other alphabets have rules of their own, and are kept."""
    if not all(name.isascii() and name.isupper() for name in names):
        return names
    return [re.sub(r"\bMc([a-z])", lambda match: f"Mc{match[1].upper()}", name.title()) for name in names]


def _shares(frequencies: Frequencies) -> dict[str, list[float]]:
    total = sum(frequencies.values())
    return {name: [frequency / total] for name, frequency in frequencies.items()}
