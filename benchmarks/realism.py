"""Every mark of real life in a run, beside the real figures. The run has TD records and `historical` noise."""

from argparse import ArgumentParser
from pathlib import Path

import pandas as pd
from common import arguments_of, stages_of, with_config

from tests.support.realism import births_with_names
from valipop_core.geography.parishes import Parishes
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.numerics.dates import new_year
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import errors, households, lives, names, places, seasons
from valipop_core.validation.realism.marks import Figures, figures_of


def show(title: str, figures: Figures) -> None:
    print(f"\n{title}")
    for mark, figure in figures.items():
        real = "; ".join(f"{value} ({source.name})" for source, value in mark.real.items())
        print(f"  {mark.label:66}{'too few' if figure is None else f'{figure:.2f}':>8}   {real}")


def in_census(census: pd.DataFrame, as_written: pd.DataFrame, parishes: Parishes) -> Figures:
    local = figures_of(places.MARKS, places.with_distances(census, parishes))
    return figures_of(households.MARKS, census) | errors.HEAPING.figure(as_written) | local


def main(config: Path, overrides: list[str], years: list[int], census: list[int], transcript: Path | None) -> None:
    usual = ["output_record_format=TD", "record_noise=historical"]
    nights = ",".join(f"{year}-04-03" for year in sorted({*census, *(year - 10 for year in census)}))
    stages = stages_of(config, [*usual, *overrides], census_dates=nights)
    run, (first, last) = RunInMemory(stages), years
    print(f"Verdict: {stages.fidelity.verdict}")
    events = lives.Lives(stages.population, new_year(first), new_year(last + 1))
    show(f"Lives, {first} to {last}", figures_of(lives.MARKS | seasons.MARKS, events))
    show(f"Weddings, {first} to {last}", places.ONE_PARISH.figure(events) | places.FIRST_COUSINS.figure(events))
    show(f"Names of those born in {first} to {last}", figures_of(names.MARKS, births_with_names(run, first, last)))
    for year in census:
        show(f"The census of {year}", in_census(run.census(year), run.census(year, transcribed=True), stages.parishes))
        if year - 10 in (night.year for night in stages.census_dates):
            show(f"From {year - 10} to {year}", places.MOVED_HOUSE.figure((run.census(year - 10), run.census(year))))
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
    main(**arguments_of(parser))
