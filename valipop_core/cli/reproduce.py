"""`valipop reproduce`: a finished run made again from nothing, and compared. It leaves the run as it is."""

import json
import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path

from valipop_core.caches import give_snakemake_a_cache
from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError
from valipop_core.paths import SNAKEFILE
from valipop_core.provenance import differences
from valipop_core.provenance.record import Provenance, describe
from valipop_core.provenance.releases import how_to_go_back


def execute(arguments: Namespace) -> int:
    run = arguments.run_dir
    recorded = Provenance.of_run(run)
    input_dir = recorded.find_inputs(run, arguments.inputs)
    causes = differences.changed_inputs(recorded, input_dir) + differences.changed_versions(recorded)
    causes += recorded.noise_profile.changes(run) if recorded.noise_profile else []
    _show([*causes, f"Making {run} again from {input_dir}."])
    with tempfile.TemporaryDirectory(prefix="valipop-") as scratch:
        profile = recorded.noise_profile.file_for(run, Path(scratch)) if recorded.noise_profile else ""
        rerun = _rerun(Settings(**recorded.config_to_repeat(input_dir, profile)), Path(scratch), arguments.cores)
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
    give_snakemake_a_cache()
    (scratch / "config.json").write_text(json.dumps(settings.only(Settings)), encoding="utf-8")
    places = ["--snakefile", str(SNAKEFILE), "--directory", str(scratch), "--profile", "none"]
    options = ["--configfile", str(scratch / "config.json"), "--cores", cores, "--no-hooks"]
    command = [sys.executable, "-m", "snakemake", "data", *places, *options]
    said, utf8 = [], os.environ | {"PYTHONUTF8": "1"}
    with subprocess.Popen(command, stderr=subprocess.PIPE, encoding="utf-8", errors="replace", env=utf8) as process:
        for line in process.stderr or ():
            said.append(line)
            if line.startswith("Running "):
                print(line, end="", file=sys.stderr, flush=True)
    if process.returncode:
        raise ValipopError(f"Not reproduced, because the rerun failed:\n{_reasons(scratch) or ''.join(said[-30:])}")
    run = scratch / settings.run_folder
    return describe(run, settings.only(Settings), settings.seed, [run])


def _reasons(scratch: Path) -> str:
    logs = (path.read_text(encoding="utf-8", errors="replace") for path in sorted(scratch.glob("results/**/*.log")))
    return "".join(text.partition("Error: ")[2] for text in logs).rstrip()


def _show(lines: list[str]) -> None:
    print(*lines, sep="\n", flush=True)
