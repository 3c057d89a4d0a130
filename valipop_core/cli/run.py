"""`valipop run`: the Snakemake pipeline, from any folder and on either form of config."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from argparse import Namespace
from contextlib import nullcontext
from pathlib import Path
from typing import TextIO

from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.errors import InputError, ValipopError
from valipop_core.inputs.document import oversized
from valipop_core.log import log
from valipop_core.pipeline.hooks import announce_start, finish
from valipop_core.pipeline.last_run import LastRun, is_whole
from valipop_core.pipeline.snakemake_internals import SNAKEMAKE, clear_stale_locks, is_chatter
from valipop_core.places import SNAKEFILE
from valipop_core.storage.locks import claim

_CORES = ("-c", "--cores", "-j", "--jobs", "--profile")
_ONLY_LOOKING = ("-n", "--dry", "--dag", "--rulegraph", "--filegraph", "--li", "--summary", "-h", "--help")
_NOT_A_WHOLE_RUN = (*_ONLY_LOOKING, "--un", "-U", "--omit", "-O")


def execute(arguments: Namespace) -> int:
    settings, given = read_settings(arguments.config, arguments.overrides), arguments.snakemake
    _check_folders(settings, arguments.config)
    announce_start(settings)
    if _any_of(_ONLY_LOOKING, given):
        return _run_snakemake(settings, given, lock=None)
    lock = claim(settings.run_folder)
    with lock or nullcontext():
        if lock:
            clear_stale_locks(settings.run_folder)
        return _make(settings, given, lock)


def _make(settings: Settings, given: list[str], lock: TextIO | None) -> int:
    last = LastRun(settings)
    if last.must_be_redone:
        log.warning(
            "%s was last run from another working directory or by another path, and was left unfinished or with "
            "other settings or inputs. Every stage runs again.",
            settings.run_folder,
        )
    last.begin()
    status = _run_snakemake(settings, given, lock, everything=last.must_be_redone)
    if status:
        finish(settings, succeeded=False)
        log.error("The run did not finish. Its finished stages are kept, and the same command takes it up.")
    elif not given or (not _any_of(_NOT_A_WHOLE_RUN, given) and is_whole(settings)):
        finish(settings, succeeded=True)
        last.succeed()
    return status


def _any_of(options: tuple[str, ...], given: list[str]) -> bool:
    return any(option.startswith(options) for option in given)


def _check_folders(settings: Settings, config: Path) -> None:
    for folder in settings.input_folders:
        if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises for a name that is too long.)
            hint = " Write it with / in place of \\." if "\\" in folder else ""
            raise ValipopError(
                f"{config}: var_data_files is {folder!r}, but there is no such folder. "
                f"Paths are relative to the working directory, {Path.cwd()}.{hint}"
            )
        if faults := oversized(Path(folder)):
            raise InputError(faults)
    for key in ("results_save_location", "summary_results_save_location"):
        place = Path(getattr(settings, key))
        existing = next(path for path in (place, *place.absolute().parents) if os.path.lexists(path))
        if not existing.is_dir():
            raise ValipopError(f"{config}: {key} is {str(place)!r}, but {existing} is not a folder.")


def _run_snakemake(settings: Settings, given: list[str], lock: TextIO | None, everything: bool = False) -> int:
    # The config lies under the working directory, where jobs on other nodes can read it.
    SNAKEMAKE.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="config-", dir=SNAKEMAKE.absolute()) as scratch:
        # Every key is spelled out, so that none falls back on the example's config.
        config = Path(scratch, "config.json")
        config.write_text(json.dumps(settings.only(Settings)), encoding="utf-8")
        places = ["--snakefile", str(SNAKEFILE), "--configfile", str(config)]
        # Snakemake's hooks stay silent when there is nothing to be done, so this command does their work.
        command = [sys.executable, "-m", "snakemake", *_options(given, lock), "--no-hooks", *places]
        command += ["--keep-going"] * bool(settings.sweep)  # One failed variant must lose no other.
        command += ["--forceall"] * everything
        return _call(command, lock, without_chatter=not given)


def _options(given: list[str], lock: TextIO | None) -> list[str]:
    cores = [] if _any_of(_CORES, given) else ["--cores", "all"]
    # Snakemake's own lock outlives a kill, so it serves only where the file system has no locks.
    locking = ["--nolock"] * bool(lock)
    # The usual scheduler starts a solver for each choice of job, which takes longer than many of the jobs.
    return ["--scheduler", "greedy", *(given or ["--quiet", "rules", "host"]), *cores, "--rerun-incomplete", *locking]


def _call(command: list[str], lock: TextIO | None, without_chatter: bool) -> int:
    """Scheduling messages would bury the warnings, and Snakemake's `--quiet all` hides its errors too."""
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE if without_chatter else None,
        encoding="utf-8",
        errors="replace",
        env=os.environ | {"PYTHONUTF8": "1"},
        pass_fds=[lock.fileno()] if lock else [],  # The claim must last as long as Snakemake does.
    ) as process:
        usual = signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        for line in process.stderr or ():
            if not is_chatter(line):
                print(line, end="", file=sys.stderr, flush=True)
        status = process.wait()
        signal.signal(signal.SIGTERM, usual)
    return status if status >= 0 else 128 - status
