"""`valipop init`: a copy of the example to edit."""

import json
import re
import shlex
import shutil
from argparse import Namespace
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.places import EXAMPLE_CONFIG, example_inputs
from valipop_core.storage.files import whole_file


def execute(arguments: Namespace) -> int:
    config, inputs = arguments.folder / "config.yaml", arguments.folder / "inputs"
    for path in (config, inputs):
        if path.exists() or path.is_symlink():
            raise ValipopError(f"{path} already exists, and nothing was written. Choose another folder.")
    # Paths in a config are relative to the working directory; a full one works from anywhere.
    setting = f"var_data_files: {json.dumps(str(inputs.resolve()), ensure_ascii=False)}"
    example = EXAMPLE_CONFIG.read_text(encoding="utf-8")
    inputs.mkdir(parents=True)
    try:
        _copy(example_inputs(), inputs)
        with whole_file(config) as scratch:
            scratch.write_text(re.sub(r"(?m)^var_data_files:.*$", lambda _: setting, example), encoding="utf-8")
    except BaseException:
        shutil.rmtree(inputs, ignore_errors=True)  # Half a copy would be in the way of the next try.
        raise
    print(f"Wrote {config} and {inputs}. To run them:\n  valipop run {shlex.quote(str(config))}")
    return 0


def _copy(example: Path, inputs: Path) -> None:
    """Without permissions, so that a copy from a read-only installation can be edited."""
    for source in filter(Path.is_file, example.rglob("*")):
        copy = inputs / source.relative_to(example)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
