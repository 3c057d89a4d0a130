"""Which packages may import which, and so which code each stage depends on."""

from pathlib import Path

from valipop_core.cli.places import PACKAGE

_BELOW_STAGES = ("foundation", "config", "inputs", "population")
MAY_IMPORT = {
    "foundation": (),
    "config": ("foundation",),
    "inputs": ("foundation",),
    "population": ("foundation",),
    "simulation": _BELOW_STAGES,
    "annotation": _BELOW_STAGES,
    "export": _BELOW_STAGES,
    "validation": _BELOW_STAGES,
    "importers": ("foundation", "config", "inputs"),
    "linkage": ("foundation",),
    "report": (*_BELOW_STAGES, "validation"),
    "provenance": ("foundation", "config", "inputs"),
    "comparison": (*_BELOW_STAGES, "provenance", "report"),
}
"""A test holds the code to this, so a stage cannot run code that it does not depend on."""


def source_of(package: str) -> list[Path]:
    """Snakemake sees only a rule's script, so each rule also takes the code that it runs as input."""
    files = (path for name in (package, *MAY_IMPORT[package]) for path in (PACKAGE / name).rglob("[!.]*"))
    return sorted(path for path in files if path.suffix in (".py", ".R", ".html"))
