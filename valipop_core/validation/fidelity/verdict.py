"""From a population and its inputs to the comparisons and the verdict."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from valipop_core.config.settings import FidelitySettings
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH, PARTNERING, STRUCTURE
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.untracking import among_tracked
from valipop_core.limits import MAX_T0_POP_SIZE
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.validation.fidelity.comparisons import compare
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.founders import tally_founders
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.tally import Tallies

_ERROR_TO_REVEAL, _POWER = 0.10, 0.8
_ESSENTIAL = (FEMALE_LIFETABLE.folder, MALE_LIFETABLE.folder, ORDERED_BIRTH.folder)
_WORST_SHOWN = 3
_FEWEST_BIRTHS = 50
"""A year, and at least one for each cell of the table. With far fewer, cells often lack a mother or a father."""
_MARGIN = 1.25


@dataclass(frozen=True)
class Fidelity:
    """The events observed and due in each cell, and the comparisons that judge them."""

    tallies: pd.DataFrame
    comparisons: pd.DataFrame
    settings: FidelitySettings

    @cached_property
    def _totals(self) -> dict[str, dict[Any, Any]]:
        totals = self.comparisons[self.comparisons["level"] == "total"].to_dict("records")
        return {total["property"]: total for total in totals}

    @cached_property
    def outcomes(self) -> dict[str, str]:
        failed = set(self.comparisons.loc[self.comparisons["outcome"] == "fail", "property"])
        passed = {name: "pass" if _times_too_few(total) < 1 else "inconclusive" for name, total in self._totals.items()}
        return passed | dict.fromkeys(failed, "fail")

    @property
    def verdict(self) -> str:
        if "fail" in self.outcomes.values():
            return "fail"
        return "inconclusive" if any(self.outcomes[name] == "inconclusive" for name in _ESSENTIAL) else "pass"

    @property
    def size_that_would_do(self) -> int | None:
        """A `t0_pop_size`, where smallness explains a failure of births or partners, or an inconclusive verdict."""
        births, own = self._totals[ORDERED_BIRTH.folder], self.tallies["property"] == ORDERED_BIRTH.folder
        cells = self.tallies[own & (self.tallies["expected"] > 0)].drop_duplicates(["row", "column"])
        years = (self.settings.tE - self.settings.t0).days / DAYS_PER_YEAR
        for_parents = max(len(cells), _FEWEST_BIRTHS) * years / max(births["expected"], 1)
        times = max(for_parents, *(_times_too_few(self._totals[name]) for name in _ESSENTIAL))
        size = _MARGIN * times * self.settings.t0_pop_size
        too_few_births = self.outcomes[ORDERED_BIRTH.folder] == "fail" and births["observed"] < births["expected"]
        lacks_parents = for_parents > 2 and (too_few_births or self.outcomes[PARTNERING.folder] == "fail")
        if not (lacks_parents or self.verdict == "inconclusive") or size > MAX_T0_POP_SIZE:
            return None
        unit = 10 ** int(np.log10(size))
        return int(np.ceil(size / unit) * unit)

    def summary(self) -> dict[str, Any]:
        failures = self.comparisons[self.comparisons["outcome"] == "fail"]
        return {
            "verdict": self.verdict,
            "properties": self.outcomes,
            "comparisons": len(self.comparisons),
            "failed_comparisons": len(failures),
            "size_that_would_do": self.size_that_would_do,
            "worst": [self._worst(name, group) for name, group in failures.groupby("property", sort=False)],
        }

    def _worst(self, name: object, failures: pd.DataFrame) -> dict[str, Any]:
        """A property's furthest failure of any kind, and its furthest cells."""
        distance = (failures["observed"] - failures["expected"]).abs() / np.maximum(failures["deviation"], 1)
        ranked = failures.loc[distance.sort_values(ascending=False, kind="stable").index]
        shown = ranked.loc[
            list(dict.fromkeys([ranked.index[0], *ranked.index[ranked["level"] == "cell"][:_WORST_SHOWN]]))
        ]
        files = [file for file in ranked["file"].unique() if file] or self.tallies.loc[
            self.tallies["property"] == name, "file"
        ].unique()
        columns = ["level", "file", "row", "column", "decade", "observed", "expected"]
        return {"property": name, "files": list(files), "comparisons": shown[columns].round(1).to_dict("records")}

    def comparisons_table(self) -> pa.Table:
        """The rows of fidelity.csv."""
        shown = self.comparisons.drop(columns=["deviation", "significance_level"]).round({"expected": 3, "ratio": 4})
        return pa.Table.from_pandas(shown, preserve_index=False)


def check_fidelity(
    history: History, rates: Rates, settings: FidelitySettings, structure: Structure | None = None
) -> Fidelity:
    """The verdict on the population alone, without its occupations."""
    return judge([tally_events(history, rates, settings, structure)], settings)


def judge(tallies: Sequence[Tallies], settings: FidelitySettings) -> Fidelity:
    """Compares all that was counted with the inputs."""
    cells = pd.concat([own.cells for own in tallies], ignore_index=True)
    properties = [folder for own in tallies for folder in own.properties]
    return Fidelity(cells, compare(cells, properties, settings.fidelity_tolerance), settings)


def tally_events(history: History, rates: Rates, settings: FidelitySettings, structure: Structure | None) -> Tallies:
    """Recomputes every demographic input's rates from t0 to tE."""
    properties = checked_properties(history, rates)
    tallies = tally(history, among_tracked(rates, settings.untracking_age), settings, properties)
    if structure:
        tallies = pd.concat([tallies, tally_founders(history.population.people, structure)], ignore_index=True)
        properties.append(STRUCTURE)
    return Tallies(tallies, [prop.folder for prop in properties])


def _times_too_few(total: dict[Any, Any]) -> float:
    """The factor by which a property's events must grow for an error of 10% to be caught four times in five."""
    deviations = NormalDist().inv_cdf(1 - total["significance_level"] / 2) + NormalDist().inv_cdf(_POWER)
    if total["expected"] < 1:
        return np.inf
    return float(deviations * total["deviation"] / (_ERROR_TO_REVEAL * total["expected"])) ** 2
