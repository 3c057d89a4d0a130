"""`valipop run`: the Snakemake pipeline, from any folder and on either form of config."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from valipop_core.cli.workflow import PROJECT, announce_start, show_outcome
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.foundation.errors import ValipopError

_CORES = ("-c", "--cores", "-j", "--jobs", "--profile")


def execute(arguments: Namespace) -> int:
    settings = read_settings(arguments.config, arguments.overrides)
    if not Path(settings.var_data_files).is_dir():
        raise ValipopError(
            f"{arguments.config}: var_data_files is {settings.var_data_files!r}, but there is no such folder. "
            f"Paths are relative to the working directory, {Path.cwd()}."
        )
    with tempfile.TemporaryDirectory() as scratch:
        # Every key is spelled out, so that none falls back on the example's config.
        config = Path(scratch, "config.json")
        config.write_text(json.dumps(settings.only(Settings)), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", *_options(arguments.snakemake)]
        if arguments.snakemake:
            return _call(command, config)
        announce_start(settings)
        status = _call([*command, "--no-hooks"], config)
    if status == 0:
        # Snakemake's own hook would stay silent when there is nothing to be done.
        show_outcome(settings.run_folder)
    return status


def _options(given: list[str]) -> list[str]:
    cores = [] if any(option.startswith(_CORES) for option in given) else ["--cores", "all"]
    return [*(given or ["--quiet", "all"]), *cores, "--rerun-incomplete"]


def _call(command: list[str], config: Path) -> int:
    return subprocess.call([*command, "--snakefile", str(PROJECT / "Snakefile"), "--configfile", str(config)])
