"""Checks a config's entries, and says where each fault is."""

import difflib
import reprlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from valipop_core.config.entries import Entry, known_key, override, read_entries
from valipop_core.config.settings import Settings
from valipop_core.config.sweep import checked_with_sweep
from valipop_core.errors import Fault, InputError, first_few, quoted


def read_settings(path: Path, overrides: Iterable[str] = ()) -> Settings:
    """The settings of a config file, with `KEY=VALUE` overrides on top."""
    faults: list[Fault] = []
    entries = _by_key(read_entries(path), faults) | _by_key(map(override, overrides), faults)
    faults = first_few(faults, len(faults))
    try:
        settings = _with_sweep(entries, str(path))
    except InputError as error:
        raise InputError(faults + error.faults) from error
    if faults:
        raise InputError(faults)
    return settings


def settings_from(config: Mapping[str, Any]) -> Settings:
    """The settings of a config that Snakemake has already merged, so that later keys win."""
    entries = {known_key(str(key)): Entry(str(key), value, "config") for key, value in config.items()}
    return _with_sweep(entries, "config")


def settings_of_call(keys: Mapping[str, Any], defaults: Path | None = None) -> Settings:
    """The settings that a Python call gives, on top of those of a config file if there is one."""
    faults: list[Fault] = []
    given = _by_key((Entry(key, value, "simulate()") for key, value in keys.items()), faults)
    if faults:
        raise InputError(faults)
    return _with_sweep(_by_key(read_entries(defaults) if defaults else [], faults) | given, "simulate()")


def _by_key(entries: Iterable[Entry], faults: list[Fault]) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for entry in entries:
        key = known_key(entry.key)
        if key in found:
            earlier = f" on line {found[key].line}" if found[key].line else ""
            faults.append(Fault(entry.file, entry.line, f"{key} is already set{earlier}. Keep one."))
        found.setdefault(key, entry)
    return found


def _with_sweep(entries: dict[str, Entry], file: str) -> Settings:
    return checked_with_sweep(entries, lambda variant: _checked(variant, file))


def _checked(entries: Mapping[str, Entry], file: str) -> Settings:
    try:
        return Settings.model_validate({key: entry.value for key, entry in entries.items()})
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
        cause = f"{message}."
    elif entry is None:
        cause = f"the required key {key} is missing."
    elif detail["type"] == "extra_forbidden":
        cause = f"unknown key {quoted(key)}. The nearest known key is {_nearest_key(key)}."
    else:
        cause = f"{key} is {_shown(entry.value)}, but {message}."
    return Fault(entry.file, entry.line, cause) if entry else Fault(file, None, cause)


def _shown(value: Any) -> str:
    if value is None or isinstance(value, Mapping):
        return "empty" if value is None else "a mapping"
    return quoted(value) if isinstance(value, str) else reprlib.repr(value)


def _nearest_key(key: str) -> str:
    known = {name.lower(): name for name in Settings.model_fields}
    return known[difflib.get_close_matches(key.lower()[:100], known, n=1, cutoff=0)[0]]
