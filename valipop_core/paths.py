"""Where the workflow's own files are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).parent
PROJECT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
SNAKEFILE = PROJECT / "workflow/Snakefile"
SCRIPTS = PROJECT / "workflow/scripts"
SLURM_PROFILE = PROJECT / "workflow/profiles/slurm"
CODE_SUFFIXES = (".py", ".R", ".html", ".smk", ".yaml")
"""Of the files that can change a result, or the report."""
EXAMPLE_CONFIG = PROJECT / "config/config.yaml"


def example_inputs() -> Path:
    """The folder of the example's input set: a synthetic country that passes through the demographic transition."""
    return PROJECT / "resources/example"
