"""GEDCOM 5.5.1."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.geography.street_names import place_names
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import day_number
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import When, joined, known_parts, listed, padded, reworded, spaced, text

_HEADER = "0 HEAD\n1 SOUR ValiPop\n1 SUBM @S1@\n1 GEDC\n2 VERS 5.5.1\n2 FORM LINEAGE-LINKED\n1 CHAR UTF-8\n"
_TRAILER = "0 @S1@ SUBM\n1 NAME ValiPop workflow\n0 TRLR\n"
_LONGEST_VALUE = 240
"""In bytes, so that a line stays within 255 however a reader counts."""
# Readers trim lines, so a piece neither ends nor starts with a space if that can be helped.
_PIECE = re.compile(r".{1,60}(?:$|(?<! )(?! ))|.{60}")


def gedcom(people: Person, couples: Couple, census_dates: Sequence[date]) -> Iterator[pa.Array | str]:
    yield _HEADER
    yield from (_individuals(batch, census_dates) for batch in people.batches("Writing people as GEDCOM"))
    places = place_names(couples.register.annotations.streets, ", ")  # Readers split a place at its commas.
    yield from (_families(batch, places) for batch in couples.batches("Writing families as GEDCOM"))
    yield _TRAILER


def _individuals(p: Person, census_dates: Sequence[date]) -> pa.Array:
    last_day = When(np.full(len(p.ids), p.register.end))
    people = p.register.population.people
    arrival, departure = When(people.immigration_date[p.ids]), When(people.emigration_date[p.ids])
    return known_parts(
        joined("0 @", p.node, "@ INDI\n"),
        _line(1, "NAME", spaced(_unslashed(p.forename), joined("/", _unslashed(p.surname), "/"))),
        joined("1 SEX ", p.sex, "\n"),
        _event("BIRT", p.born),
        _line(2, "PLAC", p.address_on(p.born)),
        _event("IMMI", arrival),
        _line(2, "PLAC", p.address_on(arrival)),
        _event("EMIG", departure),
        _line(2, "PLAC", p.address_on(departure)),
        _event("DEAT", p.died),
        _line(2, "PLAC", p.address_on(p.died)),
        _line(2, "CAUS", p.cause),
        _line(1, "OCCU", p.occupation_on(last_day)),
        _residences(p),
        *(_census(p, day_number(night)) for night in census_dates),
        p.for_each_partnership(lambda _, couple: _pointer("FAMS", couple.node)),
        _pointer("FAMC", p.parents.node),
    )


def _residences(p: Person) -> pa.Array:
    """Each address, until the next one or the person's exit. A new position in the same house is no new residence."""
    owner, days = p.register.addresses.changes(p.ids)
    addresses = Person(p.register, p.ids[owner]).address_on(When(days))
    numbers = addresses.dictionary_encode().indices.fill_null(NOBODY).to_numpy()
    new = (np.diff(owner, prepend=NOBODY) != 0) | (np.diff(numbers, prepend=NOBODY) != 0)
    owner, days, addresses = owner[new], days[new], addresses.filter(new)
    is_last = np.diff(owner, append=NOBODY) != 0
    until = When(np.where(is_last, p.register.population.people.exit[p.ids[owner]], np.roll(days, -1)))
    period = known_parts("1 RESI\n2 DATE FROM ", _date(When(days)), joined(" TO ", _date(until)), "\n")
    return listed(joined(period, _line(2, "PLAC", addresses)), np.bincount(owner, minlength=len(p.ids)))


def _census(p: Person, day: int) -> pa.Array:
    """Whoever is in the country that night, with the address of their own home."""
    people = p.register.population.people
    night = When(np.where((people.entry[p.ids] <= day) & (people.exit[p.ids] > day), day, NEVER))
    return known_parts(_event("CENS", night), _line(2, "PLAC", p.address_on(night)))


def _families(c: Couple, places: pa.Array) -> pa.Array:
    return known_parts(
        joined("0 @", c.node, "@ FAM\n"),
        _event("MARR", c.wedding),
        _line(2, "PLAC", places.take(c.woman.street_on(c.wedding))),
        _event("DIV", c.separation.only_if(c.wedding.known)),
        _pointer("WIFE", c.woman.node),
        _pointer("HUSB", c.man.node),
        c.for_each_child(lambda _, child: _pointer("CHIL", child.node)),
    )


def _unslashed(names: pa.Array) -> pa.Array:
    """Slashes mark the surname, and GEDCOM has no escape for them."""
    return pc.replace_substring(text(names), "/", "\N{DIVISION SLASH}")


def _pointer(tag: str, node: pa.Array) -> pa.Array:
    return joined(f"1 {tag} @", node, "@\n")


def _event(tag: str, when: When) -> pa.Array:
    return joined(f"1 {tag}\n2 DATE ", _date(when), "\n")


def _date(when: When) -> pa.Array:
    return joined(padded(when.day, 2), reworded(when.month_name, lambda name: name[:3]), when.year, separator=" ")


def _line(level: int, tag: str, values: pa.Array) -> pa.Array:
    """Users' text, continued on further lines where it is long."""
    values = pc.replace_substring_regex(text(values), r"[\x00-\x1f\x7f\x{85}\x{2028}\x{2029}]", " ")
    escaped = pc.replace_substring(values, "@", "@@")
    long = pc.greater(pc.binary_length(escaped), _LONGEST_VALUE).fill_null(False)
    pieces = (_PIECE.findall(value) for value in values.filter(long).to_pylist())
    continued = pa.array([f"\n{level + 1} CONC ".join(parts).replace("@", "@@") for parts in pieces], pa.string())
    return joined(f"{level} {tag} ", pc.replace_with_mask(escaped, long, continued), "\n")
