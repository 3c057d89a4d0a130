"""`valipop init`: a study to edit, which names no path outside its folder and so can be copied, moved and committed."""

import os
import re
import shlex
import shutil
from argparse import Namespace
from pathlib import Path

from valipop_core.errors import ValipopError
from valipop_core.paths import example_config, example_inputs
from valipop_core.storage.files import write_text

_INPUTS = """\
# The inputs are found from this file's folder. Results go to results/ in the working directory.
inputs_relative_to: config
var_data_files: inputs
"""
_SNAKEFILE = '''\
"""Makes this study's population: run `snakemake --cores 8` here. Rules of your own may follow."""

from valipop_core.cli.places import SNAKEFILE


configfile: Path(workflow.basedir, "config.yaml")


include: SNAKEFILE


rule study:
    default_target: True
    input:
        rules.all.input,
'''
_EXTRAS = {"Snakefile": _SNAKEFILE, ".gitignore": "results/\n.snakemake/\n"}


def execute(arguments: Namespace) -> int:
    folder = arguments.folder
    config, inputs = folder / "config.yaml", folder / "inputs"
    for path in (config, inputs):
        if os.path.lexists(path):
            raise ValipopError(f"{path} already exists, and nothing was written. Choose another folder.")
    extras = {folder / name: text for name, text in _EXTRAS.items()}
    kept = [path for path in extras if os.path.lexists(path)]
    files = {path: text for path, text in extras.items() if path not in kept} | {config: _config(arguments.example)}
    _write(example_inputs(arguments.example), inputs, files)
    for path in kept:
        print(f"{path} already exists, and was left as it is.")
    print(f"Wrote {config} and {inputs}. To run them:\n  valipop run {shlex.quote(str(config))}")
    if folder / "Snakefile" not in kept:
        print(f"or, in {folder}:\n  snakemake --cores 8")
    return 0


def _config(example: str) -> str:
    """The example's, with the study's own inputs in place of its path and the comment on it."""
    text = example_config(example).read_text(encoding="utf-8")
    return re.sub(r"(?m)^(# Paths .*\n)?var_data_files:.*\n", _INPUTS, text)


def _write(example: Path, inputs: Path, files: dict[Path, str]) -> None:
    inputs.mkdir(parents=True)
    try:
        _copy(example, inputs)
        for path, text in files.items():
            write_text(text, path)
    except BaseException:
        shutil.rmtree(inputs, ignore_errors=True)  # Half a copy would be in the way of the next try.
        for path in files:
            path.unlink(missing_ok=True)
        raise


def _copy(example: Path, inputs: Path) -> None:
    """Without permissions, so that a copy from a read-only installation can be edited."""
    for source in filter(Path.is_file, example.rglob("*")):
        copy = inputs / source.relative_to(example)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
