"""`order_by` against NumPy's own stable sort."""

from itertools import product

import numpy as np
import pytest

from valipop_core.numerics.ordering import order_by

KINDS = (np.int8, np.int32, np.uint32, np.int64, np.uint64)


def keys_with_ties(kind, random):
    """From the whole range of the type, with its ends and with neighbours that differ only in the last bit."""
    low, high = np.iinfo(kind).min, np.iinfo(kind).max
    values = np.append(random.integers(low, high, 10, dtype=kind), np.array([low, 0, high], kind))
    return random.choice(np.append(values, values ^ 1), 5000)


@pytest.mark.parametrize("kinds", list(product(KINDS, repeat=2)))
def test_the_order_is_that_of_a_stable_sort(kinds):
    random = np.random.default_rng(1)
    keys = [random.random(5000) < 0.5, *(keys_with_ties(kind, random) for kind in kinds), random.integers(-3, 3, 5000)]
    assert np.array_equal(order_by(*keys), np.lexsort(keys[::-1]))


def test_nothing_to_order():
    assert len(order_by(np.empty(0, np.int64), np.empty(0, np.int32))) == 0
