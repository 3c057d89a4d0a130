"""Forenames written out and in their usual spelling, and surnames in small letters."""

import re

import pandas as pd

from valipop_core.reading.abbreviations import CLERKS_FORMS
from valipop_core.transcripts.spellings import usual_spellings

_WRITTEN_OUT = {short: name for name, short in CLERKS_FORMS.items()} | {"eliz": "elizabeth", "willm": "william"}
_SHORTEST_MISSPELT = 6
"""Maria is not Mary, but Elizebath is Elizabeth."""


def tidy_forenames(written: "pd.Series[str]", sex: "pd.Series[str]") -> "pd.Series[str]":
    """The first of them is tidied, and any others stay as they are. Frances is no spelling of a man's name."""
    parts = written.str.extract(r"([^\W\d_][^\s.,(?]*)[\s.,]*([^(]*)")
    first = parts[0].str.lower().replace(_WRITTEN_OUT)
    for _, names in first.dropna().groupby(sex):
        first[names.index] = names.map(usual_spellings(names.value_counts().to_dict(), _SHORTEST_MISSPELT))
    return (first + " " + parts[1]).str.strip().str.title()


def tidy_surnames(written: "pd.Series[str]") -> "pd.Series[str]":
    return written.map(_capitalised, na_action="ignore").astype("str")


def _capitalised(name: str) -> str:
    """A name that has both capitals and small letters is as its transcriber meant it."""
    if not (name.isupper() or name.islower()):
        return name
    return re.sub(r"^Mc(\w)", lambda found: f"Mc{found[1].upper()}", name.title())


def split_names(names: "pd.Series[str]") -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """Forenames and surnames, from "Mary Ann Hext" or "Hext, Mary Ann"."""
    parts = names.str.replace(r"^([^,]+),\s*(.+)", r"\2 \1", regex=True).str.extract(r"(.*)\s(\S+)$")
    return parts[0], parts[1]
