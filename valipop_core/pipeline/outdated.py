"""Outputs that are switched off. Snakemake would leave them beside a population that they do not describe."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from valipop_core.config.settings import GRAPH_FILES
from valipop_core.linkage.tasks import link_tables
from valipop_core.records.kinds import RECORD_KINDS, table_name
from valipop_core.storage.files import PathLike

_EXPORTS = (
    *(f"records/{table_name(kind)}.csv" for kind in RECORD_KINDS),
    *(f"graphs/{name}" for name in GRAPH_FILES.values()),
    "census/[0-9]*.csv",
)
_CENSUS_LINKS = ("links/census_[0-9]*.csv", "links/birth_census_[0-9]*.csv")
_LINKS = (*(f"links/{table}.csv" for table in link_tables([])), "links/links.json", *_CENSUS_LINKS)
_TRANSCRIBED = ("transcribed/records/*_records.csv", "transcribed/census/[0-9]*.csv", "transcribed/changes.parquet")
_TABLES = ("tables/*-CT.csv", "validation/gee-*.json")


def remove_outdated(run: Path, people: PathLike, wanted: Collection[PathLike]) -> None:
    """A switched-off output stays for as long as it is true. `wanted` holds the outputs that are switched on."""
    noisy = [Path(path) for path in wanted if _is_transcribed(Path(path))]
    links_are_on = any(Path(path).name == "links.json" for path in wanted)
    if not (noisy or links_are_on) and (run / _TRANSCRIBED[-1]).exists():  # The old links have the old errors.
        for path in [path for pattern in _LINKS for path in run.glob(pattern)]:
            path.unlink()
    _remove_other_transcripts(run, noisy)
    wanted = [path for path in wanted if Path(path) not in noisy]
    kept = {Path(path).relative_to(Path(path).parents[1]) for path in wanted}
    annotations = [path for path in wanted if Path(path).parent.name == "annotations"]
    # The links number the rows of these.
    records = [run / path for path in kept if path.parent.name in ("records", "census")]
    links = [run / path for path in kept if path.name == "links.json"]  # It lists the censuses that are linked.
    tables_are_on = any(path.match(_TABLES[1]) for path in kept)
    for patterns, sources in (
        (() if tables_are_on else _TABLES, [people]),
        (_EXPORTS, annotations),
        (_LINKS, [*annotations, *records, *noisy]),
        (_CENSUS_LINKS, [people, *links]),
    ):
        newest = max(Path(source).stat().st_mtime_ns for source in sources)
        for path in (path for pattern in patterns for path in run.glob(pattern)):
            if path.stat().st_mtime_ns < newest and path.relative_to(run) not in kept:
                path.unlink()


def _is_transcribed(path: Path) -> bool:
    return any(path.match(pattern) for pattern in ("transcribed", *_TRANSCRIBED))


def _remove_other_transcripts(run: Path, wanted: Collection[Path]) -> None:
    """These go at once, since they are true only beside their own log of changes. In a sweep a job owns the folder."""
    if any(path.is_dir() for path in wanted):
        return
    for path in [path for pattern in _TRANSCRIBED for path in run.glob(pattern) if path not in wanted]:
        path.unlink()
    for folder in ("transcribed/records", "transcribed/census", "transcribed"):
        with suppress(OSError):
            (run / folder).rmdir()
