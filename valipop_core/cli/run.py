"""`valipop run`: the Snakemake pipeline, from any folder and on either form of config."""

import json
import os
import signal
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TextIO

import psutil

from valipop_core.caches import give_snakemake_a_cache
from valipop_core.config.entries import known_key, override
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.errors import InputError, ValipopError
from valipop_core.inputs.document import oversized
from valipop_core.log import log
from valipop_core.paths import SNAKEFILE
from valipop_core.pipeline.collector import spare_the_collector
from valipop_core.pipeline.console import Console
from valipop_core.pipeline.hooks import announce_start, finish, is_new
from valipop_core.pipeline.last_run import earlier_warnings, is_whole, warn_of_another_study
from valipop_core.pipeline.snakemake_internals import SNAKEMAKE, clear_stale_locks
from valipop_core.pipeline.tether import Stopped, run_snakemake
from valipop_core.storage.locks import claim

_CORES = ("-c", "--cores", "-j", "--jobs", "--profile")
_ONLY_LOOKING = ("-n", "--dry", "--dag", "--rulegraph", "--filegraph", "--li", "--summary", "-h", "--help")
_NOT_A_WHOLE_RUN = (*_ONLY_LOOKING, "--un", "-U", "--omit", "-O")
_KEPT = "Its finished stages are kept, and the same command takes it up."


def execute(arguments: Namespace) -> int:
    spare_the_collector()
    settings, given = read_settings(arguments.config, arguments.overrides), arguments.snakemake
    _check_folders(settings, arguments.config)
    _warn_of_anothers_inputs(settings, arguments)
    announce_start(settings, with_conda=any(word.endswith("conda") for word in given))
    try:
        if _any_of(_ONLY_LOOKING, given):
            with snakemake_arguments(settings, given, lock=None) as options:
                return run_snakemake(options, lock=None, reader=None)
        with claim(settings.run_folder) or nullcontext() as lock:
            return _make(settings, arguments, lock)
    except Stopped as stop:
        log.info("The run was stopped. %s", _KEPT)
        return stop.status


def _make(settings: Settings, arguments: Namespace, lock: TextIO | None) -> int:
    given, started = arguments.snakemake, time.time()
    if lock:
        clear_stale_locks(settings.run_folder)
    warn_of_another_study(settings, arguments.config)
    is_part = _any_of(_NOT_A_WHOLE_RUN, given)
    is_verbose = arguments.verbose or "--verbose" in given
    with (
        snakemake_arguments(settings, given, lock) as options,
        nullcontext() if is_verbose else Console(settings.run_folder, bool(settings.sweep)) as console,
    ):
        status = run_snakemake(options, lock, console.read if console else None, is_new(settings) and not is_part)
    if status:
        _report_failure(settings, console, status)
    elif console and (answer := console.answer()) and given:
        log.info("%s", "\n".join(answer))
    elif not given or (not is_part and is_whole(settings)):
        for warning in earlier_warnings(settings, started):
            log.info("%s", warning)
        finish(settings, succeeded=True)
    return status


def _report_failure(settings: Settings, console: Console | None, status: int) -> None:
    """The cause comes last, where the eye falls."""
    finish(settings, succeeded=False)
    sys.stdout.flush()
    log.info("The run did not finish. %s", _KEPT)
    if console:
        log.info("%s", "\n".join([f"Snakemake's full output is in {console.log_file}.", *console.causes()]))
    if status - 128 in signal.valid_signals():
        hint = ", as happens when the machine runs out of memory" * (status - 128 == signal.SIGKILL)
        log.error("Snakemake was killed (%s)%s.", signal.Signals(status - 128).name, hint)


def _any_of(options: tuple[str, ...], given: list[str]) -> bool:
    return any(option.startswith(options) for option in given)


def _check_folders(settings: Settings, config: Path) -> None:
    for folder in settings.input_folders:
        if not os.path.isdir(folder):  # noqa: PTH112 (Path.is_dir raises for a name that is too long.)
            hint = " Write it with / in place of \\." if "\\" in folder else ""
            raise ValipopError(
                f"{config}: var_data_files is {folder!r}, but there is no such folder. "
                f"That path is relative to the working directory, {Path.cwd()}.{hint}"
            )
        if faults := oversized(Path(folder)):
            raise InputError(faults)
    for key in ("results_save_location", "summary_results_save_location"):
        place = Path(getattr(settings, key))
        existing = next(path for path in (place, *place.absolute().parents) if os.path.lexists(path))
        if not existing.is_dir():
            raise ValipopError(f"{config}: {key} is {str(place)!r}, but {existing} is not a folder.")


def _warn_of_anothers_inputs(settings: Settings, arguments: Namespace) -> None:
    """Release 0.2.0 wrote a study's inputs as a full path, which a copy of the study still follows."""
    used, own = Path(settings.var_data_files), arguments.config.with_name("inputs")
    is_overridden = any(known_key(override(text).key) == "var_data_files" for text in arguments.overrides)
    if used.is_absolute() and used.name == own.name and own.is_dir() and not used.samefile(own) and not is_overridden:
        advice = "To use those, set inputs_relative_to: config and var_data_files: inputs."
        log.warning("%s names the inputs in %s, and not those beside it. %s", arguments.config, used, advice)


@contextmanager
def snakemake_arguments(settings: Settings, given: list[str], lock: TextIO | None) -> Iterator[list[str]]:
    """They name a config file, which lasts as long as the block."""
    give_snakemake_a_cache()
    # The usual scheduler starts a solver for each choice of job, which takes longer than many of the jobs.
    options = ["--scheduler", "greedy", *given, "--rerun-incomplete"]
    if not _any_of(_CORES, given):  # With many cores, a large run's jobs would not all fit into memory at once.
        options = ["--cores", "all", "--resources", f"mem_mb={psutil.virtual_memory().total // 10**6}", *options]
    options += ["--nolock"] * bool(lock)  # Snakemake's own outlives a kill, so it serves only where ours cannot.
    options += ["--no-hooks"]  # They stay silent when there is nothing to be done, so this command does their work.
    options += ["--keep-going"] * bool(settings.sweep)  # One failed variant must lose no other.
    # The config lies under the working directory, where jobs on other nodes can read it.
    SNAKEMAKE.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="config-", dir=SNAKEMAKE.absolute()) as scratch:
        # Every key is spelled out, so that none falls back on the example's config.
        config = Path(scratch, "config.json")
        config.write_text(json.dumps(settings.only(Settings)), encoding="utf-8")
        yield [*options, "--snakefile", str(SNAKEFILE), "--configfile", str(config)]
