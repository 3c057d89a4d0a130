"""How often the fidelity check fails a true run, with correction on and off. Seeds count up from 1."""

from collections import Counter

import numpy as np
from scipy import stats
from verification import argument_parser, load, true_run

from valipop_core.validation.fidelity.comparisons import FALSE_ALARM_RATE
from valipop_core.validation.fidelity.definitions import checked_properties
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity


def main() -> None:
    parser = argument_parser(__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--factors", nargs="+", type=float, default=[1, 0], help="both recovery factors")
    arguments = parser.parse_args()
    settings, rates = load(arguments)
    for factor in arguments.factors:
        verdicts: Counter[str] = Counter()
        totals = []
        for seed in range(1, arguments.seeds + 1):
            population = true_run(settings, seed, recovery_factor=factor, proportional_recovery_factor=factor)
            fidelity = check_fidelity(History(population), rates, settings)
            verdicts[fidelity.verdict] += 1
            for finding in fidelity.summary()["worst"]:
                print(f"  seed {seed}: {finding}", flush=True)
            compared = fidelity.comparisons
            totals.append(compared.loc[compared["level"] == "total", ["observed", "expected", "deviation"]])
        p = stats.binom.sf(verdicts["fail"] - 1, arguments.seeds, FALSE_ALARM_RATE)
        print(f"Recovery factors {factor:g}: {dict(verdicts)}. At a true 1%, this many fails or more has p = {p:.2f}.")
        # A bias or a spread too small for any one run to show stands out over all of them.
        for prop, (observed, expected, deviation) in zip(
            checked_properties(rates), np.transpose(totals, (1, 2, 0)), strict=True
        ):
            ratio, spread = observed.sum() / expected.sum(), np.std((observed - expected) / deviation)
            print(f"  {prop.folder:28} observed / expected {ratio:.4f}, spread / chance {spread:.2f}", flush=True)


if __name__ == "__main__":
    main()
