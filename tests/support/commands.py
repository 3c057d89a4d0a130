"""The commands, run as a user runs them, each in a process of its own."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from valipop_core.pipeline.launcher import Launcher

_IMPORTED = Launcher() if sys.platform == "linux" else None
_SNAKEMAKES_IMPORTS = (
    "smart_open, snakemake.cli, snakemake.workflow, snakemake.notebook, snakemake.report.html_reporter, "
    "valipop_core.pipeline.hooks, valipop_core.pipeline.profiles, valipop_core.linkage.tasks"
)
_SCRIPT = """
import gc, os, runpy, sys
import {imports}
gc.set_threshold(50_000)
os.chdir({cwd!r})
os.environ.clear()
os.environ.update({environment!r})
said = os.open({said!r}, os.O_WRONLY)
os.dup2(said, 1), os.dup2(said, 2)
sys.argv[1:] = {arguments!r}
runpy.run_module({module!r}, run_name="__main__", alter_sys=True)
"""


def call(module, *arguments, cwd=None, **environment):
    """Imports take longer than most commands, so they are shared, unless the test changes the environment."""
    arguments = list(map(str, arguments))
    if environment or not _IMPORTED:
        command = [sys.executable, "-m", module, *arguments]
        env = os.environ | {name: str(value) for name, value in environment.items()}
        done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    else:
        done = _forked(module, arguments, str(cwd or Path.cwd()))
    assert "Traceback" not in done.stdout, done.stdout
    return done


def valipop(*arguments, **options):
    return call("valipop_core", *arguments, **options)


def _forked(module, arguments, cwd):
    imports = _SNAKEMAKES_IMPORTS
    if module == "valipop_core":
        imports = f"valipop_core.cli.main, valipop_core.cli.{arguments[0].replace('import', 'import_')}".replace(
            "-", "_"
        )
    with tempfile.NamedTemporaryFile("w") as script, tempfile.NamedTemporaryFile("r") as said:
        places = {"cwd": cwd, "said": said.name, "environment": dict(os.environ)}
        script.write(_SCRIPT.format(imports=imports, module=module, arguments=arguments, **places))
        script.flush()
        return subprocess.CompletedProcess(arguments, _IMPORTED.run(script.name), said.read())
