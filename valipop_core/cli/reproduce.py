"""`valipop reproduce`: a finished run made again from nothing, and compared. It leaves the run as it is."""

import tempfile
from argparse import Namespace
from contextlib import chdir
from pathlib import Path

from valipop_core.cli.run import snakemake_arguments
from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError
from valipop_core.pipeline.console import Console
from valipop_core.pipeline.tether import run_snakemake
from valipop_core.provenance import differences
from valipop_core.provenance.record import Provenance, describe
from valipop_core.provenance.releases import how_to_go_back


def execute(arguments: Namespace) -> int:
    run = arguments.run_dir
    recorded = Provenance.of_run(run)
    input_dir = recorded.find_inputs(run, arguments.inputs)
    causes = differences.changed_inputs(recorded, input_dir) + differences.changed_versions(recorded)
    causes += [change for profile in recorded.profiles for change in profile.changes(run)]
    _show([*causes, f"Making {run} again from {input_dir}."])
    with tempfile.TemporaryDirectory(prefix="valipop-") as scratch:
        profiles = {str(profile.key): profile.file_for(run, Path(scratch)) for profile in recorded.profiles}
        rerun = _rerun(
            Settings.as_stored(recorded.config_to_repeat(input_dir, profiles)), Path(scratch), arguments.cores
        )
    faults = differences.changed_data(recorded, rerun) + differences.edited_data(recorded, run)
    if not faults and differences.changed_values(recorded, rerun):
        faults = ["The results are the same, but the inputs no longer hold the values that the run recorded."]
    if faults:
        advice = how_to_go_back(recorded.versions.get("valipop"), rerun.versions["valipop"])
        _show(["", *causes, *faults, *advice, "Not reproduced."])
        return 1
    print(f"\nReproduced: all {len(recorded.data_hashes())} files of the population, records and tables are the same.")
    return 0


def _rerun(settings: Settings, scratch: Path, cores: str) -> Provenance:
    given, run = ["data", "--cores", cores, "--profile", "none"], settings.run_folder
    with chdir(scratch):
        with snakemake_arguments(settings, given, lock=None) as options, Console(run, is_sweep=False) as console:
            if run_snakemake(options, lock=None, reader=console.read):
                raise ValipopError("\n".join(["Not reproduced, because the rerun failed:", *console.causes()]))
        return describe(run, settings.only(Settings), settings.seed, [run])


def _show(lines: list[str]) -> None:
    print(*lines, sep="\n", flush=True)
