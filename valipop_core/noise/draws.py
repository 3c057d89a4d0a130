"""Which cell gets which error.

Each cell draws one of a fixed set of lottery tickets, by its record's key. The tickets lie in lanes, one for each
kind of error, and a kind takes as many from the front of its own lane as its rate asks for. So a higher rate adds
errors and moves none. The first kind is the commonest, and its lane is as long as all the others together. A kind
that outgrows its lane takes free tickets from the far ends of the rest.
"""

import hashlib
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np
import pyarrow as pa

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.csv_text import bytes_of
from valipop_core.numerics.randomness import mix, stream

NO_ERROR = -1

_TICKETS = 2**17
_LETTER_WEIGHTS = mix(np.arange(64, dtype=np.uint64), stream(0, "places of letters"))

Choice = TypeVar("Choice")


@lru_cache(maxsize=256)
def lottery(rates: tuple[float, ...]) -> Array:
    """For each ticket, the place among the rates of the error that it brings, or NO_ERROR."""
    (lanes, far_ends_first), due = _lanes(len(rates)), [round(rate * _TICKETS) for rate in rates]
    errors = np.full(_TICKETS, NO_ERROR, np.int8)
    for error, lane in enumerate(lanes):
        errors[lane[0] : lane[0] + min(due[error], len(lane))] = error
    for error, lane in enumerate(lanes):
        if due[error] > len(lane):
            errors[far_ends_first[errors.take(far_ends_first) == NO_ERROR][: due[error] - len(lane)]] = error
    return errors


@cache
def _lanes(kinds: int) -> tuple[list[Array], Array]:
    """The tickets of each lane, and all tickets from the far ends of their lanes to the fronts."""
    lanes = np.split(np.arange(_TICKETS), np.linspace(_TICKETS // 2, _TICKETS, kinds).astype(int)[:-1])
    return lanes, np.argsort(np.concatenate([np.linspace(1, 0, len(lane)) for lane in lanes]), kind="stable")


def tickets(draws: Array) -> Array:
    return (draws & np.uint64(_TICKETS - 1)).astype(np.intp)


def spare_luck(draws: Array) -> Array:
    """From 0 to 1, out of the bits that the ticket leaves. It decides how an error turns out."""
    return (draws >> np.uint64(32)) * 2.0**-32


def keys_of_text(text: pa.Array) -> Array:
    """A key for each cell that depends on its text alone."""
    labels = text.dictionary_encode()
    starts, content = bytes_of(labels.dictionary.cast(pa.string()))
    edges = np.append(starts, len(content))
    places = np.arange(len(content), dtype=np.int32) - np.repeat(starts, np.diff(edges))
    sums = np.zeros(len(content) + 1, np.uint64)
    np.cumsum(_LETTER_WEIGHTS[places & 63] * content, out=sums[1:])
    return np.append(np.diff(sums[edges]), np.uint64(0))[labels.indices.fill_null(-1).to_numpy()]


class Dice:
    """A run of choices that follows from one text. It starts far faster than a random generator."""

    def __init__(self, text: str) -> None:
        self._state = int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())

    def pick(self, choices: Sequence[Choice]) -> Choice:
        # Knuth's linear congruential generator, of which the high bits are the good ones.
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) % 2**64
        return choices[self._state * len(choices) >> 64]
