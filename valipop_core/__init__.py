"""Synthetic genealogical populations that are checked against their input statistics."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from valipop_core.errors import ValipopError
from valipop_core.paths import example_inputs

if TYPE_CHECKING:
    from valipop_core.interface.in_memory import simulate
    from valipop_core.interface.run import Run, open_run
    from valipop_core.linkage.clusters import score_clusters
    from valipop_core.linkage.scoring import Score, score_pairs

__all__ = ["Run", "Score", "ValipopError", "example_inputs", "open_run", "score_clusters", "score_pairs", "simulate"]
"""The whole public Python interface."""
_HOMES = {"simulate": "interface.in_memory", "score_clusters": "linkage.clusters"}


def __getattr__(name: str) -> Any:
    # Every job imports this package, and few of them need pandas or the simulator.
    if name in __all__:
        return getattr(import_module(f"valipop_core.{_HOMES.get(name, 'interface.run')}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
