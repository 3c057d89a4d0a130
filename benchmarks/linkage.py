"""Precision, recall and F1 of an exact rule and of the Splink examples, at each level of noise.

Usage: python benchmarks/linkage.py [SIZE]. The population is the example's.
"""

import runpy
import sys
from pathlib import Path

import pandas as pd

from valipop_core import example_inputs, simulate
from valipop_core.config.profiles import NOISE_LEVELS

EXAMPLES = Path(__file__).parents[1] / "examples"
PARENTS = ["surname", "father", "mother", "maiden"]
# For each task: its example, that one's years, the columns that must agree, and the gaps allowed in the year of birth.
TASKS: dict[str, tuple[str, tuple[int, ...], list[str], range]] = {
    "birth_death": ("link_births_to_deaths", (), ["forename", *PARENTS], range(2)),
    "siblings": ("link_siblings", (), PARENTS, range(-25, 26)),
    "census_1871_1881": ("link_censuses", (1871, 1881), ["forename", "surname", "sex", "birthplace"], range(-1, 2)),
}


def exact_pairs(files: list[pd.DataFrame], columns: list[str], gaps: range) -> pd.DataFrame:
    left, right = (file.dropna(subset=[*columns, "born"]) for file in (files[0], files[-1]))
    pairs = left.merge(right, on=columns, suffixes=("_l", "_r")).query("record_id_l < record_id_r")
    return pairs.loc[(pairs["born_r"] - pairs["born_l"]).isin(gaps), ["record_id_l", "record_id_r"]]


size = {"t0_pop_size": int(sys.argv[1])} if sys.argv[1:] else {}
print("| Task | Noise | True pairs | Exact rule: precision, recall, F1 | Splink: precision, recall, F1 |")
for level in NOISE_LEVELS:
    run = simulate(example_inputs(), record_noise=level, seed=1860, **size)
    for task, (name, years, columns, gaps) in TASKS.items():
        example = runpy.run_path(str(EXAMPLES / f"{name}.py"))
        files = example["records"](run, *years)
        scores = [run.score(task, pairs) for pairs in (exact_pairs(files, columns, gaps), example["link"](*files))]
        cells = " | ".join(f"{score.precision:.3f}, {score.recall:.3f}, {score.f1:.3f}" for score in scores)
        print(f"| `{task}` | `{level}` | {len(run.true_pairs(task)):,} | {cells} |", flush=True)
