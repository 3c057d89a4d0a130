"""The tables that an import of others makes out of date."""

from pathlib import Path

from valipop_core.importers.conversion import Conversion, header_field
from valipop_core.importers.overview import is_an_examples
from valipop_core.importers.wpp import DERIVED
from valipop_core.inputs import properties as props
from valipop_core.inputs.migrants import FLOWS
from valipop_core.inputs.properties import files_of


def retire_outdated_migration(conversion: Conversion, input_dir: Path) -> None:
    """Derived migration takes the place of ValiPop's own table. Without it, what an earlier import derived must go."""
    if props.FEMALE_EMIGRATION.folder in conversion.files:
        outdated = {props.MIGRATION: "retired, since emigration and immigration take its place"}
    else:
        derived = (prop for prop in FLOWS if any(map(_is_derived, files_of(prop, input_dir))))
        outdated = dict.fromkeys(derived, "retired, since it was derived from the earlier tables")
    for prop, why in outdated.items():
        if files_of(prop, input_dir):
            conversion.files[prop.folder], conversion.contents[prop.folder] = {}, why


def retire_examples_calendar(conversion: Conversion, input_dir: Path) -> None:
    """Real life tables have their own crises, and real rates should not take an example's seasons."""
    for rates, prop in (
        *((lifetable, own) for lifetable in props.LIFETABLES for own in (props.CRISES, props.DEATH_SEASON)),
        (props.ORDERED_BIRTH, props.BIRTH_SEASON),
    ):
        files = files_of(prop, input_dir)
        if rates.folder in conversion.files and files and all(is_an_examples(path, prop.folder) for path in files):
            conversion.files[prop.folder] = {}
            conversion.contents[prop.folder] = "retired, since it went with the example's rates"


def _is_derived(path: Path) -> bool:
    return header_field(path, "SOURCE").startswith(DERIVED)
