"""Graphviz's DOT. It holds only ids and dates, so none of it needs escaping."""

from collections.abc import Iterator

import pyarrow as pa

from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import joined, known_parts

_PARTNER_EDGE = " [color=red arrowhead=none]\n"


def dot(people: Person, couples: Couple) -> Iterator[pa.Array | str]:
    yield "digraph familyTree {\nnode [shape=box style=solid color=blue]\n"
    yield from map(_people, people.batches("Writing people as DOT"))
    yield from map(_couples, couples.batches("Writing families as DOT"))
    yield "}\n"


def _people(p: Person) -> pa.Array:
    return known_parts(p.node, ' [label="b: ', p.born.in_figures("/"), joined("\\nd: ", p.died.in_figures("/")), '"]\n')


def _couples(c: Couple) -> pa.Array:
    woman, couple, man = c.woman.node, c.node, c.man.node
    return known_parts(
        joined(woman, " -> ", couple, _PARTNER_EDGE),
        joined(couple, " -> ", man, _PARTNER_EDGE),
        known_parts(couple, ' [shape=box color=red label="', joined("m: ", c.wedding.in_figures("/")), '"]\n'),
        joined("{ rank = same; ", woman, " ", man, " ", couple, "; }\n"),
        c.for_each_child(lambda parents, child: joined(parents.node, " -> ", child.node, "\n")),
    )
