"""What an input set holds after an import: which tables are still the example's, and which are missing."""

from pathlib import Path

from valipop_core.inputs.properties import PROPERTIES, files_of, in_any_case
from valipop_core.paths import example_inputs
from valipop_core.reading.text import users_files


def example_folders(input_dir: Path) -> list[str]:
    """Those with a file that is still the example's."""
    example = example_inputs()
    folders = {path.parent.relative_to(example) for path in example.rglob("*") if path.is_file()}
    return sorted(
        folder.as_posix()
        for folder in folders
        for own in [in_any_case(input_dir, folder.as_posix())]
        if any(_same(path, own / path.name) for path in users_files(example / folder))
    )


def _same(original: Path, copy: Path) -> bool:
    return (
        copy.is_file() and copy.stat().st_size == original.stat().st_size and copy.read_bytes() == original.read_bytes()
    )


def missing_folders(input_dir: Path) -> list[str]:
    """Those that a run needs."""
    return [prop.folder for prop in PROPERTIES if prop.if_absent is None and not files_of(prop, input_dir)]
