"""Reads a noise profile from YAML, and says where each fault is."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from valipop_core.config.profiles import NOISE_LEVELS
from valipop_core.errors import ValipopError
from valipop_core.noise.kinds import CLUSTERING, ERRORS, FIELDS_OF, FILE_KINDS, MOST_TIMES, TIMES_AS_MANY
from valipop_core.noise.profile import Profile, Rates
from valipop_core.reading.profiles import Line, ProfileReader

_BUILT_IN = Path(__file__).with_name("profiles")
_FIELD_KEYS = (*ERRORS, *(f"{file}/{name}" for file in FILE_KINDS for name in ERRORS))


def profile_of(record_noise: str) -> Profile | None:
    """The profile that a value of the key `record_noise` names, or None for no noise."""
    if record_noise in NOISE_LEVELS:
        return None if record_noise == "none" else built_in(record_noise)
    if not Path(record_noise).is_file():
        levels = ", ".join(NOISE_LEVELS)
        raise ValipopError(f"record_noise is {record_noise!r}, which is neither a file nor one of {levels}.")
    return read_profile(Path(record_noise))


@cache
def built_in(level: str) -> Profile:
    return Profile() if level == "none" else read_profile(_BUILT_IN / f"{level}.yaml")


def read_profile(path: Path) -> Profile:
    """Refuses a bad profile, with all its faults."""
    return _Reader(path).profile()


class _Reader(ProfileReader):
    def profile(self) -> Profile:
        root = self.root("'based_on: historical' or 'surname: {blank: 0.01}'")
        top = self.lines(root, ("based_on", "times", "clustering", "columns", *_FIELD_KEYS), "key")
        base = self._base(top.pop("based_on", None), times := top.pop("times", None))
        fields_in = _fields_in_columns() if "columns" in top else {}
        columns = self.lines(top.pop("columns"), fields_in, "column that takes errors") if fields_in else {}
        clustering = self._clustering(top.pop("clustering")) if "clustering" in top else {}
        stated = Profile(
            {key: self._rates(line, [key.rpartition("/")[2]]) for key, line in top.items()},
            {key: self._rates(line, fields_in[key]) for key, line in columns.items()},
            clustering,
        )
        profile = base.under(stated)
        for name in ERRORS:
            lines = [*(line for key, line in top.items() if key.endswith(name)), *filter(None, [times])]
            self._check_totals(profile, name, "", lines)
            for key in (key for key in columns if name in fields_in[key]):
                self._check_totals(profile, name, key, [columns[key]])
        self.refuse_faults()
        return profile

    def _base(self, based_on: Line | None, times: Line | None) -> Profile:
        if not based_on:
            if times:
                self.fault(times, "times multiplies the rates of based_on, which is missing.")
            return Profile()
        factor = self.number(times, 0, math.inf, "a number, 0 or more") if times else 1
        return built_in(self.one_of(based_on, NOISE_LEVELS)).times(factor)

    def _clustering(self, section: Line) -> dict[str, float]:
        due = f"a number of times, from 1 to {MOST_TIMES}"
        return {
            key: self.number(line, 1, MOST_TIMES, due) if key in TIMES_AS_MANY else self.share(line)
            for key, line in self.lines(section, CLUSTERING, "kind of clustering").items()
        }

    def _rates(self, section: Line, fields: Collection[str]) -> Rates:
        errors = list(dict.fromkeys(error for name in fields for error in ERRORS[name]))
        lines = self.lines(section, errors, f"error of {section.key}")
        return {error: self.share(line) for error, line in lines.items()}

    def _check_totals(self, profile: Profile, name: str, column: str, lines: list[Line]) -> None:
        only, _, heading = column.rpartition("/")
        file, total = max(
            ((file, sum(profile.rates(name, file, heading).values())) for file in ([only] if only else FILE_KINDS)),
            key=lambda pair: pair[1],
        )
        if total > 1 + 1e-9:
            line = next((line for line in lines if line.key.startswith(f"{file}/")), lines[0])
            cause = f"the rates of {column or name} add up to {total:g}, with any from based_on."
            self.fault(line, f"{cause} It has one error at most, so they may not pass 1.")


def _fields_in_columns() -> dict[str, tuple[str, ...]]:
    """For each heading of any format that takes errors, alone and after its kind of file."""
    # The Snakefile reads profiles, and seldom needs Arrow.
    from valipop_core.records.census import CENSUS
    from valipop_core.records.vital import FORMATS

    formats: list[Mapping[str, Sequence[Any]]] = [*FORMATS.values(), {"census": CENSUS}]
    columns = [(file, column) for files in formats for file in files for column in files[file]]
    return {
        key: FIELDS_OF[column.kind]
        for file, column in columns
        if column.kind in FIELDS_OF
        for key in (column.heading, f"{file}/{column.heading}")
    }
