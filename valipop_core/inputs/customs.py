"""A profile of customs: how people were named, and what a record said of them. british.yaml explains each key."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import yaml

from valipop_core.config.profiles import CUSTOMS
from valipop_core.errors import ValipopError, quoted
from valipop_core.inputs import properties as props
from valipop_core.limits import FIRST_YEAR, LAST_YEAR
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import year_of
from valipop_core.numerics.randomness import luck, stream
from valipop_core.reading.profiles import Line, ProfileReader, entries_in

NAMING = ("middle_names", "family_middle_names", "mothers_surname")
"""The keys that decide people's names. The rest decide only what records say."""
KEYS = (
    *NAMING,
    *("known_by_middle_name", "own_middle_names", "relatives_middle_names", "register_initials"),
    *("census_middle_names", "census_initials", "fathers_named_at_birth", "fathers_named_later", "married_names"),
    *("parents_forgotten", "parents_forgotten_far_away", "misremembered_dates", "divorce_stated"),
    *("visitors", "children_with_kin", "boarders", "nurse_children", "passing_as_married", "stepchildren_renamed"),
)

ByYear = Mapping[int, float]
"""In order of year. A share that never changes has one entry."""


@dataclass(frozen=True)
class Customs:
    """A share for each key that the profile states. Any other is 0."""

    shares: Mapping[str, ByYear]

    def share(self, key: str, days: Array | int) -> Array:
        """On each of these days. It runs straight between the years that are given, and level beyond them."""
        years, shares = zip(*self.shares.get(key, {FIRST_YEAR: 0.0}).items(), strict=True)
        return np.asarray(shares[0] if len(shares) == 1 else np.interp(year_of(np.int64(days)), years, shares))

    def holds(self, key: str, draws: Array, days: Array | int, times: Array | float = 1) -> Array:
        """For whom the custom holds. `draws` are their random keys, and so already depend on the seed."""
        return np.asarray(luck(draws, stream(0, key)) < times * self.share(key, days))

    def only(self, keys: Collection[str]) -> dict[str, ByYear]:
        return {key: dict(by_year) for key, by_year in self.shares.items() if key in keys}


def customs_of(value: str, input_dir: Path) -> Customs | None:
    """Those that a value of the key `customs` names, or None for none.

    An input set may have some of its own. They replace built-in ones, but not what the user's profile states.
    """
    if value == "none":
        return None
    if value not in CUSTOMS and not Path(value).is_file():
        raise ValipopError(f"customs is {value!r}, which is neither a file nor one of {', '.join(CUSTOMS)}.")
    base, stated = (value, {}) if value in CUSTOMS else _Reader(Path(value)).profile()
    return Customs({**_built_in(base), **customs_in(input_dir), **stated})


def british() -> Customs:
    return Customs(_built_in("british"))


def customs_in(input_dir: Path) -> dict[str, ByYear]:
    files = props.files_of(props.CUSTOMS, input_dir)
    props.require_one_file(props.CUSTOMS, files)
    return _Reader(files[0]).profile(KEYS)[1] if files else {}


def customs_with(shares: Mapping[str, ByYear] | None) -> Customs | None:
    """From a rule's param."""
    return None if shares is None else Customs(shares)


@cache
def _built_in(name: str) -> dict[str, ByYear]:
    return {} if name == "none" else _Reader(Path(__file__).with_name(f"{name}.yaml")).profile()[1]


class _Reader(ProfileReader):
    def profile(self, keys: Collection[str] = ("based_on", *KEYS)) -> tuple[str, dict[str, ByYear]]:
        """What it is based on, and what it states."""
        top = self.lines(self.root("'visitors: 0.02' or 'boarders: {1851: 0.01, 1861: 0.4}'"), keys, "custom")
        base = self.one_of(top.pop("based_on"), CUSTOMS) if "based_on" in top else "none"
        stated = {key: self._by_year(line) for key, line in top.items()}
        self.refuse_faults()
        return base, stated

    def _by_year(self, line: Line) -> ByYear:
        if not isinstance(line.value, yaml.MappingNode) or not line.value.value:
            return {FIRST_YEAR: self.share(line)}
        shares: dict[int, float] = {}
        for entry in entries_in(line.value):
            year = int(entry.key) if entry.key.isdecimal() and len(entry.key) < 5 else -1
            if not FIRST_YEAR <= year <= LAST_YEAR:
                self.fault(entry, f"{quoted(entry.key)} is no year. Give {line.key} as in {{1810: 0.08, 1850: 0.32}}.")
            elif year in shares:
                self.fault(entry, f"{line.key} has the year {year} twice. Keep one.")
            shares[year] = self.share(entry._replace(key=f"{line.key} in {entry.key}"))
        return dict(sorted(shares.items()))
