"""`valipop check`: every fault of an input set at once, and what the set implies."""

from argparse import Namespace

from valipop_core.inputs.implications import implications
from valipop_core.inputs.parse import parse
from valipop_core.inputs.properties import PROPERTIES


def execute(arguments: Namespace) -> int:
    parsed = parse(arguments.input_dir, PROPERTIES)
    for warning in parsed.warnings:
        print(f"Warning: {warning}")
    if parsed.faults:
        print(*parsed.faults, f"{len(parsed.faults)} fault{'s' * (len(parsed.faults) > 1)}.", sep="\n")
        return 1
    print("      Life expectancy     Total    Stable population, a year")
    print("Year   Female    Male fertility    Growth  Birth rate  Death rate")
    for row in implications(parsed.tables):
        print(
            f"{row.year:4} {row.female_life_expectancy:8.1f} {row.male_life_expectancy:7.1f} "
            f"{row.total_fertility:9.2f} "
            f"{row.growth_rate:+9.2%} {row.birth_rate:11.4f} {row.death_rate:11.4f}"
        )
    print(f"No faults in {len(parsed.tables)} files.")
    return 0
