"""Every mark of real life in a run, beside the real figures. The run has TD records and `historical` noise."""

import shutil
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
from common import arguments_of, copy_without, stages_of, with_changes, with_config

from tests.support.realism import births_with_names, forenames_by_role, mens_pairs
from valipop_core.config.reading import read_settings
from valipop_core.geography.parishes import Parishes
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.numerics.dates import new_year
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import errors, households, lives, names, places, sayings, seasons, work
from valipop_core.validation.realism.marks import Figures, figures_of


def show(title: str, figures: Figures) -> None:
    print(f"\n{title}")
    for mark, figure in figures.items():
        real = "; ".join(f"{value} ({source.name})" for source, value in mark.real.items())
        print(f"  {mark.label:66}{'too few' if figure is None else f'{figure:.2f}':>8}   {real}")


def in_census(census: pd.DataFrame, as_written: pd.DataFrame, parishes: Parishes) -> Figures:
    local = figures_of(places.MARKS, places.with_distances(census, parishes))
    return figures_of(households.MARKS | work.MARKS | sayings.MARKS, census) | errors.HEAPING.figure(as_written) | local


def with_work_of(transcript: Path, inputs: Path) -> Path:
    """A copy of the inputs, with the tables of occupations and classes that are counted in the transcript."""
    folder = "annotations/occupation"
    copy = copy_without(inputs, folder)
    with TemporaryDirectory() as counted:
        command = [sys.executable, "-m", "valipop_core", "import", "census", str(transcript), "--into", counted]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        shutil.copytree(Path(counted, folder), copy / folder)
    return copy


def main(
    config: Path,
    overrides: list[str],
    years: list[int],
    census: list[int],
    transcript: Path | None,
    work_of: Path | None,
) -> None:
    if work_of:
        inputs = with_work_of(work_of, Path(read_settings(config, overrides).var_data_files))
        overrides = with_changes(overrides, var_data_files=inputs)
    usual = ["output_record_format=TD", "record_noise=historical"]
    nights = ",".join(f"{year}-04-03" for year in sorted({*census, *(year - 10 for year in census)}))
    stages = stages_of(config, [*usual, *overrides], census_dates=nights)
    run, (first, last) = RunInMemory(stages), years
    print(f"Verdict: {stages.fidelity.verdict}")
    events = lives.Lives(stages.population, new_year(first), new_year(last + 1))
    show(f"Lives, {first} to {last}", figures_of(lives.MARKS | seasons.MARKS, events))
    show(f"Weddings, {first} to {last}", places.ONE_PARISH.figure(events) | places.FIRST_COUSINS.figure(events))
    working = work.WorkingLives(events, stages.occupations, stages.classes)
    show(f"Work, {first} to {last}", figures_of(work.OVER_TIME, working))
    show(f"Names of those born in {first} to {last}", figures_of(names.MARKS, births_with_names(run, first, last)))
    births, weddings = (forenames_by_role(run, kind) for kind in ("birth", "marriage"))
    show("All registers", figures_of(sayings.BIRTH_MARKS, births) | sayings.FATHER_AT_WEDDING.figure(weddings))
    for year in census:
        show(f"The census of {year}", in_census(run.census(year), run.census(year, transcribed=True), stages.parishes))
        if year - 10 in (night.year for night in stages.census_dates):
            moved = places.MOVED_HOUSE.figure((run.census(year - 10), run.census(year)))
            show(f"From {year - 10} to {year}", moved | errors.FOREIGN_RECALL.figure(mens_pairs(run, year - 10, year)))
    if transcript:
        district = read_transcript(transcript, stages.parishes.names).people
        show(transcript.name, in_census(district, district, stages.parishes))
    deaths, changes = run.records("death"), run.changes.query("file == 'records/death_records.csv'")
    filled = {heading: int(deaths[heading].count()) for heading in deaths.columns}
    show("Errors in the death records", figures_of(errors.MARKS, errors.Errors(changes, filled, len(deaths))))


if __name__ == "__main__":
    parser = with_config(ArgumentParser(description=__doc__))
    parser.add_argument("--years", type=int, nargs=2, default=[1856, 1899], metavar=("FIRST", "LAST"))
    parser.add_argument("--census", type=int, nargs="+", default=[1881], metavar="YEAR")
    parser.add_argument("--transcript", type=Path, help="a real census, from FreeCEN")
    parser.add_argument("--work-of", type=Path, metavar="TRANSCRIPT", help="count the tables of work in this census")
    main(**arguments_of(parser))
