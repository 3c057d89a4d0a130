"""The commands, run as a user runs them."""

import os
import subprocess
import sys

# Loading rpy2 changes LD_LIBRARY_PATH, which can hand a child process another Python's library.
_ENVIRONMENT = dict(os.environ)


def call(module, *arguments, cwd=None, **environment):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    env = _ENVIRONMENT | {name: str(value) for name, value in environment.items()}
    done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert "Traceback" not in done.stdout, done.stdout
    return done


def valipop(*arguments, **options):
    return call("valipop_core", *arguments, **options)
