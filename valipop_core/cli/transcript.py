"""The options with which `import census` and `compare` read a transcript."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.importers.spans import years_in
from valipop_core.transcripts.transcript import RealCensus, read_transcript


def transcript_of(path: Path, parishes: Sequence[str], arguments: Namespace) -> RealCensus:
    years = None if arguments.year is None else years_in(arguments.year)
    if arguments.year is not None and not (years and years.width == 1):
        raise ValipopError(f"--year {arguments.year} is not the year of one census, such as 1851.")
    return read_transcript(path, parishes, arguments.columns, arguments.sheet, years.first if years else None)
