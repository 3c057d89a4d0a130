"""Checks a config's entries, and says where each fault is."""

import re
import reprlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from valipop_core.config.as_typed import layers_of
from valipop_core.config.entries import ALL_KEYS, Entry, override, read_entries
from valipop_core.config.java_keys import RENAMED
from valipop_core.config.layers import merged, value_of
from valipop_core.config.settings import Settings
from valipop_core.config.sweep import checked_with_sweep
from valipop_core.errors import Fault, InputError, first_few, quoted
from valipop_core.reading.spelling import near_spelling


def read_settings(path: Path, overrides: Iterable[str] = ()) -> Settings:
    """The settings of a config file, with `KEY=VALUE` overrides on top."""
    return _settings_of([read_entries(path), map(override, overrides)], str(path))


def settings_from(config: Mapping[str, Any], files: Iterable[Path] = (), arguments: Iterable[str] = ()) -> Settings:
    """The settings of a config that Snakemake has merged from these files, and then these `KEY=VALUE` arguments."""
    return _settings_of(layers_of(config, files, arguments), "config")


def settings_of_call(keys: Mapping[str, Any], defaults: Path | None = None) -> Settings:
    """The settings that a Python call gives, on top of those of a config file if there is one."""
    given = [Entry(key, value, "simulate()") for key, value in keys.items()]
    return _settings_of([read_entries(defaults) if defaults else [], given], "simulate()")


def _settings_of(layers: Iterable[Iterable[Entry]], file: str) -> Settings:
    faults: list[Fault] = []
    entries = merged(layers, faults)
    faults = first_few(faults, len(faults))
    try:
        settings = checked_with_sweep(entries, lambda variant: _checked(variant, file))
    except InputError as error:
        raise InputError(faults + error.faults) from error
    if faults:
        raise InputError(faults)
    return settings


def _checked(entries: Mapping[str, Entry], file: str) -> Settings:
    try:
        return Settings.model_validate({key: value_of(key, entry) for key, entry in entries.items()})
    except ValidationError as error:
        # A value that fits none of its key's types has a fault for each, and the first says enough.
        details = {tuple(detail["loc"][:1]): detail for detail in reversed(error.errors())}.values()
        unknown = [detail for detail in reversed(details) if detail["type"] == "extra_forbidden"]
        faults = [_explain(detail, entries, file) for detail in details if detail["type"] != "extra_forbidden"]
        faults += first_few((_explain(detail, entries, file) for detail in unknown), len(unknown))
        raise InputError(faults) from error


def _explain(detail: Mapping[str, Any], entries: Mapping[str, Entry], file: str) -> Fault:
    message = detail["msg"].removeprefix("Value error, ").replace("Input should", "it should").removesuffix(".")
    # A fault between keys has no location, but its message begins with the key to change.
    key = str(detail["loc"][0]) if detail["loc"] else message.split()[0]
    entry = entries.get(key)
    if not detail["loc"]:
        names = {key: entry.name for key, entry in entries.items() if entry.name in RENAMED}
        cause = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), f"{message}.")
    elif entry is None:
        also = "".join(f" Its other name is {new}." for new, old in RENAMED.items() if old == key)
        cause = f"the required key {key} is missing.{also}"
    elif detail["type"] == "extra_forbidden":
        near = near_spelling(key, ALL_KEYS)
        cause = f"unknown key {quoted(key)}." + (f" The nearest known key is {near}." if near else "")
    else:
        cause = f"{entry.name} is {_shown(entry.value)}, but {message}."
    return entry.fault(cause) if entry else Fault(file, None, cause)


def _shown(value: Any) -> str:
    if value is None or isinstance(value, Mapping):
        return "empty" if value is None else "a mapping"
    return quoted(value) if isinstance(value, str) else reprlib.repr(value)
