"""One place, under its several spellings: St. Austell, St Austle and Saint Austel."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd
from rapidfuzz import process
from rapidfuzz.distance import OSA

from valipop_core.reading.sheets import keyword
from valipop_core.transcripts.spellings import consonants, usual_spellings

_SHORTEST_MISSPELT = 5
_MOST_SLIPS = 0.25
"""As a share of the letters."""


def tidy_places(people: pd.DataFrame, known: Sequence[str]) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """The parishes and the birthplaces. A place that is among the `known` gets that spelling.

    A near spelling counts only in the district's own county, which is the one where most were born.
    """
    parishes = people["parish"].map(_spelt_as(people["parish"].dropna().unique(), known, nearly=True))
    parishes = parishes.map(_spelt_as(parishes.dropna().unique(), list(parishes.value_counts().index), nearly=False))
    known = [*known, *parishes.dropna().unique()]
    counties = people["birth_county"]
    born, is_local = people["birthplace"], counties.isna() | counties.isin(counties.mode()[:1])
    local = born[is_local].map(_spelt_as(born[is_local].dropna().unique(), known, nearly=True))
    further = born[~is_local].map(_spelt_as(born[~is_local].dropna().unique(), known, nearly=False))
    born = pd.concat([local, further]).reindex(born.index).astype("str")
    born = born.where(born.isin(known), _in_usual_spelling(born))
    # Whoever names only another county was not born in the parish. Without any places, nobody would be known to be.
    return parishes.astype("str"), born.fillna(counties.mask(is_local)) if born.count() else born


def _key(place: str) -> str:
    return keyword(re.sub(r"(?i)^(st|saint)\b", "", place))


def _spelt_as(places: Iterable[str], known: Sequence[str], nearly: bool) -> dict[str, str]:
    by_key = {_key(name): name for name in reversed(known)}
    by_consonants = {consonants(key): name for key, name in by_key.items()}
    exact = {keyword(name): name for name in reversed(known)}

    def spelt(place: str) -> str:
        # Some write the county after the parish, or before it.
        parts = [part for part in (place, *place.split(",")) if _key(part.strip())]
        keys = [_key(part.strip()) for part in parts]
        if found := exact.get(keyword(place)) or next((by_key[key] for key in keys if key in by_key), None):
            return found
        if not (nearly and keys and by_key):
            return place
        near = process.extractOne(keys[0], list(by_key), scorer=OSA.normalized_distance, score_cutoff=_MOST_SLIPS)
        if near and near[0][0] == keys[0][0]:
            return by_key[near[0]]
        return by_consonants.get(consonants(keys[0]), place) if len(consonants(keys[0])) > 3 else place

    return {place: spelt(place) for place in places}


def _in_usual_spelling(places: "pd.Series[str]") -> "pd.Series[str]":
    keys = places.map(_key, na_action="ignore")
    keys = keys.map(usual_spellings(keys.value_counts().to_dict(), _SHORTEST_MISSPELT))
    return places.groupby(keys).transform(lambda spellings: spellings.mode()[0])
