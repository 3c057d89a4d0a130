"""Synthetic genealogical populations that are checked against their input statistics."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from valipop_core.foundation.errors import ValipopError

if TYPE_CHECKING:
    from valipop_core.linkage.run import Run, open_run
    from valipop_core.linkage.scoring import Score, score_pairs

__all__ = ["Run", "Score", "ValipopError", "open_run", "score_pairs"]
"""The whole public Python interface."""


def __getattr__(name: str) -> Any:
    # Every job imports this package, and few of them need pandas.
    if name in __all__:
        return getattr(import_module("valipop_core.linkage.run"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
