"""A noise profile: how often each kind of error happens."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from valipop_core.noise.kinds import ERRORS

Rates = Mapping[str, float]
"""For each kind of error, the share of cells that have it."""


@dataclass(frozen=True)
class Profile:
    """Rates by field and by single column. A key may begin with a kind of file, as in census/age."""

    fields: Mapping[str, Rates] = field(default_factory=dict)
    columns: Mapping[str, Rates] = field(default_factory=dict)
    clustering: Mapping[str, float] = field(default_factory=dict)
    """Where errors fall. It changes no rate, and without it they fall on all records alike."""

    def rates(self, name: str, file: str = "", *headings: str) -> dict[str, float]:
        """Of every error that the field of this name can have. The most particular statement of each wins."""
        stated = {**self.fields.get(name, {}), **self.fields.get(f"{file}/{name}", {})}
        for key in (*headings, *(f"{file}/{heading}" for heading in headings)):
            stated |= self.columns.get(key, {})
        return {error: stated.get(error, 0.0) for error in ERRORS[name]}

    def times(self, factor: float) -> "Profile":
        return Profile(_scaled(self.fields, factor), _scaled(self.columns, factor), self.clustering)

    def under(self, other: "Profile") -> "Profile":
        """With the other's rates in place of these, wherever it states one."""
        fields, columns = _overlaid(self.fields, other.fields), _overlaid(self.columns, other.columns)
        return Profile(fields, columns, {**self.clustering, **other.clustering})


def _scaled(sections: Mapping[str, Rates], factor: float) -> dict[str, Rates]:
    return {key: {error: rate * factor for error, rate in rates.items()} for key, rates in sections.items()}


def _overlaid(lower: Mapping[str, Rates], upper: Mapping[str, Rates]) -> dict[str, Rates]:
    return {key: {**lower.get(key, {}), **upper.get(key, {})} for key in {**lower, **upper}}
