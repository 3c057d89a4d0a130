"""Where the workflow's own files are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
PROJECT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
SNAKEFILE = PROJECT / "Snakefile"
SLURM_PROFILE = PROJECT / "workflow/profiles/slurm"
