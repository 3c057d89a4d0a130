"""`valipop archive`: one file to publish with a paper."""

import shlex
from argparse import Namespace
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.provenance.archive import write_archive


def execute(arguments: Namespace) -> int:
    run = arguments.run_dir.resolve()
    path = arguments.zip_file or Path(f"{run.parent.name}-{run.name}.zip")
    if path.suffix.lower() != ".zip" or not path.stem.strip("."):
        raise ValipopError(f"{path}: the archive is a zip file, so give it a name such as population.zip.")
    write_archive(arguments.run_dir, path, arguments.inputs)
    print(f"Wrote {path}. To check it, unpack it anywhere, then:\n  valipop reproduce {shlex.quote(path.stem)}")
    return 0
