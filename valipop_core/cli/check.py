"""`valipop check`: every fault of an input set at once, and what the set implies."""

import math
from argparse import Namespace

from valipop_core.errors import Fault, InputError
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.implications import Implied, implications
from valipop_core.inputs.parse import parse
from valipop_core.inputs.properties import PROPERTIES, WITH_OWN_READERS, files_of
from valipop_core.inputs.structure_files import check_structure


def execute(arguments: Namespace) -> int:
    folder = arguments.input_dir
    parsed = parse(folder, PROPERTIES)
    faults, warnings = check_structure(folder)
    faults, warnings = parsed.faults + faults, parsed.warnings + warnings
    try:
        warnings += read_geography(folder)[1] if folder.is_dir() else []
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
    print(f"No faults in {sum(len(files_of(prop, folder)) for prop in (*PROPERTIES, *WITH_OWN_READERS))} files.")
    return 0


def _line(row: Implied) -> str:
    line = f"{row.year:4} {row.female_life_expectancy:8.1f} {row.male_life_expectancy:7.1f} {row.total_fertility:9.2f}"
    if math.isnan(row.growth_rate):
        return f"{line}    none: it would change by over 20% a year"
    return f"{line} {row.growth_rate:+9.2%} {row.birth_rate:11.4f} {row.death_rate:11.4f}"
