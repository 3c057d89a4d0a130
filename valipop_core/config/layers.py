"""Merges a run's sources of keys, such as a file and the command line, into one entry for each setting."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from valipop_core.caches import own_temporary_folder
from valipop_core.config.entries import ALL_KEYS, RELATIVE_TO, Entry, known_key
from valipop_core.config.java_keys import RENAMED, SWITCHES, TEMPORARY, WITHOUT_EFFECT
from valipop_core.config.profiles import BUILT_IN
from valipop_core.errors import Fault, first_few, quoted
from valipop_core.log import log
from valipop_core.reading.sheets import keyword
from valipop_core.reading.spelling import near_spelling

_INPUT_PATHS = ("var_data_files", *BUILT_IN)
_RESULT_PATHS = ("results_save_location", "summary_results_save_location")


def merged(layers: Iterable[Iterable[Entry]], faults: list[Fault]) -> dict[str, Entry]:
    """A later layer wins. Keys that only say how to read others are used up, and what is wrong goes into `faults`."""
    entries: dict[str, Entry] = {}
    for layer in layers:
        found = _as_java_reads_it(_with_their_folder(_by_key(layer, faults), faults))
        for switch in SWITCHES:
            if SWITCHES[switch].format_key in found:
                entries.pop(switch, None)  # Asking for a format turns on what an earlier layer turned off.
        entries |= found
    for switch in SWITCHES:
        if switch in entries:
            entries |= _switched(switch, entries.pop(switch), entries, faults)
    for key in WITHOUT_EFFECT:
        if (entry := entries.pop(key, None)) and entry.value is not None:
            log.warning("%s", entry.fault(f"{key} has no effect here: {WITHOUT_EFFECT[key]}."))
    for key in _RESULT_PATHS:
        if key in entries and entries[key].value == TEMPORARY:
            entries[key] = replace(entries[key], value=str(own_temporary_folder() / "results"))
    return entries


def value_of(key: str, entry: Entry) -> Any:
    """The entry's value. If it is the path of an input, then as the working directory sees it."""
    if key not in _INPUT_PATHS or entry.folder is None or not isinstance(entry.value, str) or not entry.value:
        return entry.value
    if entry.value.strip().lower() in BUILT_IN.get(key, ()):
        return entry.value
    return entry.value if entry.folder == Path() else str(entry.folder / entry.value)


def _by_key(entries: Iterable[Entry], faults: list[Fault]) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for entry in entries:
        key = known_key(entry.key)
        if first := found.get(key):
            place = f" on line {first.line}" if first.line else ""
            name = "" if first.name == entry.name else f", under its other name {first.name}"
            faults.append(entry.fault(f"{entry.name} is already set{place}{name}. Keep one."))
        found.setdefault(key, entry)
    return found


def _with_their_folder(layer: dict[str, Entry], faults: list[Fault]) -> dict[str, Entry]:
    """With `inputs_relative_to: config`, the entries of a file are told its folder."""
    asked = layer.pop(RELATIVE_TO, None)
    if asked is None or not asked.value or keyword(str(asked.value)) == "workingdirectory":
        return layer
    if keyword(str(asked.value)) != "config":
        cause = f"{RELATIVE_TO} is {quoted(str(asked.value))}, but it should be config or working_directory."
        faults.append(asked.fault(cause))
    if asked.line is None:  # The keys of a command or a call lie in no folder.
        return layer
    folder = Path(asked.file).parent
    # A full path would change when the study moves, and everything would run again.
    folder = folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder
    return {key: replace(entry, folder=folder) for key, entry in layer.items()}


def _as_java_reads_it(layer: dict[str, Entry]) -> dict[str, Entry]:
    """The Java program ignores a key that it does not know. That of 2026 exports only what is switched on."""
    javas = {key: entry for key, entry in layer.items() if entry.is_java}
    with_effect = [key for key in ALL_KEYS if key not in WITHOUT_EFFECT]
    unknown = (key for key in javas if key not in ALL_KEYS and not keyword(key).startswith("sweep"))
    ignored = [key for key in unknown if not near_spelling(key, with_effect)]
    notes = (layer[key].fault(f"{quoted(key)} is no key, so it is ignored.") for key in ignored)
    for note in first_few(notes, len(ignored)):
        log.warning("%s", note)
    for key in ignored:
        del layer[key]
    renamed = {key: entry for key, entry in javas.items() if entry.name in RENAMED}
    absent = {name: renamed[key] for name, (key, _) in SWITCHES.items() if key in renamed and name not in layer}
    if renamed and not layer.keys() & {"output_tables", "sweep.output_tables"}:
        absent["contingency_table_export"] = next(iter(renamed.values()))
    for name, entry in absent.items():
        cause = f"there is no {name} = true, so that export is off, as in the Java program of 2026."
        log.warning("%s", Fault(entry.file, None, cause))
        layer[known_key(name)] = replace(entry, key=name, value="false")
    return layer


def _switched(name: str, switch: Entry, entries: dict[str, Entry], faults: list[Fault]) -> Iterator[tuple[str, Entry]]:
    """The entry of the format, if the switch changes it."""
    key, usual = SWITCHES[name]
    try:
        is_on = TypeAdapter(bool).validate_python(str(switch.value).strip())
    except ValueError:
        faults.append(switch.fault(f"{name} is {quoted(str(switch.value))}, but it should be true or false."))
        return
    if f"sweep.{key}" in entries:
        if not is_on:
            faults.append(switch.fault(f"{name} is false, but the sweep has formats to write. Keep one."))
    elif not is_on:
        yield key, replace(switch, key=key, value="NONE")
    elif key not in entries:
        log.warning("%s", switch.fault(f"{name} is true and there is no {name}_format, so {usual} is written."))
        yield key, replace(switch, key=key, value=usual)
