"""Outputs that are switched off. Snakemake would leave them beside a population that they do not describe."""

from collections.abc import Collection
from pathlib import Path

from valipop_core.config.settings import GRAPH_FILES
from valipop_core.export.kinds import RECORD_KINDS, table_name
from valipop_core.linkage.tasks import link_tables
from valipop_core.storage.files import PathLike

_EXPORTS = (
    *(f"records/{table_name(kind)}.csv" for kind in RECORD_KINDS),
    *(f"graphs/{name}" for name in GRAPH_FILES.values()),
    "census/[0-9]*.csv",
)
_CENSUS_LINKS = ("links/census_[0-9]*.csv", "links/birth_census_[0-9]*.csv")
_LINKS = (*(f"links/{table}.csv" for table in link_tables([])), "links/links.json", *_CENSUS_LINKS)
_TABLES = ("tables/*-CT.csv", "validation/gee-*.json")


def remove_outdated(run: Path, people: PathLike, wanted: Collection[PathLike]) -> None:
    """A switched-off output stays for as long as it is true. `wanted` holds the outputs that are switched on."""
    kept = {Path(path).relative_to(Path(path).parents[1]) for path in wanted}
    annotations = [path for path in wanted if Path(path).parent.name == "annotations"]
    # The links number the rows of these.
    records = [run / path for path in kept if path.parent.name in ("records", "census")]
    links = [run / path for path in kept if path.name == "links.json"]  # It lists the censuses that are linked.
    tables_are_on = any(path.match(_TABLES[1]) for path in kept)
    for patterns, sources in (
        (() if tables_are_on else _TABLES, [people]),
        (_EXPORTS, annotations),
        (_LINKS, [*annotations, *records]),
        (_CENSUS_LINKS, [people, *links]),
    ):
        newest = max(Path(source).stat().st_mtime_ns for source in sources)
        for path in (path for pattern in patterns for path in run.glob(pattern)):
            if path.stat().st_mtime_ns < newest and path.relative_to(run) not in kept:
                path.unlink()
