from functools import cache

from valipop_core.cli.layout import Layout
from valipop_core.cli.needs import needs_in
from valipop_core.cli.sources import source_of
from valipop_core.cli.workarounds import work_around_snakemake
from valipop_core.cli.workflow import announce_start, claim_until_exit, finish_at_exit, load_settings
from valipop_core.comparison.gathering import place_in
from valipop_core.config import settings as keys
from valipop_core.inputs.properties import GROUPS
from valipop_core.provenance.hashes import input_fingerprints
from valipop_core.validation.score import TABLES

settings = load_settings(config)
layout = Layout(settings)
folder, only, setting, needs = layout.folder, layout.only, layout.setting, needs_in(layout)

RUN = folder(keys.Settings)
ENVIRONMENT = "../../envs/valipop.yaml"
# Priorities. Simulation, integrity, addresses and records follow one another, and the rest runs beside them.
LONGEST_CHAIN, FEEDS_LONGEST_CHAIN, SIDE_CHAIN = 3, 2, 1

work_around_snakemake()


wildcard_constraints:
    **layout.constraints,
    group="|".join(GROUPS),
    table="|".join(TABLES),


onstart:
    announce_start(settings)
    claim_until_exit(settings.run_folder)
    if settings.sweep:
        workflow.scheduler.keepgoing = True  # As --keep-going, so that a failed variant loses no other.


onsuccess:
    finish_at_exit(settings, succeeded=True)


onerror:
    finish_at_exit(settings, succeeded=False)


def rates_for(group, phase="target"):
    periods = PRELIMINARY_PERIODS if phase == "preliminary" else PERIODS
    return {
        "parsed": PARSED / f"parsed/{group}.parquet",
        "periods": periods / f"periods/{group}-{phase}.parquet",
    }


@cache
def fingerprints_in(input_dir):
    """The files are read once, however many variants use them."""
    return input_fingerprints(Path(input_dir))


def fingerprint_of(group=None):
    return lambda wildcards: setting("var_data_files", fingerprints_in)(wildcards)[group or wildcards.group]


def demography_first(wildcards):
    return LONGEST_CHAIN if wildcards.group == "demography" else 0


def seed_if_deterministic(wildcards):
    return setting("seed")(wildcards) if setting("deterministic")(wildcards) else None


def graph_suffixes(wildcards):
    return [Path(keys.GRAPH_FILES[name]).suffix[1:] for name in layout.roughly(wildcards).graph_formats]


def after_simulation(wildcards):
    """On a cluster, a population's later stages are one job. A dry run is easier to read without groups."""
    return None if workflow.dryrun else layout.group_of(wildcards)


def jobs(rule, when=None, **values):
    """The jobs of a rule that a run needs, one for each value. `when` and the values may depend on its settings."""

    def paths(kind, wildcards):
        if when and not when(wildcards):
            return []
        own = {name: given(wildcards) if callable(given) else given for name, given in values.items()}
        return expand([str(pattern) for pattern in getattr(rule, kind)], **wildcards, **own)

    return paths


def outputs(*stages):
    return lambda wildcards: [path for paths in stages for path in paths("output", wildcards)]


def logs(*stages):
    return lambda wildcards: [path for paths in stages for path in paths("log", wildcards)]


def within_run(files):
    """Where the files are once a variant's shared ones have been linked into its folder."""
    return lambda wildcards: [str(place_in(Path(str(RUN).format(**wildcards)), path)) for path in files(wildcards)]


def in_every_run(*stages):
    return lambda _: [path for wildcards in layout.every_run for path in outputs(*stages)(wildcards)]
