"""`valipop import census`: reads the transcript, and makes the trial runs to which its tables are fitted."""

import logging
import shutil
from argparse import Namespace
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from valipop_core.cli.transcript import transcript_of
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError
from valipop_core.importers.census import twin
from valipop_core.importers.census.lesson import DRAFTS, District, Draft
from valipop_core.importers.census.parishes import with_the_district
from valipop_core.importers.conversion import Conversion, Credit
from valipop_core.importers.install import BACKUPS, install
from valipop_core.importers.overview import missing_folders
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.parish_table import read_parish_table
from valipop_core.inputs.parse import parse
from valipop_core.inputs.properties import ORDERED_BIRTH
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.interface.stages import Stages
from valipop_core.log import log
from valipop_core.paths import example_config
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import tally_events
from valipop_core.validation.realism.places import with_distances

_DRAFT_SIZES = 10_000, 20_000
"""A trial run has the study's size, within these. Chance would lead a smaller one astray."""


def convert(arguments: Namespace) -> Conversion:
    if len(arguments.sources) > 1:
        raise ValipopError("import census reads one file. Join the books of a district into one table.")
    inputs, config = arguments.into, arguments.into.parent / "config.yaml"
    settings = read_settings(config if inputs.name == "inputs" and config.is_file() else example_config("victorian"))
    if arguments.places:
        parishes, doubts = read_parish_table(arguments.places, str(arguments.places))
    else:
        parishes, doubts = read_geography(inputs).parishes, []
    transcript = transcript_of(arguments.sources[0], parishes.names, arguments)
    notes = [*transcript.notes, *map(str, doubts)]
    if arguments.places:
        parishes = with_the_district(parishes, transcript.people, notes)
    population = f"{len(transcript.people):,} people in the census of {transcript.year}"
    credit = Credit(population, arguments.credit or "a transcript of the census", arguments.sources)
    year = min(max(transcript.year, settings.t0.year), settings.tE.year - 1)
    people, fertility = with_distances(transcript.people, parishes), parse(inputs, [ORDERED_BIRTH]).tables
    district = District(people, transcript.year, parishes, credit, year, settings.t0_pop_size, fertility)
    conversion = twin.convert(district, bool(arguments.places), partial(_draft, inputs, settings, year), notes)
    if settings.customs == "none":
        conversion.notes.append("the config has no customs. Set customs: british for middle names and visitors.")
    return conversion


def _draft(inputs: Path, settings: Settings, year: int, changes: Conversion, number: int) -> Draft:
    """A run that stops in this year. Its number is its seed."""
    if missing_folders(inputs):
        raise ValipopError(f"{inputs} is not a whole input set.")
    print(f"Fitting to trial run {number} of {DRAFTS}", flush=True)
    size = min(max(settings.t0_pop_size, _DRAFT_SIZES[0]), _DRAFT_SIZES[1])
    level = log.level
    with TemporaryDirectory(prefix="valipop-draft-") as scratch:
        shutil.copytree(inputs, scratch, ignore=shutil.ignore_patterns(BACKUPS), dirs_exist_ok=True)
        install(replace(changes, notes=[]), Path(scratch))
        dates = {"tE": date(year + 1, 1, 1), "census_dates": [max(date(year, 4, 1), settings.t0)]}
        trial = settings.model_copy(update={"var_data_files": scratch, "t0_pop_size": size, **dates})
        log.setLevel(logging.ERROR)  # The real run will give the same warnings.
        try:
            stages = Stages(trial, number)
            tallies = tally_events(History(stages.population, stages.parishes), stages.rates(), trial, stages.structure)
            return Draft(number, RunInMemory(stages).census(year), tallies.cells)
        finally:
            log.setLevel(level)
