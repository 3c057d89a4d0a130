"""The commands, run as a user runs them."""

import os
import subprocess
import sys


def call(module, *arguments, cwd=None, **environment):
    command = [sys.executable, "-m", module, *map(str, arguments)]
    env = os.environ | {name: str(value) for name, value in environment.items()}
    done = subprocess.run(command, cwd=cwd, env=env, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert "Traceback" not in done.stdout, done.stdout
    return done


def valipop(*arguments, **options):
    return call("valipop_core", *arguments, **options)
