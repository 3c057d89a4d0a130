"""What to say of a property that has no files."""

from difflib import get_close_matches
from pathlib import Path

from valipop_core.errors import Fault
from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import EMIGRATION, FLOWS, IMMIGRATION
from valipop_core.inputs.properties import Property, files_of
from valipop_core.reading.text import users_files

_KNOWN = {prop.folder for prop in (*props.PROPERTIES, *props.WITH_OWN_READERS)}


def absence(prop: Property, input_dir: Path) -> Fault | None:
    """None where sets often do without it. It is a fault if a run needs the property, and else a warning."""
    misspelt = _misspelt(prop, input_dir)
    hint = f" Is {misspelt} meant for it? That folder is not read." if misspelt else ""
    if prop.if_absent is None:
        return Fault(prop.folder, None, f"this folder is missing or empty, and a run needs it.{hint}")
    if any(prop in flow and _any_given(flow, input_dir) for flow in (EMIGRATION, IMMIGRATION)):
        return Fault(prop.folder, None, f"this folder has no files, so {prop.if_absent} of this sex.{hint}")
    if misspelt or _is_missed(prop, input_dir):
        return Fault(prop.folder, None, f"this folder has no files, so {prop.if_absent}.{hint}")
    return None


def _is_missed(prop: Property, input_dir: Path) -> bool:
    if prop is props.MIGRATION:
        return not _any_given(FLOWS, input_dir)
    if prop in props.MIGRANT_NAMES:
        return _any_given((props.MIGRATION, *IMMIGRATION), input_dir)
    return prop.warns_if_absent


def _any_given(properties: tuple[Property, ...], input_dir: Path) -> bool:
    return any(files_of(prop, input_dir) for prop in properties)


def _misspelt(prop: Property, input_dir: Path) -> str | None:
    """A folder of files beside the property's place, with nearly its name and no other use."""
    parent, _, name = prop.folder.rpartition("/")
    beside = {path.name.lower(): path for path in props.in_any_case(input_dir, parent).glob("*")}
    for near in get_close_matches(name, beside, cutoff=0.85):
        if f"{parent}/{near}" not in _KNOWN and users_files(beside[near]):
            return f"{parent}/{beside[near].name}"
    return None
