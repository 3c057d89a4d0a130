"""Counter-based random draws.

A draw is a hash of the seed, a stream's name, a time and a person's key. It cannot depend on row order,
on the number of cores or on any other draw. Like the date functions, these serve for arrays and kernels.
"""

import hashlib
from typing import Any

import numpy as np


def stream(seed: int, name: str, *time: int) -> np.uint64:
    """The salt that makes one decision's draws at one time independent of all others."""
    digest = hashlib.blake2b(f"{seed}/{name}/{list(map(int, time))}".encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


def mix(key: Any, salt: Any) -> Any:
    """A new 64-bit key from two, by the SplitMix64 finaliser (Steele, Lea and Flood, 2014)."""
    bits = (key ^ salt) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def luck(key: Any, salt: Any) -> Any:
    """A uniform draw from [0, 1)."""
    return np.int64(mix(key, salt) >> np.uint64(11)) * 2.0**-53


def day_between(key: Any, salt: Any, first: Any, end: Any) -> Any:
    """A uniform day from `first` up to, but not including, `end`."""
    return first + np.int64(luck(key, salt) * (end - first))
