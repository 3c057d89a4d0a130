"""What every rule is written with. docs/contributing.md shows how to add one.

folder(...)       a stage's folder, from the earlier stages' folders and the config keys that it depends on
setting(key)      a config key, or a group of keys, as a param
code_of(package)  a param that follows the code which the stage runs, so that an edit reruns it
needs(...)        the memory and time to ask a cluster for
contents          the jobs of a run: `contents.add(rule)` after a rule, and `contents.outputs(rule)` as an input

Priorities put the longest chains first: 5 for errors, 4 for simulation, integrity, addresses, work and records, 3 for
the fidelity check and its figures, 2 for the other annotations, and 1 for the tables.
"""

from functools import cache

from valipop_core.config import settings as keys
from valipop_core.config.censuses import censuses_taken
from valipop_core.inputs import customs
from valipop_core.records.kinds import RECORD_KINDS, census_kind, path_of_records
from valipop_core.pipeline import hooks, snakemake_internals
from valipop_core.pipeline.contents import Contents
from valipop_core.pipeline.folders import RunFolders
from valipop_core.pipeline.needs import needs_in
from valipop_core.pipeline.profiles import customs_shares, profile_rates, profile_texts
from valipop_core.pipeline.sources import code_of
from valipop_core.provenance.hashes import input_fingerprints

settings = hooks.load_settings(config, workflow)
folders = RunFolders(settings)
folder, setting, needs, contents = folders.folder, folders.setting, needs_in(folders), Contents(folders)

RUN = folder(keys.Settings)

snakemake_internals.work_around_snakemake()
snakemake_internals.follow_params_anywhere(settings.run_folder)


wildcard_constraints:
    **folders.constraints,


onstart:
    hooks.announce_start(settings, snakemake_internals.uses_conda(workflow))
    hooks.claim_until_exit(settings.run_folder)
    hooks.import_ahead(settings)
    if settings.sweep:
        snakemake_internals.keep_going(workflow)  # A failed variant must lose no other.


onsuccess:
    hooks.finish_at_exit(settings, succeeded=True)


onerror:
    hooks.finish_at_exit(settings, succeeded=False)


@cache
def fingerprints_in(input_dir):
    """The files are read once, however many variants use them."""
    return input_fingerprints(Path(input_dir))


def fingerprint_of(group=None):
    """A param that changes with the content of a group of input files: by default, the wildcard's."""
    return lambda wildcards: setting("var_data_files", fingerprints_in)(wildcards)[group or wildcards.group]


def customs_param(which=customs.KEYS):
    """A param with the shares of these customs, which the input set and the config's key decide together."""
    return lambda wildcards: customs_shares(setting("customs")(wildcards), setting("var_data_files")(wildcards), which)


def periods_until(end):
    """The params from which a job works out which input file serves which years. `end` is a config key."""
    return {"start": setting("tS"), "end": setting(end), "months": setting("input_width", keys.months_in)}


def parishes_if_local(wildcards):
    return contents.outputs(rules.parse_parishes)(wildcards) if setting("local_lives")(wildcards) else []


def after_simulation(wildcards):
    """On a cluster, a population's later stages are one job. A dry run is easier to read without groups."""
    return None if snakemake_internals.is_dry_run(workflow) else folders.group_of(wildcards)


def census_nights(run):
    """The dates of the censuses that a run takes, by year."""
    return {night.year: night for night in censuses_taken(run.census_dates, run.t0, run.tE)}


def has_records(run):
    """The blind records are there even where the config asks for no others."""
    return run.output_record_format != "NONE" or run.output_links


def transcribed_files(run):
    kinds = [*(RECORD_KINDS if has_records(run) else ()), *map(census_kind, census_nights(run))]
    return [*(f"{path_of_records(kind)}.csv" for kind in kinds), "changes.parquet"]


def nights_of(wildcards):
    return list(map(str, census_nights(folders.roughly(wildcards)).values()))
