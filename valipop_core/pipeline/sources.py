"""Which packages may import which, and so which code each stage depends on."""

import hashlib
from functools import cache

from valipop_core.paths import CODE_SUFFIXES, PACKAGE

EVERYWHERE = ("caches", "errors", "limits", "log", "paths", "numerics")
_BELOW_STAGES = ("reading", "config", "inputs", "geography", "population")
_STAGES = ("simulation", "households", "identities", "records", "graphs", "noise", "linkage", "validation", "report")
MAY_IMPORT = {
    "reading": (),
    "config": ("reading",),
    "geography": (),
    "inputs": ("reading", "config", "geography"),
    "population": ("reading", "config"),
    # No stage may import `storage`, so none can open a run's files.
    "simulation": _BELOW_STAGES,
    "households": _BELOW_STAGES,
    "identities": _BELOW_STAGES,
    "records": _BELOW_STAGES,
    "graphs": (*_BELOW_STAGES, "records"),
    "noise": (*_BELOW_STAGES, "records"),
    "linkage": (*_BELOW_STAGES, "records", "noise"),
    "validation": _BELOW_STAGES,
    "report": (*_BELOW_STAGES, "validation"),
    "storage": _BELOW_STAGES,
    "transcripts": ("reading",),
    "importers": (*_BELOW_STAGES, "storage", "transcripts", "validation"),
    "provenance": (*_BELOW_STAGES, "storage"),
    "interface": (*_BELOW_STAGES, *_STAGES, "storage"),
    "sweeps": (*_BELOW_STAGES, "validation", "report", "storage", "provenance"),
    "pipeline": (*_BELOW_STAGES, *_STAGES, "storage", "provenance", "sweeps"),
}
"""Each may import only what stands above it. A test holds the code to this, so a stage depends on all that it runs."""


@cache
def code_of(package: str) -> str:
    """A hash of the code that a stage in this package runs. Snakemake sees only a rule's script, so this is a param."""
    names, digest = {package, *MAY_IMPORT[package], *EVERYWHERE, "storage"}, hashlib.sha256()
    files = (path for name in names for path in (*PACKAGE.glob(f"{name}.py"), *(PACKAGE / name).rglob("[!.]*")))
    for path in sorted(path for path in files if path.suffix in CODE_SUFFIXES):
        digest.update(path.relative_to(PACKAGE).as_posix().encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()[:16]
