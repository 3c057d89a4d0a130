"""Frequency lists of forenames and surnames."""

import re
from collections import defaultdict
from collections.abc import Iterator
from heapq import nlargest

from valipop_core.errors import quoted, refusal
from valipop_core.importers.conversion import Conversion, Credit, Dated, one_line
from valipop_core.importers.labels import FOOTNOTE_MARK, male_in, words_of
from valipop_core.importers.name_lists import Bearers, NameList, read_name_list
from valipop_core.importers.published import Source
from valipop_core.importers.request import Request, SourceSheet, source_sheets
from valipop_core.importers.series import Found, add_series, years_around
from valipop_core.importers.spans import Years
from valipop_core.inputs import properties as props
from valipop_core.inputs.properties import Property
from valipop_core.limits import MAX_TABLE_BYTES

_IMMIGRANTS = {
    props.FEMALE_FORENAME: props.MIGRANT_FEMALE_FORENAME,
    props.MALE_FORENAME: props.MIGRANT_MALE_FORENAME,
    props.SURNAME: props.MIGRANT_SURNAME,
}
_KINDS = {prop.folder.removeprefix("annotations/"): prop for prop in _IMMIGRANTS}
_FORENAMES_OF: dict[bool | None, Property] = {False: props.FEMALE_FORENAME, True: props.MALE_FORENAME}
_SURNAMES = re.compile(r"\b((sur|last ?|family ?|nach|familien)name[ns]?|apellidos?|nazwisk[oa]|de famille)\b")
_FORENAMES = re.compile(r"\b(fore|(first|given|christian|baby) ?)names?\b")
_CENSUS_SURNAMES = re.compile(r"(?i)dist\.\w+\.last\b|\.last(\.(txt|csv|gz))*$")


def convert(sources: list[Source], request: Request, kind: str | None = None, immigrants: bool = False) -> Conversion:
    conversion, found = Conversion(request.country or ""), list[Found]()
    for source in source_sheets(sources, request.sheet, MAX_TABLE_BYTES, conversion.notes):
        found += _tables(source, request, _KINDS[kind] if kind else None, conversion.notes)
    found = [table._replace(prop=_IMMIGRANTS[table.prop]) if immigrants else table for table in found]
    for prop, tables in add_series(conversion, found, request.year).items():
        latest = tables[years := max(tables)].table
        commonest = nlargest(3, latest.rows, key=lambda name: latest.rows[name][0])
        shares = ", ".join(f"{one_line(name)} {100 * latest.rows[name][0]:.3g}%" for name in commonest)
        count = len({name for own in tables.values() for name in own.table.rows})
        when = f" in {years}" * (len(tables) > 1)
        conversion.contents[prop.folder] += f"; {count:,} names; commonest{when}: {shares}"
    return conversion


def _tables(source: SourceSheet, request: Request, asked: Property | None, notes: list[str]) -> Iterator[Found]:
    """Repeated names are added up."""
    sheets_own = _FORENAMES_OF.get(male_in(source.sheet)) if source.is_one_of_several else None
    if asked in _FORENAMES_OF.values() and sheets_own not in (None, asked):
        notes.append(f"{source.name}: left out, because of --as.")
        return
    listed = read_name_list(source, request, notes)
    kind = asked or _kind(source, listed)
    rows = _of_one_sex(source.name, listed.rows, kind, notes) if kind else listed.rows
    around = None if rows[0].years else years_around(source, listed.columns.counts.heading, listed.title, notes)
    lists: dict[tuple[Property, Years | None], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row, name in zip(rows, _cased(_unmarked(source.name, rows, notes)), strict=True):
        lists[kind or _FORENAMES_OF[row.male], row.years][" ".join(name.split())] += row.frequency
    if repeats := len(rows) - sum(map(len, lists.values())):
        notes.append(f"{source.name}: added up the rows that repeat a name, {repeats:,} in all.")
    credit = Credit(request.country or "", request.credit or "A frequency list of names", [source.path])
    for (prop, years), frequencies in lists.items():
        total = sum(frequencies.values())
        shares = {name: [frequency / total] for name, frequency in frequencies.items()}
        yield Found(prop, source.name, years or around, bool(years), Dated(credit, shares))


def _of_one_sex(file: str, rows: list[Bearers], kind: Property, notes: list[str]) -> list[Bearers]:
    """Surnames go down the male line, and in some languages women's have a form of their own."""
    male = any(row.male for row in rows) if kind is props.SURNAME else kind is props.MALE_FORENAME
    if not (kept := [row for row in rows if row.male in (None, male)]):
        raise refusal(file, None, "all of its names are of the other sex than --as asks for.")
    if others := len(rows) - len(kept):
        why = "since surnames go down the male line" if kind is props.SURNAME else "because of --as"
        notes.append(f"{file}: left out the {'women' if male else 'men'}'s names, {others:,} in all, {why}.")
    return kept


def _kind(source: SourceSheet, listed: NameList) -> Property | None:
    """None for forenames whose rows give the sex."""
    said = listed.columns.name.heading, source.path.name, " ".join([source.sheet, *listed.title])
    heading, *others = texts = [" ".join(words_of(text)) for text in said]
    if _SURNAMES.search(heading):
        return props.SURNAME
    # "Female surnames" are surnames, so a sex counts only in a text that does not speak of them.
    kinds = {
        _FORENAMES_OF[male] for text in texts if not _SURNAMES.search(text) and (male := male_in(text)) is not None
    }
    surnames = any(map(_SURNAMES.search, others)) or _CENSUS_SURNAMES.search(source.path.name)
    if surnames and not _FORENAMES.search(heading):
        if not kinds and not any(map(_FORENAMES.search, others)):
            return props.SURNAME
    elif listed.rows[0].male is not None:
        return None
    elif len(kinds) == 1:
        return kinds.pop()
    cause = "its name and title leave open" if surnames or kinds else "nothing shows"
    raise refusal(source.name, None, f"{cause} whose names these are. Add --as {' or --as '.join(_KINDS)}.")


def _unmarked(file: str, rows: list[Bearers], notes: list[str]) -> list[str]:
    marked = {name: FOOTNOTE_MARK.sub("", name) for name in {row.name for row in rows} if FOOTNOTE_MARK.search(name)}
    if marked:
        notes.append(f"{file}: left out the footnotes' marks after names, as in {quoted(min(marked))}.")
    return [marked.get(row.name, row.name) for row in rows]


def _cased(names: list[str]) -> list[str]:
    """A census list in plain capitals gets the usual case. Other alphabets have rules of their own, and are kept."""
    if not all(name.isascii() and name.isupper() for name in names):
        return names
    return [re.sub(r"\bMc([a-z])", lambda match: f"Mc{match[1].upper()}", name.title()) for name in names]
