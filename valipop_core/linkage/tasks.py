"""The linkage tasks for which a run lists the true pairs."""

from collections.abc import Sequence
from itertools import pairwise

from valipop_core.records.kinds import RECORD_KINDS, census_kind, table_name

TASKS = {
    "birth_death": "death",
    "birth_marriage": "marriage",
    "birth_parents_marriage": "marriage",
    "siblings": "birth",
}
"""Those of every run. The left record of a pair is a birth; this is the kind of the right one."""


def census_tasks(years: Sequence[int]) -> dict[str, tuple[str, str]]:
    """The kinds of the left and right records. Each census is linked with the one before, and with the births."""
    tasks = {f"census_{one}_{other}": (census_kind(one), census_kind(other)) for one, other in pairwise(years)}
    return tasks | {f"birth_{census_kind(year)}": ("birth", census_kind(year)) for year in years}


def all_tasks(census_years: Sequence[int]) -> dict[str, tuple[str, str]]:
    return {task: ("birth", right) for task, right in TASKS.items()} | census_tasks(census_years)


def all_kinds(census_years: Sequence[int]) -> list[str]:
    """The kinds of blind record, in the order of their record ids."""
    return [*RECORD_KINDS, *map(census_kind, census_years)]


def link_tables(census_years: Sequence[int]) -> list[str]:
    """The CSV files of a run's `links/`."""
    return [*map(table_name, all_kinds(census_years)), "roles", *all_tasks(census_years)]
