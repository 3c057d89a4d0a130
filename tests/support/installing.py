"""Our package in a new environment, and the first things that a user does with it."""

import os
import shutil
import subprocess
import sys
import venv
from importlib import metadata
from pathlib import Path

from numba.core.caching import _CacheLocator
from packaging.requirements import Requirement

from tests.support.paths import PROJECT
from tests.support.sweeps import json_of, state_of
from valipop_core.caches import cache_of
from valipop_core.paths import PACKAGE


def check(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(folder):
    """By way of the source distribution, so that it too must hold everything."""
    check(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, PROJECT)
    return next(folder.glob("*.whl"))


def install(environment, *what):
    venv.create(environment, symlinks=True)
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    check(sys.executable, "-m", "pip", "--python", environment / "bin/python", "install", *what, env=clean)
    return next(environment.glob("lib/*/site-packages"))


def borrow_dependencies(packages):
    """Links in the libraries that the installed package asks for, and no others, to save installing them."""
    wanted, seen = list(metadata.distributions(path=[str(packages)])), set()
    while wanted:
        for requirement in map(Requirement, wanted.pop().requires or ()):
            if requirement.name not in seen and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
                seen.add(requirement.name)
                wanted.append(library := metadata.distribution(requirement.name))
                for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
                    if not (packages / top).exists():
                        (packages / top).symlink_to(library.locate_file(top))


def borrow_kernels(environment, cache):
    """Numba files compiled code under the path of its source, so the checkout's is copied to the installed one's."""
    package = next(environment.glob("lib/*/site-packages/valipop_core"))
    ours = Path(os.environ.get("NUMBA_CACHE_DIR") or cache_of("valipop"))
    place_of = _CacheLocator.get_suitable_cache_subpath
    for module in package.rglob("__init__.py"):
        for compiled in ours.glob(f"*/{place_of(PACKAGE / module.relative_to(package))}"):
            shutil.copytree(compiled, cache / compiled.parent.name / place_of(module))


def try_as_a_user(environment, folder, *overrides):
    """Without activating the environment, and with nothing on PATH but the shells, so without R."""
    (folder / "bin").mkdir()
    for shell in ("bash", "sh"):
        (folder / "bin" / shell).symlink_to(shutil.which(shell))
    kept = {name: value for name, value in os.environ.items() if name.startswith(("HOME", "OPENBLAS"))}
    bare = kept | {"PATH": str(folder / "bin"), "NUMBA_CACHE_DIR": str(folder / "cache")}
    package = next(environment.glob("lib/*/site-packages/valipop_core"))
    before = state_of(package), sorted(package.rglob("*"))

    check(environment / "bin/valipop", "init", "my study", cwd=folder, env=bare)
    said = check(environment / "bin/valipop", "run", "config.yaml", *overrides, cwd=folder / "my study", env=bare)

    (run,) = folder.glob("my study/results/*/main")
    assert "\nVerdict: pass." in said and '<span id="verdict">pass<' in (run / "report.html").read_text("utf-8")
    assert json_of(run / "validation/summary.json")["engine"] == "builtin"
    versions = json_of(run / "provenance.json")["versions"]
    assert (versions["R"], versions["rpy2"]) == (None, None)
    assert (state_of(package), sorted(package.rglob("*"))) == before
    return run
