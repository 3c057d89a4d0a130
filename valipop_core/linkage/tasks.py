"""The linkage tasks for which a run lists the true pairs."""

from valipop_core.export.kinds import RECORD_KINDS, table_name

TASKS = {
    "birth_death": "death",
    "birth_marriage": "marriage",
    "birth_parents_marriage": "marriage",
    "siblings": "birth",
}
"""The left record of a pair is always a birth; this is the kind of the right one."""

LINK_TABLES = (*map(table_name, RECORD_KINDS), "roles", *TASKS)
"""The CSV files of a run's `links/`."""
