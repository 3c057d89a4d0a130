"""Finds the country that the user means among those in the files."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple

from valipop_core.errors import ValipopError
from valipop_core.reading.text import without_accents

_LISTED, _SUGGESTED = 12, 5
_SMALL_WORDS = ("the", "of", "and")
_FIRST_REGION = 900
"""The UN's codes for countries are lower, and those for groups of them start here."""


class Territory(NamedTuple):
    name: str
    code: str = ""

    @property
    def is_region(self) -> bool:
        return self.code.isdecimal() and int(self.code) >= _FIRST_REGION

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code and self.code != self.name else self.name


def choose_country(countries: Iterable[Territory], wanted: str | None) -> Territory:
    """By name, by code or by the first words of a name, whatever the case and accents."""
    known = sorted(set(countries))
    matches = known if wanted is None else _matches(known, _words(wanted))
    if len(matches) == 1:
        return matches[0]
    if wanted is None:
        raise ValipopError(f"The files hold several countries. Choose one with --country: {_listed(known)}.")
    if matches:
        what = "code" if all(country.code for country in matches) else "full name"
        raise ValipopError(f"{wanted!r} could be {_listed(matches)}. Give --country the {what}.")
    raise ValipopError(
        f"The files have no country {wanted!r}. The nearest names are: {_listed(_nearest(known, wanted))}."
    )


def could_be(country: Territory, wanted: str | None) -> bool:
    """Whether `choose_country` would take it if there were no better match."""
    return wanted is not None and bool(_matches([country], _words(wanted)))


def _words(text: str) -> list[str]:
    return [word for word in re.findall(r"[\w-]+", without_accents(text).casefold()) if word not in _SMALL_WORDS]


def _matches(known: list[Territory], words: list[str]) -> list[Territory]:
    if not words:
        return []
    exact = [country for country in known if words in (_words(country.name), _words(country.code))]
    longer = [country for country in known if _words(country.name)[: len(words)] == words and country not in exact]
    # Micronesia is a region's whole name, and what people call the country `Micronesia (Fed. States of)`.
    hidden = [country for country in longer if not country.is_region and all(other.is_region for other in exact)]
    return exact + hidden if exact else longer


def _nearest(known: list[Territory], wanted: str) -> list[Territory]:
    text = " ".join(_words(wanted))
    names = {" ".join(_words(country.name)): country for country in known}
    # Spelling alone would not lead from "UK" or "Tanzania" to the UN's names for them.
    related = [name for name in names if text and (text in name or text == "".join(word[0] for word in name.split()))]
    close = get_close_matches(text, names, _SUGGESTED) or get_close_matches(text, names, _SUGGESTED, cutoff=0)
    return [names[name] for name in dict.fromkeys(related[:_SUGGESTED] + close)][:_SUGGESTED]


def _listed(countries: list[Territory]) -> str:
    more = f" and {len(countries) - _LISTED} more" if len(countries) > _LISTED else ""
    return ", ".join(map(str, countries[:_LISTED])) + more
