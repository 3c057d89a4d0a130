"""The versions of the software that can affect a run."""

import hashlib
import os
import platform
import re
import subprocess
from importlib import metadata
from pathlib import Path

from valipop_core.paths import CODE_SUFFIXES, PACKAGE, PROJECT

Versions = dict[str, str | None]

_DISTRIBUTION = "valipop-workflow"
_INDIRECT = ("rpy2",)
_ASK_R = "cat(format(getRversion()), tryCatch(format(utils::packageVersion('geepack')), error = function(e) ''))"


def versions() -> Versions:
    """None stands for what is not installed."""
    return {
        "valipop": _version_of(_DISTRIBUTION),
        "valipop_source": source_hash(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **{name: _version_of(name) for name in _libraries()},
        **_r_versions(),
    }


def source_hash() -> str:
    """Tells apart copies of our code that have one version number, wherever they are installed."""
    digest = hashlib.sha256()
    for root in (PACKAGE, PROJECT / "workflow"):
        for path in sorted(root.rglob("[!.]*")):
            name = path.relative_to(root)
            if path.suffix in CODE_SUFFIXES and name.parts[0] != "bundled":
                digest.update(name.as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _libraries() -> list[str]:
    required = (metadata.requires(_DISTRIBUTION) if _version_of(_DISTRIBUTION) else None) or []
    names = (re.split(r"[^\w.-]", line)[0].lower() for line in required if "extra ==" not in line)
    return sorted({*names, *_INDIRECT})


def _version_of(distribution: str) -> str | None:
    try:
        return metadata.version(distribution)
    except metadata.PackageNotFoundError:
        return None


def _r_versions() -> Versions:
    # R_HOME comes first for rpy2 too.
    program = Path(os.environ["R_HOME"], "bin/Rscript") if os.environ.get("R_HOME") else "Rscript"
    try:
        command = [str(program), "--default-packages=base", "-e", _ASK_R]
        answer = subprocess.run(command, capture_output=True, text=True, check=True, timeout=60).stdout
    except (OSError, subprocess.SubprocessError):
        answer = ""
    r, _, geepack = answer.rpartition("\n")[2].partition(" ")
    return {"R": r or None, "geepack": geepack or None}
