"""PLINK's pedigree: family, person, father, mother, sex and phenotype. 0 is an unknown parent, and -9 no phenotype."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import joined, text

_FAMILY = "1"
"""PLINK looks for parents within the child's family, so everyone is in one."""


def fam(people: Person, couples: Couple) -> Iterator[pa.Array | str]:
    for p in people.batches("Writing the pedigree"):
        parents = (parent.node.fill_null("0") for parent in (p.father, p.mother))
        sex = pc.if_else(pc.equal(text(p.sex), "M"), "1", "2")
        yield joined(_FAMILY, p.node, *parents, sex, "-9\n", separator=" ")
