"""Which of the UN's files hold what, and which serve where several hold the same."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from valipop_core.errors import InputError, ValipopError, refusal
from valipop_core.importers import wpp_downloads, wpp_packages
from valipop_core.importers.countries import Territory
from valipop_core.importers.published import Source
from valipop_core.importers.spans import Years
from valipop_core.importers.wpp_rows import read_country, read_top
from valipop_core.importers.wpp_series import Series

_PAIRS = (("mxF", "mxM"), ("tfr", "percentASFR"), ("popF", "popM"))
_NO_TABLES = ("r", "rd", "rda", "xls", "xlsx")
_FILES_NAMED = 8
_ALL_MOTHERS_AGES = len(range(10, 55))
_KNOWN = (
    f"The R packages' files are known by their names: {', '.join(wpp_packages.KINDS)}. The CSV downloads are known by "
    "their columns: life tables, fertility by age, population by age and sex, and demographic indicators."
)


def read_series(
    sources: list[Source], wanted: str | None, sheet_name: str | None, notes: list[str]
) -> tuple[Territory, dict[str, list[Series]]]:
    """The country, and the series that serve for each kind of quantity. No two of a kind have a year in common."""
    files = {path: heading for path, named in sources if (heading := _heading_of_codes(path, named, sheet_name))}
    if not files:
        raise ValipopError(f"None of the UN's tables is among the sources. {_KNOWN}")
    if others := [path.name for path, _ in sources if path not in files]:
        more = f" and {len(others) - _FILES_NAMED} more" if len(others) > _FILES_NAMED else ""
        notes.append(f"Left out {', '.join(others[:_FILES_NAMED])}{more}, where there is no table that a run needs.")
    country, sheets = read_country(files, wanted, sheet_name)
    if country.is_region:
        notes.append(f"{country} is a region or a group of countries.")
    found: dict[str, list[Series]] = defaultdict(list)
    for path, heading in files.items():
        # A country's rows are dropped as soon as they are read, since those of all variants take much room.
        sheet = sheets.pop(path)
        if heading == wpp_packages.CODE:
            own = [wpp_packages.series_in_package(path, sheet, str(country))]
        else:
            own = list(wpp_downloads.series_in_download(path, sheet, str(country)))
            notes.append(wpp_downloads.what_is_read(sheet))
        for series in own:
            found[series.kind].append(series)
    serving = {kind: list(_finest(own)) for kind, own in _in_pairs(_with_one_fertility(found)).items()}
    if not serving:
        raise ValipopError(f"A life table of both sexes together is of no use alone. {_KNOWN}")
    used = {series.path for own in serving.values() for series in own}
    if unused := [path.name for path in files if path not in used]:
        notes.append(f"Left out {', '.join(unused)}, since other files hold the same in finer or fuller form.")
    notes += [
        f"{series.name} lacks the youngest and oldest mothers, so total fertility is up to 2% below the UN's. "
        "Fertility_by_Age5 has them."
        for series in serving.get("ASFR", [])
        if series.mothers_ages < _ALL_MOTHERS_AGES
    ]
    return country, serving


def _with_one_fertility(found: dict[str, list[Series]]) -> dict[str, list[Series]]:
    """The downloads' rates, unless the packages' total and its shares cover more ages."""
    rates, shares = (max((s.mothers_ages for s in found.get(kind, [])), default=0) for kind in ("ASFR", "percentASFR"))
    spare = ("ASFR",) if not rates or (shares > rates and "tfr" in found) else ("tfr", "percentASFR")
    return {kind: own for kind, own in found.items() if kind not in spare}


def _heading_of_codes(path: Path, named: bool, sheet_name: str | None) -> str | None:
    """That of the column of countries' codes, which tells the layout. None for a file to pass over."""
    words = re.findall(r"[a-z0-9]+", path.name.lower())
    if "supplemental" in words:
        return None  # The years before 1950 of a few countries, for which the other tables have no rates.
    if not named and words[-1:] and words[-1] in _NO_TABLES:
        return None
    if wpp_packages.kind_of(path):
        return wpp_packages.CODE
    try:
        if wpp_downloads.kinds_in(read_top(path, wpp_downloads.HEADINGS, sheet_name)):
            return wpp_downloads.CODE
    except InputError:
        # A download that is damaged must not be passed over like some other file in its folder.
        if re.match(r"wpp20.*(lifetable|fertilityby|population.*by|indicatorsmedium)", "".join(words)):
            raise
    if named:
        raise refusal(str(path), None, f"this is not one of the UN's tables that can be imported. {_KNOWN}")
    return None


def _in_pairs(found: dict[str, list[Series]]) -> dict[str, list[Series]]:
    """Of each kind, the series with the shortest periods that the other kind of its pair also has."""
    kept = {}
    for kind, own in found.items():
        other = next((pair[pair[0] == kind] for pair in _PAIRS if kind in pair), kind)
        if other not in found:
            cause = f"this file needs {_file_of(other, own[0])}, which is not among the sources."
            raise refusal(own[0].name, None, cause)
        ours, theirs = ({series.years_in_a_period for series in found[name]} for name in (kind, other))
        kept[kind] = [series for series in own if series.years_in_a_period == min(ours & theirs or ours)]
    return kept


def _file_of(kind: str, like: Series) -> str:
    return f"{kind}.txt" if wpp_packages.kind_of(like.path) else "the life table of the other sex"


def _finest(candidates: Iterable[Series]) -> Iterator[Series]:
    """A year goes to an estimate before a projection, then to 1 January, the widest range and the finest ages."""

    def rank(series: Series) -> tuple[bool, bool, int, int]:
        groups = max(len(own.groups) for own in series.figures.values())
        return series.projected, series.midyear, -series.mothers_ages, -groups

    taken: dict[Years, Series] = {}
    for series in sorted(candidates, key=rank):
        if series.midyear and not all(other.midyear for other in taken.values()):
            continue
        for other in (taken[years] for years in series.figures.keys() & taken.keys()):
            if rank(other) == rank(series):
                raise ValipopError(f"{other.name} and {series.name} both hold {series.kind}. Name the files to import.")
        if figures := {years: own for years, own in series.figures.items() if years not in taken}:
            taken |= dict.fromkeys(figures, series)
            yield replace(series, figures=figures)
