"""What each event of a life does to who lives with whom.

A couple sets up home, and a child lives with its guardian. Everyone else lives as `ways_of_living.py` has drawn for
them, as far as kin, an employer or a landlord can be found, and otherwise alone.

With local lives, the simulation has decided everyone's parish on each day, and whoever changes it gets a home there.
"""

from typing import Any

import numpy as np

from valipop_core.households.hosts import employer_or_landlord, father_of, foster_home, relative_with_a_home
from valipop_core.households.machinery.town import (
    Town,
    add_child,
    attach,
    children_of,
    is_kept_up,
    members_of,
    rehouse,
    unsettle,
    unsettle_on,
)
from valipop_core.households.residents import (
    TERM_DAYS,
    guardian_of,
    has_left_the_parish,
    is_adult,
    leave,
    move,
    open_home,
)
from valipop_core.households.ways_of_living import (
    ALONE,
    FAMILY,
    HEAD,
    LODGER,
    SERVANT,
    Shares,
    Ways,
    first_choice,
    period_on,
    second_choice,
    shares_at,
)
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import Population

_BEGIN_WITH_A_PARENT = 0.2
"""The share of new couples who stay with a parent, if one of them lives with one. It follows from Cornwall in 1851,
where 9% of the married under 30 were neither a head nor a head's wife."""


def couples_of(population: Population, seed: int) -> Array:
    """A row for each partnership, with what chance decides of its home."""
    couples, keys = population.partnerships, population.people.random_key
    key = mix(keys[couples.male_id], keys[couples.female_id])
    columns = {
        "man": couples.male_id.astype(np.int32, copy=False),
        "woman": couples.female_id.astype(np.int32, copy=False),
        "from_his_home": luck(key, stream(seed, "whose street")) < 0.5,
        "begins_with_a_parent": luck(key, stream(seed, "with a parent")) < _BEGIN_WITH_A_PARENT,
        "he_leaves": luck(key, stream(seed, "who leaves")) < 0.5,
    }
    return np.asarray(np.rec.fromarrays(list(columns.values()), names=list(columns), aligned=True))  # type: ignore[call-overload]


@kernel_part
def unite(town: Town, couple: np.record, day: Any) -> None:
    """A couple sets up home. Some first live with a parent, and two who are both under age must live with others."""
    people, man, woman = town.people, town.people[couple.man], town.people[couple.woman]
    if man.parish != woman.parish:
        return  # It ends on the day on which it begins.
    for earlier in (man.partner, woman.partner):
        people[earlier].partner = NOBODY
    man.partner, woman.partner = couple.woman, couple.man
    for resident, other in ((couple.woman, couple.man), (couple.man, couple.woman)):
        if couple.begins_with_a_parent and _lives_with_a_parent(people, town.homes, people[resident]):
            move(town, other, people[resident].home, FAMILY, resident, day)
            unsettle_on(town, resident, day + TERM_DAYS)
            return
    if is_adult(man, day) or is_adult(woman, day):
        _set_up_home(town, couple.man, couple.woman, man.home if couple.from_his_home else woman.home, day)
        return
    if woman.home == NOBODY or woman.position != FAMILY or has_left_the_parish(town.homes, woman):
        _find_a_place(town, couple.woman, FAMILY, True, day)
    move(town, couple.man, woman.home, FAMILY, couple.woman, day)


@kernel_part
def _lives_with_a_parent(people: Array, homes: Array, person: np.record) -> bool:
    is_kept_by_one = person.keeper != NOBODY and person.keeper in (person.mother, person.father)
    is_at_home = person.position == FAMILY and not has_left_the_parish(homes, person)
    return bool(is_kept_by_one and is_at_home and people[person.keeper].home == person.home)


@kernel_part
def _set_up_home(town: Town, man: Any, woman: Any, origin: Any, day: Any) -> None:
    home = open_home(town, woman, origin, day)
    head, partner = (man, woman) if is_adult(town.people[man], day) else (woman, man)
    town.people[man].keeper = town.people[woman].keeper = NOBODY
    move(town, head, home, HEAD, NOBODY, day)
    move(town, partner, home, FAMILY, head, day)


@kernel_part
def arrive(town: Town, mover: Any, day: Any) -> None:
    """Someone has moved to another parish. Their young children who live apart may gain a guardian, or lose one."""
    people, person = town.people, town.people[mover]
    for child in children_of(people, person):
        if is_adult(people[child], day):
            break
        if people[child].home not in (np.int64(person.home), NOBODY):
            unsettle(town, child)
    # The last to be unsettled is settled first, so a keeper who moves too leads the way.
    for member in (mover, np.int64(person.keeper)):
        if has_left_the_parish(town.homes, people[member]):
            unsettle(town, member)


@kernel_part
def move_house(town: Town, woman: Any, day: Any) -> None:
    """If she or her partner heads a household, all of it goes to another address in the parish."""
    person, home = town.people[woman], town.homes[town.people[woman].home]
    if is_kept_up(home) and home.head in (woman, np.int64(person.partner)):
        rehouse(town, person.home, day)


@kernel_part
def enter(town: Town, newcomer: Any, day: Any) -> None:
    """Someone is born, arrives or is there at the start. One who comes with a partner already has a home."""
    person = town.people[newcomer]
    add_child(town.people, newcomer, person.mother, father_of(person))
    if person.home != NOBODY:
        return
    parent = guardian_of(town, newcomer, day)
    if parent != NOBODY and person.birth == day:
        _join_parent(town, newcomer, parent, day)
    else:
        unsettle(town, newcomer)


@kernel_part
def separate(town: Town, couple: np.record, day: Any) -> None:
    """One of them leaves, with their own kin and the children in their custody."""
    people = town.people
    if people[couple.man].partner != couple.woman:
        return
    leaver, stayer = (couple.man, couple.woman) if couple.he_leaves else (couple.woman, couple.man)
    # Someone who lives with the other's parents, or is too young to keep the home, is the one to go.
    is_a_guest = people[stayer].keeper == leaver and (
        people[leaver].position != HEAD or not is_adult(people[stayer], day)
    )
    if people[stayer].exit <= day or (is_a_guest and people[leaver].exit > day):
        leaver, stayer = stayer, leaver
    people[leaver].partner = people[stayer].partner = NOBODY
    people[leaver].separated_from, people[stayer].separated_from = stayer, leaver
    home = people[stayer].home
    _hand_children_to_guardians(town, town.homes[home], day)
    if people[stayer].keeper == leaver:
        attach(people, stayer, people[leaver].keeper)
    if people[leaver].position == HEAD and is_adult(people[stayer], day):
        move(town, leaver, home, FAMILY, NOBODY, day)
        move(town, stayer, home, HEAD, NOBODY, day)
    if people[leaver].exit > day:
        keeps_kin = _keeps_kin(people, town.homes[home], leaver, day)
        _find_a_place(town, leaver, _wish(town, leaver, keeps_kin, day), keeps_kin, day)


@kernel_part
def _hand_children_to_guardians(town: Town, home: np.record, day: Any) -> None:
    people = town.people
    for member in members_of(people, home):
        parent = guardian_of(town, member, day)
        if people[parent].home == people[member].home:
            attach(people, member, parent)


@kernel_part
def depart(town: Town, leaver: Any, day: Any) -> None:
    """Someone dies or leaves the country."""
    person = town.people[leaver]
    town.people[person.partner].partner = NOBODY
    leave(town, leaver, day)
    person.partner = NOBODY


@kernel_part
def settle(town: Town, subject: Any, day: Any) -> None:
    """Move someone whose place no longer suits them. A servant or a lodger also moves on when a term is up."""
    people, person = town.people, town.people[subject]
    if person.exit <= day and person.home != NOBODY:
        return
    is_housed = is_kept_up(town.homes[person.home]) and not has_left_the_parish(town.homes, person)
    if person.partner != NOBODY and people[person.partner].parish != person.parish:
        # One has moved away on the day on which they part.
        people[person.partner].partner = NOBODY
        person.partner = NOBODY
    if person.partner != NOBODY:
        _settle_couple(town, subject, is_housed, day)
        return
    keeps_kin = _keeps_kin(people, town.homes[person.home], subject, day)
    way = _wish(town, subject, keeps_kin, day)
    parent = guardian_of(town, subject, day) if way == FAMILY else NOBODY
    if parent != NOBODY:
        _join_parent(town, subject, parent, day)
        return
    if way == FAMILY and not keeps_kin and _is_a_child_away_from_home(people, person, day):
        way = _way_away_from_home(town, subject, day)
    if not is_housed or not _suits(person, way, keeps_kin, day):
        _find_a_place(town, subject, way, keeps_kin, day)


@kernel_part
def _settle_couple(town: Town, subject: Any, is_housed: Any, day: Any) -> None:
    people, partner = town.people, town.people[subject].partner
    man, woman = (subject, partner) if people[subject].male else (partner, subject)
    if people[partner].exit <= day:
        return  # The end of the partnership comes later today.
    if is_adult(people[man], day) or is_adult(people[woman], day):
        head, other = (man, woman) if is_adult(people[man], day) else (woman, man)
        if is_housed and people[head].position == HEAD:
            attach(people, other, head)
        else:
            _set_up_home(town, man, woman, people[woman].home, day)
    elif not is_housed:
        _find_a_place(town, woman, FAMILY, True, day)
        if people[man].home != people[woman].home:
            move(town, man, people[woman].home, FAMILY, woman, day)


@kernel_part
def _join_parent(town: Town, child: Any, parent: Any, day: Any) -> None:
    people = town.people
    if people[child].home != people[parent].home or people[child].position != FAMILY:
        move(town, child, people[parent].home, FAMILY, parent, day)
    attach(people, child, parent)
    if people[parent].position in (SERVANT, LODGER):
        unsettle(town, parent)


@kernel_part
def _wish(town: Town, subject: Any, keeps_kin: Any, day: Any) -> int:
    """Someone with kin to keep is nobody's servant or lodger."""
    way = first_choice(_shares(town.ways, town.people[subject], day), town.traits.random_key[subject], town.traits.salt)
    return FAMILY if keeps_kin and way != ALONE else way


@kernel_part
def _is_a_child_away_from_home(people: Array, person: np.record, day: Any) -> bool:
    if is_adult(person, day):
        return False
    mother, father = people[person.mother], people[father_of(person)]
    she_is_away = mother.home != NOBODY and mother.parish != person.parish
    return bool(she_is_away or (father.home != NOBODY and father.parish != person.parish))


@kernel_part
def _way_away_from_home(town: Town, child: Any, day: Any) -> int:
    """Service or lodgings, at an age at which the table has any. A younger child goes to kin or is fostered."""
    way = _second_choice(town, child, day)
    return FAMILY if way == ALONE else way


@kernel_part
def _second_choice(town: Town, subject: Any, day: Any) -> int:
    shares = _shares(town.ways, town.people[subject], day)
    return second_choice(shares, town.traits.random_key[subject], town.traits.salt)


@kernel_part
def _shares(ways: Ways, person: np.record, day: Any) -> Shares:
    return shares_at(ways, person.male, period_on(ways, day), age_on(person.birth, day))


@kernel_part
def _keeps_kin(people: Array, home: np.record, subject: Any, day: Any) -> bool:
    is_head = home.head == subject
    if not (is_head or people[subject].has_kept):
        return False
    for member in members_of(people, home):
        other = people[member]
        stays_near = other.exit > day and other.parish == people[subject].parish
        if stays_near and other.position == FAMILY and (is_head or other.keeper == subject):
            return True
    return False


@kernel_part
def _suits(person: np.record, way: Any, keeps_kin: Any, day: Any) -> bool:
    if person.position == HEAD:
        return bool(keeps_kin or way == ALONE)
    if person.position == FAMILY:
        return bool(way == FAMILY)
    return bool(not keeps_kin and day < person.term_ends and (way == person.position or way == FAMILY))


@shared_kernel_part
def _find_a_place(town: Town, mover: Any, way: Any, keeps_kin: Any, day: Any) -> None:
    home, position, keeper = _best_place(town, mover, way, keeps_kin, day)
    if home != NOBODY:
        move(town, mover, home, position, keeper, day)


@kernel_part
def _best_place(town: Town, mover: Any, way: Any, keeps_kin: Any, day: Any) -> tuple[Any, Any, Any]:
    """The first that can be had of: kin, a place among strangers, a foster home, and a home of their own.

    It gives the home, or NOBODY for someone who stays as they are, and their position and keeper there.
    """
    people, homes, person = town.people, town.homes, town.people[mover]
    is_grown = is_adult(person, day)
    relative = relative_with_a_home(people, homes, person, day) if way == FAMILY else NOBODY
    if relative != NOBODY:
        return np.int64(people[relative].home), FAMILY, relative
    if way == FAMILY and is_grown and not keeps_kin:
        way = _second_choice(town, mover, day)
    home = employer_or_landlord(town, mover, way, day) if way in (SERVANT, LODGER) else NOBODY
    if home != NOBODY:
        return home, way, NOBODY
    home = NOBODY if is_grown else foster_home(town, mover, day)
    if home != NOBODY:
        return home, FAMILY, np.int64(homes[home].head)
    if person.position != HEAD or person.home == NOBODY or has_left_the_parish(homes, person):
        return open_home(town, mover, person.home, day), HEAD, NOBODY
    # A child who found no adult begins another term alone, or has come of age and so keeps the home up.
    return np.int64(NOBODY if is_kept_up(homes[person.home]) else person.home), HEAD, NOBODY
