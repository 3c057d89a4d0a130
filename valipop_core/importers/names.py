"""Frequency lists of forenames and surnames."""

import re
from collections import defaultdict
from pathlib import Path

from valipop_core.errors import ValipopError, refusal
from valipop_core.importers.conversion import Conversion, Credit, Dated
from valipop_core.importers.name_lists import FEMALE, MALE, NameList, read_name_list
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
) -> Conversion:
    conversion = Conversion(population or "")
    tables: dict[Property, dict[Years, Dated]] = defaultdict(dict)
    for path, named in sources:
        if not named and re.search(r"(?i)read_?me|licen[cs]e|\.(pdf|md|html?)$", path.name):
            continue
        credit = Credit(conversion.population, publisher or "A frequency list of names", [path])
        lists = _lists(path, read_name_list(path, conversion.notes), _KINDS[kind] if kind else None, year)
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
    path: Path, listed: NameList, asked: Property | None, year: int | None
) -> dict[tuple[Property, Years], Frequencies]:
    """Repeated names are added up."""
    kind = asked or _kind(path, listed)
    years = listed.years or [Years(year, year) if year else _year_of(path)] * len(listed.names)
    lists: dict[tuple[Property, Years], Frequencies] = defaultdict(lambda: defaultdict(float))
    for i, (name, frequency) in enumerate(zip(_cased(listed.names), listed.frequencies.tolist(), strict=True)):
        prop = kind
        if listed.male and kind is not props.SURNAME:
            prop = props.MALE_FORENAME if listed.male[i] else props.FEMALE_FORENAME
        if frequency and prop and asked in (None, prop):
            lists[prop, years[i]][" ".join(name.split())] += frequency
    if not lists:
        raise refusal(str(path), None, "no name of the kind wanted has a number above 0.")
    return lists


def _kind(path: Path, listed: NameList) -> Property | None:
    """None for forenames whose rows give the sex."""
    heading, *others = texts = [_words(text) for text in (listed.heading, path.name, listed.title)]
    if _SURNAMES.search(heading):
        return props.SURNAME
    # "Female surnames" are surnames, so a sex counts only in a text that does not speak of them.
    kinds = {_sex_in(text) for text in texts if not _SURNAMES.search(text)} - {None}
    surnames = any(map(_SURNAMES.search, others)) or _CENSUS_SURNAMES.search(path.name)
    if surnames and not _FORENAMES.search(heading):
        if not kinds and not any(map(_FORENAMES.search, others)):
            return props.SURNAME
    elif listed.male:
        return None
    elif len(kinds) == 1:
        return kinds.pop()
    cause = "its name and title leave open" if surnames or kinds else "nothing shows"
    raise refusal(str(path), None, f"{cause} whose names these are. Add --as {' or --as '.join(_KINDS)}.")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", text)).lower()


def _sex_in(text: str) -> Property | None:
    female, male = (bool({*text.split()} & {*words[1:]}) for words in (FEMALE, MALE))
    return None if female == male else props.MALE_FORENAME if male else props.FEMALE_FORENAME


def _year_of(path: Path) -> Years:
    match = re.search(r"(?i)(?<![0-9])(?<!top)(?<!top[-_ ])(1[5-9]|20)[0-9]{2}(?![0-9])", path.name)
    return Years(int(match[0]), int(match[0])) if match else _ANY_YEAR


def _cased(names: list[str]) -> list[str]:
    """A census list in plain capitals gets the usual case. Other alphabets have rules of their own, and are kept."""
    if not all(name.isascii() and name.isupper() for name in names):
        return names
    return [re.sub(r"\bMc([a-z])", lambda match: f"Mc{match[1].upper()}", name.title()) for name in names]


def _shares(frequencies: Frequencies) -> dict[str, list[float]]:
    total = sum(frequencies.values())
    return {name: [frequency / total] for name, frequency in frequencies.items()}
