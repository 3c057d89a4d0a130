"""The linkage tasks for which a run lists the true pairs."""

TASKS = {
    "birth_death": "death",
    "birth_marriage": "marriage",
    "birth_parents_marriage": "marriage",
    "siblings": "birth",
}
"""The left record of a pair is always a birth; this is the kind of the right one."""
