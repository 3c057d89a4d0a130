"""Outputs that are switched off. Snakemake would leave them beside a population that they do not describe."""

from collections.abc import Collection, Iterable
from pathlib import Path

from valipop_core.config.settings import GRAPH_FILES
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.link_tasks import TASKS

_KINDS = ("birth", "death", "marriage")
_EXPORTS = (
    *(f"records/{kind}_records.csv" for kind in _KINDS),
    *(f"graphs/{name}" for name in GRAPH_FILES.values()),
)
_LINKS = (
    *(f"links/{kind}_records.csv" for kind in _KINDS),
    *(f"links/{table}.csv" for table in ("roles", *TASKS)),
    "links/links.json",
)
_TABLES = ("tables/*-CT.csv", "validation/gee-*.json")


def remove_outdated(run: Path, people: PathLike, annotations: Collection[PathLike], wanted: Iterable[PathLike]) -> None:
    """A switched-off output stays for as long as it is true. `wanted` holds the exports and the fitted models."""
    kept = {Path(path).relative_to(Path(path).parents[1]) for path in wanted}
    records = [run / path for path in kept if path.parent.name == "records"]  # The links number their rows.
    tables_are_on = any(path.match(_TABLES[1]) for path in kept)
    for patterns, sources in (
        (() if tables_are_on else _TABLES, [people]),
        (_EXPORTS, annotations),
        (_LINKS, [*annotations, *records]),
    ):
        newest = max(Path(source).stat().st_mtime_ns for source in sources)
        for path in (path for pattern in patterns for path in run.glob(pattern)):
            if path.stat().st_mtime_ns < newest and path.relative_to(run) not in kept:
                path.unlink()
