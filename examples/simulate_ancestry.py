"""Simulates a chromosome's ancestry on a run's pedigree with msprime. Usage: python THIS_FILE GRAPH.fam"""

import sys
from graphlib import TopologicalSorter
from pathlib import Path

import msprime
import tskit

SAMPLES, BASES = 20, 10_000_000


def pedigree(path: Path) -> tskit.TableCollection:
    """The samples are the last people in the file who have no child."""
    rows = (line.split() for line in path.read_text().splitlines())
    parents = {person: [father, mother] for _, person, father, mother, *_ in rows}
    oldest_first = [person for person in TopologicalSorter(parents).static_order() if person != "0"]
    # msprime counts time backwards, and needs every parent to be a generation before each child.
    time = dict.fromkeys(["0", *parents], 0)
    for person in reversed(oldest_first):
        time |= {parent: max(time[parent], time[person] + 1) for parent in parents[person]}
    samples = [person for person in parents if time[person] == 0][-SAMPLES:]
    builder, numbers = msprime.PedigreeBuilder(), {"0": -1}
    for person in oldest_first:
        known = [numbers[parent] for parent in parents[person]]
        numbers[person] = builder.add_individual(time=time[person], parents=known, is_sample=person in samples)
    return builder.finalise(sequence_length=BASES)


def ancestry(path: Path) -> tskit.TreeSequence:
    return msprime.sim_ancestry(
        initial_state=pedigree(path), model="fixed_pedigree", recombination_rate=1e-8, random_seed=1
    )


if __name__ == "__main__":
    trees = ancestry(Path(sys.argv[1]))
    print(f"{trees.num_trees} trees of {trees.num_samples} genomes, in a pedigree of {trees.num_individuals:,} people")
