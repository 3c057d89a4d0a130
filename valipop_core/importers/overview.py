"""What an input set holds after an import: which tables are still the example's, and which are missing."""

from pathlib import Path

from valipop_core.inputs.properties import PROPERTIES, files_of, in_any_case
from valipop_core.paths import EXAMPLES, example_inputs


def example_folders(input_dir: Path) -> list[str]:
    """Those with a file that is still an example's."""
    return sorted(
        {
            folder
            for example in map(example_inputs, EXAMPLES)
            for path in filter(Path.is_file, example.rglob("*"))
            for folder in [path.parent.relative_to(example).as_posix()]
            if _same(path, in_any_case(input_dir, folder) / path.name)
        }
    )


def is_an_examples(path: Path, folder: str) -> bool:
    originals = (example_inputs(name) / folder / path.name for name in EXAMPLES)
    return any(_same(original, path) for original in originals if original.is_file())


def _same(original: Path, copy: Path) -> bool:
    return (
        copy.is_file() and copy.stat().st_size == original.stat().st_size and copy.read_bytes() == original.read_bytes()
    )


def missing_folders(input_dir: Path) -> list[str]:
    """Those that a run needs."""
    return [prop.folder for prop in PROPERTIES if prop.if_absent is None and not files_of(prop, input_dir)]
