"""What both examples' scripts use: the writing of tables, and some textbook curves."""

import shutil
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from valipop_core.numerics.arrays import Array

MOTHERS = [(low, low + 4) for low in range(15, 50, 5)]
MEN = [(low, low + 4) for low in range(15, 55, 5)] + [(55, 74)]
Row = tuple[str, Iterable[float]]


@dataclass(frozen=True)
class Folder:
    """An input set, with what each of its files says of itself."""

    path: Path
    population: str
    script: str

    def empty(self) -> None:
        shutil.rmtree(self.path, ignore_errors=True)

    def write(self, file: str, year: int | None, source: str, rows: Iterable[Row], labels: Sequence[str] = ()) -> None:
        lines = [f"YEAR\t{year}"] if year else []
        lines += [f"POPULATION\t{self.population}", f"SOURCE\t{self.script}: {source}"]
        lines += ["\t".join(["LABELS", *labels])] if labels else []
        lines += ["DATA", *("\t".join([name, *(f"{value:.4g}" for value in values)]) for name, values in rows)]
        self.write_lines(file, lines)

    def write_lines(self, file: str, lines: Iterable[str]) -> None:
        (self.path / file).parent.mkdir(parents=True, exist_ok=True)
        (self.path / file).write_text("\n".join(lines) + "\n", encoding="utf-8")

    def write_classes(self, rows: Iterable[Iterable[object]]) -> None:
        """Each row has a title, its class, its kind, and the shares of its holders who are and who keep servants."""
        heading = [f"# {self.population}. {self.script}: invented", "occupation,class,kind,service,employs"]
        lines = [",".join(map(str, row)) for row in [*rows, ("Scholar", "", "school", 0, 0)]]
        self.write_lines("annotations/occupation/classes/all.csv", heading + lines)


def label(band: tuple[int, int], last: bool = False) -> str:
    return f"{band[0]}+" if last else str(band[0]) if band[0] == band[1] else f"{band[0]}-{band[1]}"


def by_name(shares: Mapping[str, float]) -> list[Row]:
    return [(name, [share]) for name, share in shares.items()]


def transition(year: float, middle: float, pace: float) -> float:
    """A logistic rise from 0 to 1."""
    return float(1 / (1 + np.exp((middle - year) / pace)))


def transition_down(ages: Array, middle: float, pace: float) -> Array:
    return np.asarray(1 / (1 + np.exp((ages - middle) / pace)))


def zipf(names: Sequence[str], offset: float, ten_commonest: float) -> dict[str, float]:
    """The Zipf-Mandelbrot law, as steep as it must be for the ten commonest names to have that share."""

    def shares(exponent: float) -> Array:
        weights = (np.arange(len(names)) + offset) ** -exponent
        return np.asarray(weights / weights.sum())

    exponent = brentq(lambda exponent: shares(exponent)[:10].sum() - ten_commonest, 0, 10)
    return dict(zip(names, shares(exponent), strict=True))


def write_twins(root: Folder, year: int) -> None:
    twins = {label(band): 0.007 + 0.0018 * i for i, band in enumerate(MOTHERS)}
    rows = [(name, [1 - share - share**2, share, share**2]) for name, share in twins.items()]
    root.write("birth/multiple_birth/all.txt", year, "Hellin's law", rows, ["1", "2", "3"])


def write_partnering(root: Folder, year: int, likeliest_gap: float = 2) -> None:
    rows = []
    for band in MOTHERS:
        gap = np.arange(15, 75) - (band[0] + 2) - likeliest_gap
        density = np.exp(-0.5 * (gap / np.where(gap < 0, 2 + (band[0] - 15) / 6, 5)) ** 2)
        shares = np.array([density[low - 15 : high - 14].sum() for low, high in MEN]) / density.sum()
        rows.append((label(band), shares.round(4)))
    root.write("relationships/partnering/all.txt", year, "a split normal age gap", rows, [label(band) for band in MEN])


def write_replacement(root: Folder, year: int, level: float = 1) -> None:
    ages = np.arange(2.5, 80, 5)
    rates = 0.001 + 0.004 * np.exp(-0.1 * ages) + 0.014 * np.exp(-0.1 * (ages - 20) - np.exp(-0.4 * (ages - 20)))
    rows = [(label((5 * i, 5 * i + 4), i == len(ages) - 1), [level * rate]) for i, rate in enumerate(rates)]
    root.write("annotations/migration/rate/all.txt", year, "the Rogers-Castro age schedule", rows)
