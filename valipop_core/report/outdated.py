"""Outputs that are switched off. Snakemake would leave them beside a population that they do not describe."""

from collections.abc import Iterable
from pathlib import Path

from valipop_core.config.settings import GRAPH_FILES
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.link_tasks import TASKS

_EXPORTS = (
    *(f"{folder}/{kind}_records.csv" for folder in ("records", "links") for kind in ("birth", "death", "marriage")),
    *(f"links/{table}.csv" for table in ("roles", *TASKS)),
    *(f"graphs/{name}" for name in GRAPH_FILES.values()),
    "links/links.json",
)
_TABLES = ("tables/*-CT.csv", "validation/gee-*.json")


def remove_outdated(run: Path, people: PathLike, annotations: Iterable[PathLike], wanted: Iterable[PathLike]) -> None:
    """A switched-off output stays for as long as it is true. `wanted` holds the exports and the fitted models."""
    kept = {Path(path).relative_to(Path(path).parents[1]) for path in wanted}
    tables_are_on = any(path.match(_TABLES[1]) for path in kept)
    for patterns, sources in ((() if tables_are_on else _TABLES, [people]), (_EXPORTS, annotations)):
        newest = max(Path(source).stat().st_mtime_ns for source in sources)
        for path in (path for pattern in patterns for path in run.glob(pattern)):
            if path.stat().st_mtime_ns < newest and path.relative_to(run) not in kept:
                path.unlink()
