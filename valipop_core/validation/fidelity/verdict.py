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
from valipop_core.inputs.properties import FEMALE_LIFETABLE, MALE_LIFETABLE, ORDERED_BIRTH, STRUCTURE
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.untracking import among_tracked
from valipop_core.validation.fidelity.comparisons import compare
from valipop_core.validation.fidelity.definitions import checked_properties, tally
from valipop_core.validation.fidelity.founders import tally_founders
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.tally import Tallies

_ERROR_TO_REVEAL, _POWER = 0.10, 0.8
_ESSENTIAL = (FEMALE_LIFETABLE.folder, MALE_LIFETABLE.folder, ORDERED_BIRTH.folder)
_WORST_SHOWN = 3


@dataclass(frozen=True)
class Fidelity:
    """The events observed and due in each cell, and the comparisons that judge them."""

    tallies: pd.DataFrame
    comparisons: pd.DataFrame

    @cached_property
    def outcomes(self) -> dict[str, str]:
        failed = set(self.comparisons.loc[self.comparisons["outcome"] == "fail", "property"])
        totals = self.comparisons[self.comparisons["level"] == "total"].to_dict("records")
        passed = {total["property"]: "pass" if _reveals_error(total) else "inconclusive" for total in totals}
        return passed | dict.fromkeys(failed, "fail")

    @property
    def verdict(self) -> str:
        if "fail" in self.outcomes.values():
            return "fail"
        return "inconclusive" if any(self.outcomes[name] == "inconclusive" for name in _ESSENTIAL) else "pass"

    def summary(self) -> dict[str, Any]:
        failures = self.comparisons[self.comparisons["outcome"] == "fail"]
        return {
            "verdict": self.verdict,
            "properties": self.outcomes,
            "comparisons": len(self.comparisons),
            "failed_comparisons": len(failures),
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
    return Fidelity(cells, compare(cells, properties, settings.fidelity_tolerance))


def tally_events(history: History, rates: Rates, settings: FidelitySettings, structure: Structure | None) -> Tallies:
    """Recomputes every demographic input's rates from t0 to tE."""
    properties = checked_properties(history, rates)
    tallies = tally(history, among_tracked(rates, settings.untracking_age), settings, properties)
    if structure:
        tallies = pd.concat([tallies, tally_founders(history.population.people, structure)], ignore_index=True)
        properties.append(STRUCTURE)
    return Tallies(tallies, [prop.folder for prop in properties])


def _reveals_error(total: dict[Any, Any]) -> bool:
    """Whether an error of 10% in a property's total would be caught four times in five."""
    deviations = NormalDist().inv_cdf(1 - total["significance_level"] / 2) + NormalDist().inv_cdf(_POWER)
    return bool(total["expected"] >= 1 and _ERROR_TO_REVEAL * total["expected"] > deviations * total["deviation"])
