"""Time and memory: of whole runs, of single stages, and of large inputs."""

from pathlib import Path

import cost_of_inputs
import cost_of_runs
import cost_of_stages
from common import Commands, with_config

RELEASE = "7be180e"
"""The commit of release 0.3.0."""


def main() -> None:
    commands = Commands(__doc__)

    stages = with_config(commands.add(cost_of_runs.stages, sizes=[10_000, 100_000, 1_000_000, 3_000_000]))
    stages.add_argument("--warm", action="store_true", help="Numba's cache is warm already; do not time the compiling")
    stages.add_argument("--jobs", action="store_true", help="also list each job")
    with_config(commands.add(cost_of_runs.against, commit=RELEASE, sizes=[3000, 100_000, 1_000_000]))
    same_rows = with_config(commands.add(cost_of_runs.same_rows, commit=RELEASE))
    same_rows.add_argument("--checkout", type=Path, help="run this folder's code instead, with its compiled kernels")
    with_config(commands.add(cost_of_runs.in_memory, size=10_000))

    with_config(commands.add(cost_of_stages.founders, size=1_000_000))
    with_config(commands.add(cost_of_stages.census, sizes=[100_000], night="1881-04-03"))
    with_config(commands.add(cost_of_stages.noise, sizes=[100_000]))
    commands.add(cost_of_stages.kin, size=1_000_000)
    commands.add(cost_of_stages.engines).add_argument("table", type=Path, help="a death-CT.csv")
    migration = commands.add(cost_of_stages.migration, founders=300_000)
    migration.add_argument("source", type=Path, help="a folder of the UN's tables")
    migration.add_argument("countries", nargs="*", default=["Sweden", "Ireland"])

    commands.add(cost_of_inputs.large_inputs, names=100_000, streets=50_000)
    commands.add(cost_of_inputs.refusals)
    commands.add(cost_of_inputs.un_download, places=300)
    commands.run()


if __name__ == "__main__":
    main()
