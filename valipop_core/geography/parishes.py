"""The parishes of a run, which are all that the simulation knows of its geography."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from valipop_core.geography.earth import along_the_ground, points_at
from valipop_core.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class Parishes:
    """A parish's number is its position here. A run without a geography has none."""

    names: tuple[str, ...]
    counties: tuple[str | None, ...]
    latitude: Array
    longitude: Array
    size: Array
    """In proportion to the people whom each should have. Nobody lives in a parish of size 0."""

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def points(self) -> Array:
        return points_at(self.latitude, self.longitude)

    def kilometres(self, origins: Array, destinations: Array) -> Array:
        return along_the_ground(np.linalg.norm(self.points[origins] - self.points[destinations], axis=-1))

    def called(self, place: str) -> Array:
        """The numbers of the inhabited parishes of this name, or else of this county, in any letter case."""
        for numbers in self._by_name_and_county:
            if place.casefold() in numbers:
                return np.array(numbers[place.casefold()], np.int32)
        return np.empty(0, np.int32)

    @cached_property
    def _by_name_and_county(self) -> list[dict[str, list[int]]]:
        found: list[dict[str, list[int]]] = [{}, {}]
        for numbers, labels in zip(found, (self.names, self.counties), strict=True):
            for number in np.flatnonzero(self.size).tolist():
                numbers.setdefault((labels[number] or "").casefold(), []).append(number)
        return found


NO_PARISHES = Parishes((), (), np.empty(0), np.empty(0), np.empty(0))
