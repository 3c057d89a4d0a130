"""Every use of what Snakemake does not document. Each has a test that fails when a new Snakemake changes it."""

import os
import re
import shlex
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from subprocess import CalledProcessError
from typing import Any

from valipop_core.paths import SCRIPTS
from valipop_core.pipeline.launcher import LAUNCHER
from valipop_core.pipeline.made_from import note_made_from, was_made_from

SNAKEMAKE = Path(".snakemake")
"""Where Snakemake keeps what it knows of the runs that were started in the working directory."""

_ROUTINE = re.compile(
    r"$|Config file |Assuming |Building DAG|Using shell|Provided |Rules claiming|Conda env|Job stats|job +count|host: "
    r"|-+ +-+$|\w+ +\d+$|Select jobs|Execute \d|Finished job|\[\w{3} \w{3} |Complete log|Elapsed time|Activating conda"
    r"|Shutting down|Exiting because|Removing output|At least one job|WorkflowError:$|RuleException:$|Will exit after"
    r"|\d+ of \d+ steps|Job failed, going on"
)
_DESCRIPTION = re.compile(r"(local)?rule \w+:|Error in (rule|group) |SNAKEMAKE$|=+$|usage: ")
"""It starts a block of indented lines about a job, the run or the options."""
_KILLED = re.compile(r"died with <Signals.SIGKILL|non-zero exit status 137")


def steps_in(line: str) -> tuple[int, int] | None:
    """The jobs that are done and all that are planned, if this line of Snakemake's output gives them."""
    if line.startswith("Nothing to be done"):
        return 0, 0
    if planned := re.match(r"total +(\d+)$", line):
        return 0, int(planned[1])
    found = re.match(r"(\d+) of (\d+) steps", line)
    return (int(found[1]), int(found[2])) if found else None


def rule_started_in(line: str) -> str | None:
    """The rule whose job starts with this line of Snakemake's output."""
    found = re.match(r" *(?:local)?rule (\w+):$", line)
    return found[1] if found else None


def is_news(line: str) -> bool:
    """Whether this line of Snakemake's output explains a long wait."""
    return line.startswith("Creating conda environment")


def complaints_in(lines: Iterable[str]) -> list[str]:
    """What is left of a failed Snakemake's output without its routine, which follows the cause too."""
    left, is_description = [], False
    for line in lines:
        is_description = bool(_DESCRIPTION.match(line)) or (is_description and line[:1] in ("", " "))
        if not is_description and not _ROUTINE.match(line):
            left.append(line)
    if any(map(_KILLED.search, left)):
        return ["Error: A job was killed, as happens when the machine runs out of memory."]
    # A job that could not even start leaves Python's traceback, to which Snakemake adds only the command.
    return [line for line in left if not re.match(r"CalledProcessError in |Command '|  File \S+smk", line)] or left


def clear_stale_locks(run: Path) -> None:
    """Plain Snakemake claims the folder too, so with the claim in hand any lock of its own there is a dead run's."""
    for path in SNAKEMAKE.glob("locks/*.lock"):
        with suppress(OSError):
            if any(Path(os.fsdecode(line)).is_relative_to(run) for line in path.read_bytes().splitlines()):
                path.unlink()


def keep_going(workflow: Any) -> None:
    """As --keep-going, from a Snakefile's `onstart`."""
    workflow.scheduler.keepgoing = True


def config_sources(workflow: Any) -> tuple[list[Path], list[str]]:
    """The files that Snakemake has merged into `config`, the strongest last, and the KEY=VALUE of its --config."""
    given = list(workflow.config_settings.configfiles)
    return [*map(Path, workflow.configfiles[len(given) :]), *given], list(workflow.config_settings.config_args)


def has_read_a_configfile(workflow: Any) -> bool:
    """Whether a Snakefile has named a `configfile`. Those of the command line do not count."""
    return len(workflow.configfiles) > len(workflow.config_settings.configfiles)


def uses_conda(workflow: Any) -> bool:
    return any(str(method) == "conda" for method in workflow.deployment_settings.deployment_method)


def is_dry_run(workflow: Any) -> bool:
    """It is known once the jobs are planned, and not yet while the Snakefile is read."""
    return bool(workflow.dryrun)


@cache
def follow_params_anywhere(run: Path) -> None:
    """Reruns each job that logs within this folder, if the note beside its log has other params."""
    dag_type: Any = import_module("snakemake.dag").DAG
    records_type: Any = import_module("snakemake.persistence").PersistenceBase
    plan, start, finish = dag_type.update_needrun, records_type.started, records_type.finished

    def is_ours(job: Any) -> bool:
        return job.dag.workflow.is_main_process and bool(job.log) and Path(job.log[0]).is_relative_to(run)

    async def update_needrun(self: Any, *arguments: Any, **options: Any) -> None:
        if any(str(trigger) == "params" for trigger in self.workflow.rerun_triggers):
            for job in self.jobs:
                if is_ours(job) and not self.finished(job) and any(Path(path).exists() for path in job.output):
                    is_same = was_made_from(Path(job.log[0]), job.params)
                    if not (self.workflow.persistence.has_metadata(job) if is_same is None else is_same):
                        self.forcefiles.update(job.output)
        await plan(self, *arguments, **options)

    def started(self: Any, job: Any, *arguments: Any, **options: Any) -> None:
        if is_ours(job):
            note_made_from(Path(job.log[0]), None)
        start(self, job, *arguments, **options)

    async def finished(self: Any, job: Any) -> None:
        if is_ours(job):
            note_made_from(Path(job.log[0]), job.params)
        await finish(self, job)

    dag_type.update_needrun, records_type.started, records_type.finished = update_needrun, started, finished


@cache
def work_around_snakemake() -> None:
    """Changes, in Snakemake's own process, three things for which it has no option."""
    _make_python_callable()
    _keep_one_timer()
    _launch_our_scripts()


def _make_python_callable() -> None:
    """Snakemake gives the shell Python's path without quotes, so one with a space must be found on PATH instead."""
    if shlex.quote(sys.executable) != sys.executable:
        python = Path(sys.executable)
        os.environ["PATH"] = os.pathsep.join([str(python.parent), os.environ.get("PATH", os.defpath)])
        sys.executable = python.name


def _keep_one_timer() -> None:
    """While jobs wait, each one that ends starts a timer that renews itself, so a sweep's scheduler takes a core."""
    scheduler: Any = getattr(sys.modules.get("snakemake.scheduling.job_scheduler"), "JobScheduler", None)
    start_timer = getattr(scheduler, "_schedule_reevalutation", None)
    if start_timer is None:
        return

    def unless_one_is_running(self: Any, delay: float) -> None:
        if time.monotonic() >= getattr(self, "_timer_ends", 0):
            self._timer_ends = time.monotonic() + delay
            start_timer(self, delay)

    scheduler._schedule_reevalutation = unless_one_is_running


def _launch_our_scripts() -> None:
    """Snakemake still starts a user's own script, and any job that has an environment or a benchmark of its own."""
    script_type: Any = getattr(import_module("snakemake.script"), "PythonScript", None)
    as_usual = getattr(script_type, "execute_script", None)
    launcher, ours = LAUNCHER, SCRIPTS.resolve()
    if as_usual is None or launcher is None:
        return

    def execute_script(self: Any, file: str, edit: bool = False) -> None:
        is_ours = self.is_local and Path(self.local_path).resolve().parent == ours
        is_apart = self.conda_env or self.container_img or self.env_modules or self.bench_record or self.shadow_dir
        can_fork = is_ours and not is_apart and self.resources.tmpdir == tempfile.gettempdir()
        status = launcher.run(file) if can_fork else None
        if status is None:
            as_usual(self, file, edit)
        elif status:
            raise CalledProcessError(status, file)

    script_type.execute_script = execute_script
