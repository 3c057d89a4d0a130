"""The time of `simulate` in a new process and on a second call, beside the pipeline's with the same settings.

"Everything" is what the pipeline also makes, but for its figures: people, records, the verdict and the score.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from stages import run
from verification import argument_parser

_REPEATS = 3
_CALLS = """
import sys, time
began = time.perf_counter()
from pathlib import Path
from valipop_core import simulate
from valipop_core.config.reading import read_settings
keys = read_settings(Path(sys.argv[1]), sys.argv[2:]).model_dump()
inputs = keys.pop("var_data_files")
for _ in range(2):
    run = simulate(inputs, **keys)
    run.people
    print(time.perf_counter() - began)
    [run.records(kind) for kind in ("birth", "death", "marriage")], run.summary
    print(time.perf_counter() - began)
    began = time.perf_counter()
"""


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--size", type=int, default=10_000)
    arguments = parser.parse_args()
    keys = [f"t0_pop_size={arguments.size}", "validation_engine=builtin", *arguments.overrides]
    pipeline, calls = [], []
    for _ in range(_REPEATS):
        with tempfile.TemporaryDirectory() as scratch:
            pipeline.append(run(arguments.config, Path(scratch), arguments.size, arguments.overrides).wall)
        printed = subprocess.check_output([sys.executable, "-c", _CALLS, arguments.config, *keys], text=True)
        calls.append(list(map(float, printed.split())))
    print(f"Pipeline: {median(pipeline):.1f} s")
    first_people, first, second_people, second = map(median, zip(*calls, strict=True))
    print(f"First call, with its imports: people after {first_people:.1f} s, everything after {first:.1f} s")
    print(f"Second call: people after {second_people:.1f} s, everything after {second:.1f} s")


if __name__ == "__main__":
    main()
