"""Where the workflow's own files are, in a checkout or in an installed package."""

from pathlib import Path

from valipop_core.errors import ValipopError

PACKAGE = Path(__file__).parent
PROJECT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parent
SNAKEFILE = PROJECT / "workflow/Snakefile"
SCRIPTS = PROJECT / "workflow/scripts"
SLURM_PROFILE = PROJECT / "workflow/profiles/slurm"
CODE_SUFFIXES = (".py", ".R", ".html", ".smk", ".yaml")
"""Of the files that can change a result, or the report."""
EXAMPLE_CONFIG = PROJECT / "config/config.yaml"
EXAMPLES = {"island": ("example", "config.yaml"), "victorian": ("victorian", "victorian.yaml")}
"""Each example's folder of inputs, and its config."""


def example_inputs(name: str = "island") -> Path:
    """The folder of an example's input set.

    `island` is a synthetic country that passes through the demographic transition, and `victorian` an invented English
    county from 1837 to 1911.
    """
    if name.lower() not in EXAMPLES:
        raise ValipopError(f"There is no example {name!r}. The examples are {' and '.join(EXAMPLES)}.")
    return PROJECT / "resources" / EXAMPLES[name.lower()][0]


def example_config(name: str) -> Path:
    return EXAMPLE_CONFIG.with_name(EXAMPLES[name][1])
