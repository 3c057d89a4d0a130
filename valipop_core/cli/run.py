"""`valipop run`: the Snakemake pipeline, from any folder and on either form of config."""

import json
import re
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
_NOT_A_WHOLE_RUN = ("-n", "--dry", "--dag", "--rulegraph", "--filegraph", "--li", "--summary", "--un", "--omit", "-h")
_CHATTER = re.compile(
    r"$|Config file |Assuming |Building DAG|Using shell|Provided cores|Rules claiming|Conda env|Job stats|job +count"
    r"|-+ +-+$|\w+ +\d+$|Select jobs|Execute \d|Finished job|\d+ of \d+ steps|\[\w{3} \w{3} |Complete log|Elapsed time"
)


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
        places = ["--snakefile", str(PROJECT / "Snakefile"), "--configfile", str(config)]
        announce_start(settings)
        # Snakemake's hooks stay silent when there is nothing to be done, so this command does their work.
        command = [sys.executable, "-m", "snakemake", *_options(arguments.snakemake), "--no-hooks", *places]
        status = subprocess.call(command) if arguments.snakemake else _call_without_chatter(command)
    if status == 0 and not any(option.startswith(_NOT_A_WHOLE_RUN) for option in arguments.snakemake):
        show_outcome(settings.run_folder)
    return status


def _options(given: list[str]) -> list[str]:
    cores = [] if any(option.startswith(_CORES) for option in given) else ["--cores", "all"]
    return [*(given or ["--quiet", "rules", "host"]), *cores, "--rerun-incomplete"]


def _call_without_chatter(command: list[str]) -> int:
    """Scheduling messages would bury the warnings, and Snakemake's `--quiet all` hides its errors too."""
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, errors="replace") as process:
        for line in process.stderr or ():
            if not _CHATTER.match(line):
                print(line, end="", file=sys.stderr, flush=True)
    return process.returncode
