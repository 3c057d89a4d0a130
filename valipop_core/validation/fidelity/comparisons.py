"""Pools the tallies into comparisons, and judges each against chance and the tolerance."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from valipop_core.inputs.properties import CRISES, MIGRATION, MOVE_DISTANCE, RATIO_BIRTH, SEASONS, STRUCTURE
from valipop_core.validation.fidelity.chance import Chance, level_for

FALSE_ALARM_RATE = 0.01
_SUMS = ["observed", "expected", "exposure", "trials", "clustered"]
_PLACE = ["property", "level", "file", "row", "column", "decade"]
_FIGURES = ["observed", "expected", "ratio", "chance_low", "chance_high", "deviation", "significance_level", "outcome"]


def compare(tallies: pd.DataFrame, properties: list[str], tolerance: float) -> pd.DataFrame:
    """A row for each comparison. The few totals get half of the false alarms, so that they are sensitive."""
    totals = pool(tallies, ["property"]).set_index("property").reindex(properties, fill_value=0.0).reset_index()
    of_founders = tallies["property"] == STRUCTURE.folder
    details = [_details(tallies[~of_founders]), *_founder_details(tallies[of_founders])]
    tiers = [totals.assign(level="total"), pd.concat(details, ignore_index=True)]
    compared = pd.concat([_judged(tier, FALSE_ALARM_RATE / len(tiers), tolerance) for tier in tiers], ignore_index=True)
    compared[_PLACE] = compared.reindex(columns=_PLACE).fillna("")
    compared = compared.sort_values(
        "property", key=lambda names: names.map([*properties, CRISES.folder].index), kind="stable"
    )
    return compared[_PLACE + _FIGURES].reset_index(drop=True)


def pool(tallies: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Sums by the keys. Without a column among them, a table of shares gives its events that count in totals."""
    sums = tallies[keys + _SUMS]
    if "column" not in keys:
        sums = sums.assign(trials=tallies["trials_in_total"])[tallies["in_total"]]
    return sums.groupby(keys, sort=False).sum().reset_index()


def _details(tallies: pd.DataFrame) -> pd.DataFrame:
    tallies = tallies.assign(decade=tallies["decade"].astype(str) + "s")
    # Households move whole, so migration follows its table in total but not by age.
    cells = tallies[tallies["property"] != MIGRATION.folder].sort_values("row_low", kind="stable")
    with_columns = cells[cells["column"] != ""]
    several_files = cells[cells.groupby("property")["file"].transform("nunique") > 1]
    by_age = cells[~cells["property"].isin([prop.folder for prop in (RATIO_BIRTH, MOVE_DISTANCE, CRISES, *SEASONS)])]
    bands = by_age.assign(row=[f"starting {low}-{low + 9}" for low in by_age["row_low"] // 10 * 10])
    levels = {
        "cell": pool(cells, ["property", "file", "row", "column"]),
        "row": pool(with_columns, ["property", "file", "row"]),
        "column": pool(with_columns, ["property", "column"]),
        "file": pool(several_files, ["property", "file"]),
        "ages": pool(bands, ["property", "row"]),
        "decade": pool(tallies, ["property", "decade"]),
    }
    return pd.concat([pooled.assign(level=level) for level, pooled in levels.items()], ignore_index=True)


def _founder_details(cells: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """By cell, age, sex and location. Every founder is one trial of each."""
    if cells.empty:
        return
    sex, location = cells["column"].str[0], cells["column"].str[3:]
    cells = cells.sort_values("row_low", kind="stable")
    for level, rows, keys in (
        ("cell", cells, ["row", "column"]),
        ("row", cells, ["row"]),
        ("column", cells.assign(column=sex), ["column"]),
        ("column", cells.assign(column=location)[lambda frame: frame["column"] != ""], ["column"]),
    ):
        pooled = rows.groupby(["property", "file", *keys], sort=False)[_SUMS].sum().reset_index()
        yield pooled.assign(level=level, trials=cells["observed"].sum())


def _judged(pooled: pd.DataFrame, budget: float, tolerance: float) -> pd.DataFrame:
    chance, observed = Chance.of(pooled), pooled["observed"].to_numpy(float)
    level = level_for(budget, chance.beyond(tolerance))
    low, high = chance.interval(level)
    fails = ((observed < low) | (observed > high)) & (np.abs(observed - chance.expected) > tolerance * chance.expected)
    return pooled.assign(
        ratio=observed / np.where(chance.expected > 0, chance.expected, np.nan),
        chance_low=low,
        chance_high=high,
        deviation=chance.deviation,
        significance_level=level,
        outcome=np.where(fails, "fail", "pass"),
    )
