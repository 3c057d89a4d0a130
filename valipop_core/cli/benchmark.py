"""`valipop benchmark`: a run's linkage tasks as a folder to publish."""

import shlex
from argparse import Namespace
from importlib.metadata import version
from pathlib import Path

from valipop_core.interface.benchmark import DATA_SHEET, require_unused, write_benchmark
from valipop_core.interface.run import Run, open_run
from valipop_core.interface.standard import STANDARD_SIZES, standard_run
from valipop_core.linkage.data_sheet import Origin
from valipop_core.log import log
from valipop_core.paths import example_inputs
from valipop_core.provenance.hashes import input_hashes
from valipop_core.provenance.record import ARCHIVED_INPUTS, Provenance, without_paths

_AGAIN = """\
# Save the config below as config.yaml, with the inputs in inputs/{profile}. `valipop archive` packs them.
valipop run config.yaml
valipop benchmark {run} benchmark"""


def execute(arguments: Namespace) -> int:
    folder = arguments.folder
    require_unused(folder)
    # A run's folder that is named like a standard benchmark can be given as ./small.
    run, origin = _standard(arguments.run) if arguments.run in STANDARD_SIZES else _stored(Path(arguments.run))
    write_benchmark(run, folder, origin)
    print(f"Wrote {folder}, which {folder / DATA_SHEET} describes. To score a linker's results:")
    print(f"  valipop score-links {shlex.quote(str(folder))} TASK FILE")
    return 0


def _standard(size: str) -> tuple[Run, Origin]:
    log.info("Making the Victorian example with %s people in 1837.", f"{STANDARD_SIZES[size]:,}")
    run, inputs = standard_run(size), input_hashes(example_inputs("victorian"))
    return run, Origin(
        version("valipop-workflow"), without_paths(run._settings), f"valipop benchmark {size} benchmark", inputs
    )


def _stored(folder: Path) -> tuple[Run, Origin]:
    provenance = Provenance.of_run(folder)
    config = provenance.config_to_repeat(ARCHIVED_INPUTS)
    commands = _AGAIN.format(
        profile=f" and the noise profile in {config['record_noise']}" if provenance.noise_profile else "",
        run=shlex.quote(f"results/{config['run_purpose']}/{config['run_name']}"),
    )
    return open_run(folder), Origin(str(provenance.versions.get("valipop")), config, commands, provenance.inputs)
