"""What both examples' scripts use: the writing of tables, and some textbook curves."""

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import brentq

from valipop_core.numerics.arrays import Array

MOTHERS = [(low, low + 4) for low in range(15, 50, 5)]
MEN = [(low, low + 4) for low in range(15, 55, 5)] + [(55, 74)]
_KM_IN_A_DEGREE = 111.2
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
        header, at_school = "occupation,class,kind,service,employs", ("Scholar", "", "school", 0, 0)
        self._write_csv("annotations/occupation/classes/all.csv", header, [*rows, at_school])

    def write_crises(self, *rows: Iterable[object]) -> None:
        self._write_csv("death/crises/all.csv", "start,end,times,ages,cause", rows)

    def write_parishes(self, middle: tuple[float, float], rows: Iterable[tuple[str, float, float, int, str]]) -> None:
        """Each row has a name, kilometres east and north of the middle, people and a county."""
        east_km, north_km = _KM_IN_A_DEGREE * np.cos(np.radians(middle[0])), _KM_IN_A_DEGREE
        placed = (
            (name, f"{middle[0] + north / north_km:.3f}", f"{middle[1] + east / east_km:.3f}", people, county)
            for name, east, north, people, county in sorted(rows)
        )
        self._write_csv("annotations/geography/parishes.csv", "name,latitude,longitude,population,county", placed)

    def write_season(self, folder: str, year: int, source: str, weights: Array) -> None:
        rows = [(str(number), [weight]) for number, weight in enumerate((weights / weights.mean()).round(2), 1)]
        self.write(f"{folder}/all.txt", year, source, rows)

    def _write_csv(self, file: str, header: str, rows: Iterable[Iterable[object]]) -> None:
        lines = [",".join(map(str, row)) for row in rows]
        self.write_lines(file, [f"# {self.population}. {self.script}: invented", header, *lines])


def label(band: tuple[int, int], last: bool = False) -> str:
    return f"{band[0]}+" if last else str(band[0]) if band[0] == band[1] else f"{band[0]}-{band[1]}"


def by_name(shares: Mapping[str, float]) -> list[Row]:
    return [(name, [share]) for name, share in shares.items()]


def transition(year: float, middle: float, pace: float) -> float:
    """A logistic rise from 0 to 1."""
    return float(1 / (1 + np.exp((middle - year) / pace)))


def transition_down(ages: Array, middle: float, pace: float) -> Array:
    return np.asarray(1 / (1 + np.exp((ages - middle) / pace)))


def sunflower(count: int, radius: float) -> Iterator[tuple[float, float]]:
    """Points spread evenly over a disc, by Vogel's spiral."""
    for i in range(count):
        distance, angle = radius * np.sqrt((i + 0.5) / count), i * np.pi * (3 - np.sqrt(5))
        yield distance * np.cos(angle), distance * np.sin(angle)


def yearly_wave(peak: float, height: float) -> Array:
    """A weight for each month from January, which is highest in the month `peak`."""
    return 1 + height * np.cos((np.arange(1, 13) - peak) * np.pi / 6)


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
