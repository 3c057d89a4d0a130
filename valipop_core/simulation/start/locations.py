"""In which parishes founders and immigrants settle, and so which shares of the people the parishes keep."""

import numpy as np

from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.structure import Structure
from valipop_core.log import log
from valipop_core.numerics.arrays import Array


class Locations:
    """The parishes of each of a structure's locations: the one of that name, or those of that county, or else all."""

    def __init__(self, parishes: Parishes, structure: Structure | None) -> None:
        names = structure.locations if structure else ()
        own = [parishes.called(name) for name in names]
        if len(names) > 1 and (unknown := [name for name, found in zip(names, own, strict=True) if not len(found)]):
            log.warning(
                "No parish or county of the geography is called %s, so those people live anywhere.", unknown[:10]
            )
        everywhere = np.flatnonzero(parishes.size)
        own = [found if len(found) else everywhere for found in (everywhere, *own)]  # The first is NOBODY's.
        within = [parishes.size[found] / parishes.size[found].sum() for found in own]
        weights = np.bincount(structure.location + 1, structure.share, len(own)) if structure else np.ones(1)
        self._parish, lengths = np.concatenate(own).astype(np.int32), [len(found) for found in own]
        self._running = np.concatenate([i + np.append(0, part.cumsum()[:-1]) for i, part in enumerate(within)])
        shares = np.bincount(self._parish, np.concatenate(within) * weights.repeat(lengths), len(parishes))
        self.shares = shares / shares.sum()
        """Of all the people, by parish. A structure's locations keep theirs."""

    def drawn(self, locations: Array, draws: Array) -> Array:
        return np.asarray(self._parish[self._running.searchsorted(locations + 1 + draws, "right") - 1])
