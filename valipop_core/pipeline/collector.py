"""Python's garbage collector, in processes that import large libraries."""

import atexit
import gc

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def spare_the_collector() -> None:
    """It would go through the libraries' objects again and again, and find no garbage.

    That costs a fifth of the time of importing them, and as much again when the process ends.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
