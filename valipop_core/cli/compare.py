"""`valipop compare`: each mark of a real transcript, beside that of a run's nearest census."""

from argparse import Namespace
from contextlib import suppress

import numpy as np

from valipop_core.cli.transcript import transcript_of
from valipop_core.errors import ValipopError
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.interface.run import Run, open_run
from valipop_core.transcripts.transcript import RealCensus
from valipop_core.validation.realism.census import HEAPING, are_alike, figures_in


def execute(arguments: Namespace) -> int:
    run = open_run(arguments.run_dir)
    parishes = parishes_in(run)
    transcript = transcript_of(arguments.transcript, parishes.names, arguments)
    for note in transcript.notes:
        print(f"Note: {note}")
    print_marks(run, transcript, parishes)
    return 0


def parishes_in(run: Run) -> Parishes:
    """None for a run of release 0.3.0."""
    with suppress(ValipopError):
        names, north, east = (run.parishes[column] for column in ("name", "latitude", "longitude"))
        return Parishes(tuple(names), (None,) * len(names), north.to_numpy(), east.to_numpy(), np.ones(len(names)))
    return NO_PARISHES


def nearest_census(run: Run, year: int) -> int:
    if not run._census_years:
        raise ValipopError(f"This run has no census. Run it again with a date such as census_dates={year}-04-01.")
    return min(run._census_years, key=lambda own: abs(own - year))


def print_marks(run: Run, transcript: RealCensus, parishes: Parishes) -> None:
    """The run's census is the clean one, since the transcript's spellings have been tidied. Its ages have not."""
    year = nearest_census(run, transcript.year)
    census = run.census(year)
    real, made = figures_in(transcript.people, parishes), figures_in(census, parishes)
    with suppress(ValipopError):  # A run without noise has only the clean one.
        made |= HEAPING.figure(run.census(year, transcribed=True))
    width = max(len(mark.label) for mark in real)
    print(f"{'':{width}} {f'Real, {transcript.year}':>10} {f'Run, {year}':>10}")
    print(f"{'People':{width}} {len(transcript.people):10,} {len(census):10,}")
    alike = {mark: are_alike(mark, real[mark], made[mark]) for mark in real}
    for mark in real:
        cells = (f"{'-':>10}" if figure is None else f"{figure:10.2f}" for figure in (real[mark], made[mark]))
        print(f"{mark.label:{width}} {' '.join(cells)}{'  differs' * (alike[mark] is False)}")
    verdicts = [verdict for verdict in alike.values() if verdict is not None]
    print(f"{sum(verdicts)} of {len(verdicts)} marks are alike. A dash stands for a missing column, or too few cases.")
