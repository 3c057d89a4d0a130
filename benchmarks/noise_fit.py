"""Whether a learnt profile gives the disagreement of pairs that it never saw, and the heaping of a real census.

Usage, from the project's root: python -m benchmarks.noise_fit
"""

import tempfile
from pathlib import Path

from tests.noise.pairs import POINTS_ALLOWED, after_calibration, figures, iowa_halves, rough_pairs, whipples_index
from valipop_core import example_inputs, simulate

for name, (seen, unseen) in {"Iowa": iowa_halves(), "Rough": (rough_pairs(2160, 1), rough_pairs(2160, 2))}.items():
    with tempfile.TemporaryDirectory() as folder:
        ours = after_calibration(seen, Path(folder))
    print(f"{f'{name}, %':28}{'Learnt from':>12}{'Other half':>12}{f'Ours ({len(ours):,})':>14}{'Allowed':>9}")
    columns = [figures(pairs) for pairs in (seen, unseen, ours)]
    for key in columns[0]:
        learnt, real, made = (column[key] for column in columns)
        mark = "" if abs(made - real) <= POINTS_ALLOWED[key[1]] else "  MISSED"
        print(f"  {', '.join(key):26}{learnt:12.1f}{real:12.1f}{made:14.1f}{POINTS_ALLOWED[key[1]]:9}{mark}")

run = simulate(example_inputs(), record_noise="historical", tE="1882-01-01", seed=1)
for year in (1871, 1881):
    clean, noisy = (whipples_index(run.census(year, transcribed=transcribed)) for transcribed in (False, True))
    print(f"Whipple's index in {year}: {clean:.0f} clean, {noisy:.0f} with historical")
