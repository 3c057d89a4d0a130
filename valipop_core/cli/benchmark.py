"""`valipop benchmark`: a run's linkage tasks as a folder to publish."""

import shlex
from argparse import Namespace
from pathlib import Path

from valipop_core.interface.benchmark import DATA_SHEET, require_unused, write_benchmark
from valipop_core.interface.run import Run, open_run
from valipop_core.linkage.data_sheet import Origin
from valipop_core.provenance.record import ARCHIVED_INPUTS, Provenance

_AGAIN = """\
# Save the config below as config.yaml, with the inputs in inputs/{profile}. `valipop archive` packs them.
valipop run config.yaml
valipop benchmark {run} benchmark"""


def execute(arguments: Namespace) -> int:
    folder = arguments.folder
    require_unused(folder)
    run, origin = _stored(Path(arguments.run))
    write_benchmark(run, folder, origin)
    print(f"Wrote {folder}, which {folder / DATA_SHEET} describes. To score a linker's results:")
    print(f"  valipop score-links {shlex.quote(str(folder))} TASK FILE")
    return 0


def _stored(folder: Path) -> tuple[Run, Origin]:
    provenance = Provenance.of_run(folder)
    config = provenance.config_to_repeat(ARCHIVED_INPUTS)
    commands = _AGAIN.format(
        profile=f" and the noise profile in {config['record_noise']}" if provenance.noise_profile else "",
        run=shlex.quote(f"results/{config['run_purpose']}/{config['run_name']}"),
    )
    return open_run(folder), Origin(str(provenance.versions.get("valipop")), config, commands, provenance.inputs)
