"""The CPU time that it takes to draw founders from a structure, with their parities, partners and marriages."""

import statistics
import time
from pathlib import Path

from verification import argument_parser, load

from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.simulation.engine import Simulation


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--founders", type=int, default=1_000_000)
    arguments = parser.parse_args()
    settings, rates = load(arguments)
    structure = choose_structure(Path(settings.var_data_files), settings)
    settings = settings.model_copy(update={"initial_population": "structure", "t0_pop_size": arguments.founders})
    seconds = []
    # The median of three leaves out the loading or compiling of Numba's kernels.
    for seed in range(3):
        began = time.process_time()
        simulation = Simulation(settings, rates, seed, structure)
        simulation.run(structure.start, structure.start)
        seconds.append(time.process_time() - began)
    state = simulation.state
    print(
        f"{state.people.count:,} founders, with {state.couples.count:,} couples: {statistics.median(seconds):.2f} CPU s"
    )


if __name__ == "__main__":
    main()
