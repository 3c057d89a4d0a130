"""Who comes along when someone moves to another parish, and whom the old go to join.

A partner comes, and so does each of their children who lives in that parish, has had no partner and has never moved
alone. A child stays if the other parent has its custody there.

An old parent who is left with no partner and no child in the parish joins their youngest child.
"""

from collections.abc import Iterator
from typing import Any

from valipop_core.numerics.arrays import NOBODY
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.simulation.machinery.whereabouts import Country, child_after, is_here, parish_on

_OLD_AGE = 55


@kernel_part
def party_of(country: Country, adult: Any, partner: Any, day: Any) -> Iterator[int]:
    """Each member once, with the adults last. It includes children who are born later. `partner` may be NOBODY."""
    origin = parish_on(country, adult, day - 1)
    for parent in (adult, partner):
        child = NOBODY if parent == NOBODY else country.lives[parent].youngest
        while child != NOBODY:
            is_listed = parent != adult and adult in (country.people[child].mother, country.people[child].father)
            if not is_listed and _comes_along(country, child, parent, origin, day):
                yield child
            child = child_after(country, parent, child)
    for parent in (adult, partner):
        if parent != NOBODY and is_here(country.people[parent], day):
            yield parent


@kernel_part
def _comes_along(country: Country, child: Any, parent: Any, origin: Any, day: Any) -> bool:
    person = country.people[child]
    if person.latest != NOBODY or country.lives[child].left_home or not is_here(person, day):
        return False
    parents = country.couples[person.family]
    custodian = parents.custodian if parents.separation <= day else parent
    is_kept = custodian != parent and is_here(country.people[custodian], day)
    return parish_on(country, child, day - 1) == origin and not (
        is_kept and parish_on(country, custodian, day) == origin
    )


@kernel_part
def parish_of_a_child(country: Country, parent: Any, day: Any) -> int:
    """Where the youngest child lives, for an old parent who has no partner and no child near. Otherwise NOBODY."""
    if country.people[parent].single_from > day or age_on(country.people[parent].birth, day) < _OLD_AGE:
        return NOBODY
    found, child = NOBODY, country.lives[parent].youngest
    while child != NOBODY:
        if is_here(country.people[child], day):
            parish = parish_on(country, child, day)
            if parish == country.lives[parent].parish:
                return NOBODY
            found = parish if found == NOBODY else found
        child = child_after(country, parent, child)
    return found
