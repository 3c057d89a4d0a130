"""Only for speed: fetches the rows that the coming events will need, and changes nothing.

The model jumps about among millions of people, and would otherwise spend most of its time waiting for memory. Each
step fetches the rows to which those of the step before point.
"""

from typing import Any

from valipop_core.households.machinery.timeline import KINDS, SEPARATION, UNION
from valipop_core.households.machinery.town import Town
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import fetch_ahead, kernel_part

_AHEAD = 4
"""By how many events each step comes before the next."""


@kernel_part
def prepare_for_events(town: Town, couples: Array, moments: Array, subjects: Array, done: Any) -> None:
    for step in range(4):
        event = min(done + (4 - step) * _AHEAD, len(moments) - 1)
        kind, subject = moments[event] % KINDS, subjects[event]
        if kind not in (UNION, SEPARATION):
            _fetch(town, subject, step)
        elif step == 0:
            fetch_ahead(couples, subject)
        else:
            _fetch(town, couples[subject].man, step)
            _fetch(town, couples[subject].woman, step)


@kernel_part
def prepare_for_terms(town: Town) -> None:
    """Most whose terms end go on to another employer or landlord."""
    for step in range(1, 4):
        coming = town.used.terms_ended + (4 - step) * _AHEAD
        if coming >= town.used.terms_begun:
            continue
        term = town.terms[coming]
        _fetch(town, term.person, step)


@kernel_part
def _fetch(town: Town, subject: Any, step: Any) -> None:
    people, homes, person = town.people, town.homes, town.people[subject]
    if step == 1:
        fetch_ahead(people, subject)
        fetch_ahead(town.traits.random_key, subject)
        fetch_ahead(town.traits.zone, subject)
    elif step == 2:
        fetch_ahead(homes, person.home)
        fetch_ahead(people, person.mother)
        fetch_ahead(people, person.father)
        fetch_ahead(people, person.partner)
        fetch_ahead(people, person.next_member)
        fetch_ahead(people, person.previous_member)
        fetch_ahead(town.traits.random_key, person.partner)
    elif step == 3:
        fetch_ahead(homes, people[person.mother].home)
        fetch_ahead(people, people[person.mother].youngest)
        fetch_ahead(people, people[person.next_member].next_member)
        fetch_ahead(people, homes[person.home].first_member)
        fetch_ahead(people, homes[person.home].head)
        fetch_ahead(town.traits.random_key, homes[person.home].head)
