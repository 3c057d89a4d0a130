"""Which jobs a run has. Each rule adds its own, and the last rules wait for all that stand before them."""

from collections.abc import Callable, Iterable
from itertools import product
from typing import Any, NamedTuple

from valipop_core.config.settings import Settings
from valipop_core.pipeline.folders import RunFolders, Wildcards

Paths = Callable[[Wildcards], list[str]]
Values = Iterable[str] | Callable[[Settings], Iterable[str]]


class _Jobs(NamedTuple):
    rule: Any
    when: Callable[[Settings], object]
    values: dict[str, Values]

    def paths(self, kind: str, settings: Settings, wildcards: Wildcards) -> list[str]:
        if not self.when(settings):
            return []
        values = (given(settings) if callable(given) else given for given in self.values.values())
        jobs = [dict(wildcards.items()) | dict(zip(self.values, job, strict=True)) for job in product(*values)]
        return [str(pattern).format(**job) for pattern in getattr(self.rule, kind) for job in jobs]


class Contents:
    """Without rules as arguments, its methods speak of every rule that has been added so far."""

    def __init__(self, folders: RunFolders) -> None:
        self._folders = folders
        self._jobs: dict[Any, _Jobs] = {}

    def add(self, rule: Any, when: Callable[[Settings], object] = lambda _: True, **values: Values) -> None:
        """A job for each value of the rule's own wildcards, in every run whose settings satisfy `when`."""
        self._jobs[rule] = _Jobs(rule, when, values)

    def outputs(self, *rules: Any) -> Paths:
        """A rule's input: what these rules make in the same run, which is nothing if they are switched off."""
        return self._paths("output", rules)

    def logs(self, *rules: Any) -> Paths:
        return self._paths("log", rules)

    def outputs_of_every_run(self, *rules: Any) -> Paths:
        """As `outputs`, but over all the variants of a sweep."""
        paths = self.outputs(*rules)
        return lambda _: [path for wildcards in self._folders.every_run for path in paths(wildcards)]

    def _paths(self, kind: str, rules: tuple[Any, ...]) -> Paths:
        chosen = [self._jobs[rule] for rule in rules] or list(self._jobs.values())
        return lambda wildcards: [
            path for jobs in chosen for path in jobs.paths(kind, self._folders.roughly(wildcards), wildcards)
        ]
