"""Where each stage's files lie, and which settings each job gets.

A stage's folder has a wildcard for each swept key that the stage depends on, so variants that agree on those keys
share its job. In a plain run nothing is swept, and every stage's folder is the run's.
"""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from valipop_core.config.settings import KeyGroup, Settings
from valipop_core.config.sweep import label_of, name_of, settings_with, variant_folder

Wildcards = Mapping[str, str]
Param = Callable[[Wildcards], Any]
Use = type[KeyGroup] | str | Path
"""A group of keys, one key, or the folder of an earlier stage."""


class RunFolders:
    """The folders of a plain run, or of all the variants of a sweep."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._values = {
            key: {label_of(key, value): value for value in values} for key, values in (settings.sweep or {}).items()
        }
        self._variant = cache(self._checked_variant)

    @property
    def every_run(self) -> list[Wildcards]:
        """The wildcards of each variant. A plain run is one variant with none."""
        return [dict(zip(self._values, labels, strict=True)) for labels in product(*self._values.values())]

    @property
    def constraints(self) -> dict[str, str]:
        """For each swept key, the pattern that its wildcard matches."""
        return {key: "|".join(map(re.escape, labels)) for key, labels in self._values.items()}

    def folder(self, *uses: Use) -> Path:
        """The folder of a stage that depends on these, and on nothing else."""
        wildcards = {key: f"{{{key}}}" for use in uses for key in _keys_of(use) if key in self._values}
        if not self._values:
            return self._settings.run_folder
        if len(wildcards) == len(self._values):
            return variant_folder(self._settings, wildcards)
        return self._settings.run_folder / "shared" / (name_of(wildcards) or "all")

    def setting(self, key: str | type[KeyGroup], convert: Callable[[Any], Any] = lambda value: value) -> Param:
        """A rule's param: one config key, or a group of keys as a dictionary. A date is given as text."""

        def value(wildcards: Wildcards) -> Any:
            if isinstance(key, str):
                return convert(self._settings_for(wildcards, [key]).model_dump(mode="json", include={key})[key])
            return convert(self._settings_for(wildcards, key.model_fields).only(key))

        return value

    def roughly(self, wildcards: Wildcards) -> Settings:
        """With the first value of each swept key that the job does not depend on. No result may come from these."""
        given = dict(wildcards.items())
        return self._variant(*(given.get(key, next(iter(labels))) for key, labels in self._values.items()))

    def group_of(self, wildcards: Wildcards) -> str:
        """A name for the jobs that go to a cluster as one. Variants never share it, so none takes another down."""
        name = name_of({key: label for key, label in wildcards.items() if key in self._values}) or "population"
        # The plugin names a folder after the group and its rules.
        return name if len(name) < 100 else hashlib.sha256(name.encode()).hexdigest()[:16]

    def _settings_for(self, wildcards: Wildcards, keys: Iterable[str]) -> Settings:
        if undeclared := (self._values.keys() & keys) - set(wildcards.keys()):
            raise ValueError(f"This rule reads {', '.join(undeclared)}, which its folder does not depend on.")
        return self.roughly(wildcards)

    def _checked_variant(self, *labels: str) -> Settings:
        values = {key: self._values[key][label] for key, label in zip(self._values, labels, strict=True)}
        return settings_with(self._settings, values) if values else self._settings


def _keys_of(use: Use) -> Iterable[str]:
    if isinstance(use, Path):
        return re.findall(r"\{(\w+)\}", use.name)
    if isinstance(use, str):
        if use not in Settings.model_fields:
            raise ValueError(f"{use} is not a config key.")
        return [use]
    return use.model_fields
