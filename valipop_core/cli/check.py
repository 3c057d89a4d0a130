"""`valipop check`: every fault of an input set at once, and what the set implies."""

import math
from argparse import Namespace
from pathlib import Path

from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings, StructureSettings
from valipop_core.config.sweep import variants
from valipop_core.errors import Fault, InputError
from valipop_core.geography.parishes import NO_PARISHES
from valipop_core.inputs.crises import placed
from valipop_core.inputs.customs import customs_in, customs_of
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.implications import Implied, implications, with_migration
from valipop_core.inputs.move_checks import doubts_of_moves
from valipop_core.inputs.parse import parse
from valipop_core.inputs.plausibility import implausible
from valipop_core.inputs.properties import CLASSES, CRISES, PROPERTIES, WITH_OWN_READERS, files_of
from valipop_core.inputs.structure_checks import check_structure
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.inputs.tables import Table
from valipop_core.noise.profile_files import profile_of


def execute(arguments: Namespace) -> int:
    path = arguments.input_dir
    if not path.is_file():
        return _check(path, runs=[])
    # Given a config, it also refuses what the settings and the inputs cannot do together.
    settings = read_settings(path)
    runs = [variant.settings for variant in variants(settings)] or [settings]
    for warning in dict.fromkeys(warning for run in runs for warning in run.warnings()):
        print(f"Warning: {warning}")
    for record_noise in dict.fromkeys(run.record_noise for run in runs):
        profile_of(record_noise)
    for customs, folder in dict.fromkeys((run.customs, run.var_data_files) for run in runs):
        customs_of(customs, Path(folder))
    folders = dict.fromkeys(run.var_data_files for run in runs)
    return max(_check(Path(folder), [run for run in runs if run.var_data_files == folder]) for folder in folders)


def _check(folder: Path, runs: list[Settings]) -> int:
    parsed = parse(folder, (*PROPERTIES, CLASSES, CRISES))
    faults, warnings = check_structure(folder)
    faults = parsed.faults + (faults or _faults_of_starts(folder, runs))
    warnings = parsed.warnings + implausible(parsed.tables) + warnings
    try:
        customs_in(folder)
        warnings += _doubts_of_places(folder, parsed.tables, runs) if folder.is_dir() else []
    except InputError as error:
        faults += error.faults
    for warning in warnings:
        print(f"Warning: {warning}")
    if faults:
        print(*sorted(faults, key=Fault.place), f"{len(faults)} fault{'s' * (len(faults) > 1)}.", sep="\n")
        return 1
    print("      Life expectancy     Total    Stable population, a year")
    print("Year   Female    Male fertility    Growth  Birth rate  Death rate")
    print(*map(_line, implications(parsed.tables)), sep="\n")
    if migrating := with_migration(parsed.tables):
        print("That growth is natural growth, without emigration and immigration.", _advice(migrating), sep="\n")
    print(f"No faults in {sum(len(files_of(prop, folder)) for prop in (*PROPERTIES, *WITH_OWN_READERS))} files.")
    return 0


def _doubts_of_places(folder: Path, tables: list[Table], runs: list[Settings]) -> list[Fault]:
    _, parishes, warnings = read_geography(folder)
    placed(tables, parishes if all(run.local_lives for run in runs) else NO_PARISHES)
    return warnings + doubts_of_moves(tables, parishes, local_lives=not runs or any(run.local_lives for run in runs))


def _faults_of_starts(folder: Path, runs: list[Settings]) -> list[Fault]:
    starts = {tuple(run.only(StructureSettings).values()): run for run in runs if run.initial_population == "structure"}
    faults = []
    for run in starts.values():
        try:
            choose_structure(folder, run, warn=False)
        except InputError as error:
            faults += error.faults
    return list(dict.fromkeys(faults))


def _line(row: Implied) -> str:
    line = f"{row.year:4} {row.female_life_expectancy:8.1f} {row.male_life_expectancy:7.1f} {row.total_fertility:9.2f}"
    if math.isnan(row.growth_rate):
        return f"{line}    none: it would change by over 20% a year"
    return f"{line} {row.growth_rate:+9.2%} {row.birth_rate:11.4f} {row.death_rate:11.4f}"


def _advice(migrating: Implied) -> str:
    """The set-up rates of a burn-in. `set_up_dr` stands for all that offsets the births, so it allows for migration."""
    start = "With them, the earliest tables give"
    if math.isnan(migrating.growth_rate):
        return f"{start} no stable population: it would change by over 20% a year."
    start += f" a growth of {migrating.growth_rate:+.2%} a year"
    if migrating.death_rate < 0 or migrating.birth_rate < 0.0001:
        return f"{start}. No set-up rates stand for so much immigration, so a burn-in needs exact_t0_size=true."
    return f"{start}, so a burn-in needs set_up_br={migrating.birth_rate:.4f} set_up_dr={migrating.death_rate:.4f}."
