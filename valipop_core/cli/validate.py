"""`valipop validate`: the fidelity check of a finished run. It leaves the run as it is."""

from argparse import Namespace
from pathlib import Path

from pydantic import ValidationError

from valipop_core.config.settings import Settings, months_in
from valipop_core.errors import ValipopError
from valipop_core.inputs.periods import Rates, rates_between
from valipop_core.inputs.structure import Structure
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.inputs.tables import Table
from valipop_core.report.wording import verdict_lines
from valipop_core.storage.csv_writer import write_csv
from valipop_core.storage.files import damaged, read_json
from valipop_core.storage.geography import read_parishes
from valipop_core.storage.inputs import read_rates, read_structure, read_tables
from valipop_core.storage.parquet import StoredTable
from valipop_core.storage.population import read_population
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.occupations import tally_occupations
from valipop_core.validation.fidelity.verdict import judge, tally_events

_EXIT_CODES = {"pass": 0, "fail": 1, "inconclusive": 3}
_PARTS = ("people", "partnerships", "residences")


def execute(arguments: Namespace) -> int:
    run = arguments.run_dir
    for needed in ("validation/summary.json", "parsed/demography.parquet", "population/people.parquet"):
        if not (run / needed).is_file():
            raise ValipopError(f"{run} is not a finished run: it has no {needed}.")
    settings = _stored_settings(run / "validation/summary.json")
    if arguments.inputs:
        rates, work_rates = (_other_rates(arguments.inputs, group, settings) for group in ("demography", "occupations"))
    else:
        rates = read_rates(run / "parsed/demography.parquet", run / "periods/demography-target.parquet")
        work_rates = _over_time(read_tables(run / "parsed/occupations.parquet"), settings)
    history, held = _history(run), StoredTable(run / "annotations/occupations.parquet")
    events = tally_events(history, rates, settings, _structure(run, arguments.inputs, settings))
    tallies = [events]
    if (run / "annotations/classes.parquet").exists():  # An earlier release's run is judged as it was then.
        tallies.append(
            tally_occupations(history.population.people, held, work_rates, settings.occupation_model, settings)
        )
    fidelity = judge(tallies, settings)
    if arguments.output:
        write_csv(fidelity.comparisons_table(), arguments.output)
    print(*verdict_lines(fidelity.verdict, fidelity.summary()), sep="\n")
    return _EXIT_CODES[fidelity.verdict]


def _history(run: Path) -> History:
    people, partnerships, residences = (run / f"population/{name}.parquet" for name in _PARTS)
    if not residences.exists():  # The run is an earlier release's.
        return History(read_population(people, partnerships))
    return History(read_population(people, partnerships, residences), read_parishes(run / "parsed/parishes.parquet"))


def _structure(run: Path, input_dir: Path | None, settings: Settings) -> Structure | None:
    if settings.initial_population != "structure":
        return None
    own = read_structure(run / "parsed/base_population.parquet")
    return choose_structure(input_dir, settings.model_copy(update={"tS": own.start})) if input_dir else own


def _stored_settings(summary: Path) -> Settings:
    try:
        return Settings.as_stored(read_json(summary)["settings"])
    except (ValidationError, KeyError, TypeError) as error:
        raise damaged(summary, "its settings are not valid") from error


def _other_rates(input_dir: Path, group: str, settings: Settings) -> Rates:
    from valipop_core.inputs.parse import parse_group  # pandera is slow to import.

    return _over_time(parse_group(input_dir, group), settings)


def _over_time(tables: list[Table], settings: Settings) -> Rates:
    return rates_between(tables, settings.tS, settings.tE, months_in(settings.input_width))
