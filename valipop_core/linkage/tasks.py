"""The linkage tasks: those for which a run lists the true pairs, and those of any two roles."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from valipop_core.errors import ValipopError
from valipop_core.records.kinds import RECORD_KINDS, ROLES, census_kind, table_name

TASKS = {
    "birth_death": "death",
    "birth_marriage": "marriage",
    "birth_parents_marriage": "marriage",
    "siblings": "birth",
}
"""Those of every run. The left record of a pair is a birth; this is the kind of the right one."""

_LINKED_ROLES = {
    "birth_marriage": (("child",), ("groom", "bride")),
    "birth_parents_marriage": (("mother",), ("bride",)),
    "siblings": (("mother",), ("mother",)),
}
"""The other listed tasks link the people whom the two records are about."""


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


class Side(NamedTuple):
    """The people on one side of a task's pairs."""

    kind: str
    roles: tuple[str, ...]


class Task(NamedTuple):
    name: str
    left: Side
    right: Side

    @property
    def is_listed(self) -> bool:
        """Whether a run has a file of its pairs. Those of any two roles are found when they are asked for."""
        return ":" not in self.name


def task_named(name: str, census_years: Sequence[int]) -> Task:
    """A listed task, or any two roles, as in marriage.bride:death.deceased."""
    listed = all_tasks(census_years)
    if name in listed:
        left, right = listed[name]
        roles = _LINKED_ROLES.get(name) or (roles_in(left)[:1], roles_in(right)[:1])
        return Task(name, Side(left, roles[0]), Side(right, roles[1]))
    if len(sides := name.split(":")) != 2:
        raise ValipopError(
            f"{name!r} is not one of {', '.join(listed)}, nor two roles such as marriage.bride:death.deceased."
        )
    return Task(name, *(_side(side, name, all_kinds(census_years)) for side in sides))


def roles_in(kind: str) -> tuple[str, ...]:
    """The first is that of the person whom the record is about."""
    return ROLES[kind.partition("_")[0]]


def _side(text: str, task: str, kinds: Sequence[str]) -> Side:
    kind, _, role = text.strip().partition(".")
    if kind not in kinds:
        raise ValipopError(f"In the task {task!r}, {kind!r} is not one of {', '.join(kinds)}.")
    if role not in roles_in(kind):
        raise ValipopError(f"In the task {task!r}, the role {role!r} is not one of {', '.join(roles_in(kind))}.")
    return Side(kind, (role,))
