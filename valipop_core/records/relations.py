"""The word for what one person is to another, from the family tree."""

from collections.abc import Iterator

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.population.columns import People, follow
from valipop_core.records.register import Register

Tie = tuple[int, int]
"""The generations from the relative, and from the head, up to a common ancestor."""
_CHILD = 1, 0
_BLOOD = {  # The nearest come first.
    _CHILD: ("daughter", "son"),
    (0, 1): ("mother", "father"),
    (1, 1): ("sister", "brother"),
    (2, 0): ("granddaughter", "grandson"),
    (0, 2): ("grandmother", "grandfather"),
    (2, 1): ("niece", "nephew"),
    (1, 2): ("aunt", "uncle"),
    (3, 0): ("great-granddaughter", "great-grandson"),
    (0, 3): ("great-grandmother", "great-grandfather"),
    (2, 2): ("cousin", "cousin"),
    (3, 1): ("great-niece", "great-nephew"),
    (1, 3): ("great-aunt", "great-uncle"),
}
_IN_LAW = {tie: (f"{woman}-in-law", f"{man}-in-law") for tie, (woman, man) in _BLOOD.items()}
_KIN_OF_PARTNER = _IN_LAW | {(1, 0): ("stepdaughter", "stepson"), (2, 0): ("step-granddaughter", "step-grandson")}
_PARTNER_OF_KIN = _IN_LAW | {(0, 1): ("stepmother", "stepfather"), (0, 2): ("step-grandmother", "step-grandfather")}
_STEP_SIBLINGS = ("stepsister", "stepbrother")

_PAIRS = (*_BLOOD.values(), *_KIN_OF_PARTNER.values(), *_PARTNER_OF_KIN.values(), _STEP_SIBLINGS)
_NOT_KIN = ("housekeeper", "visitor", "servant", "nurse child", "boarder", "lodger")
WORDS = tuple(
    dict.fromkeys(("head", "wife", "husband", "partner", *(word for pair in _PAIRS for word in pair), *_NOT_KIN))
)
"""Every relation, in the order in which a household is listed."""
CHILDREN = WORDS.index("daughter"), WORDS.index("son")
UNRELATED = -1


def relations(register: Register, members: Array, heads: Array, day: int) -> Array:
    """For each member, the place in WORDS of what they are to their head on that day, or UNRELATED.

    Blood comes before ties through a partner, which hold whether or not the couple married, and outlast it.
    """
    people, found = register.population.people, np.where(members == heads, WORDS.index("head"), UNRELATED)
    _name_partners(register, members, heads, day, found)

    def name_kin(rows: Array, ones: Array, others: Array, words: dict[Tie, tuple[str, str]]) -> None:
        for tie, which in _ties(people, ones, others, list(words)):
            _name(found, rows[which], people.male[members[rows[which]]], words[tie])

    for words in ({_CHILD: _BLOOD[_CHILD]}, _BLOOD):  # Children are most of them, and the quickest to tell.
        rows = np.flatnonzero(found == UNRELATED)
        name_kin(rows, members[rows], heads[rows], words)
    for rows, partners in _partners(register, heads, found, day):
        name_kin(rows, members[rows], partners, _KIN_OF_PARTNER)
    for rows, partners in _partners(register, members, found, day):
        name_kin(rows, partners, heads[rows], _PARTNER_OF_KIN)
    for parent in (people.mother_id, people.father_id):
        for rows, partners in _partners(register, parent[heads], found, day):
            theirs = rows[(people.mother_id[members[rows]] == partners) | (people.father_id[members[rows]] == partners)]
            _name(found, theirs, people.male[members[theirs]], _STEP_SIBLINGS)
    return found


def _name(found: Array, rows: Array, male: Array, words: tuple[str, str]) -> None:
    found[rows] = np.where(male, WORDS.index(words[1]), WORDS.index(words[0]))


def _name_partners(register: Register, members: Array, heads: Array, day: int, found: Array) -> None:
    couples = register.population.partnerships
    present = register.households.last_by(heads, register.begun, day)
    man, woman = follow(couples.male_id, present), follow(couples.female_id, present)
    rows = np.flatnonzero((found == UNRELATED) & ((members == man) | (members == woman)))
    rows = rows[couples.separation_date[present[rows]] > day]
    found[rows] = WORDS.index("partner")
    wed = rows[couples.marriage_date[present[rows]] <= day]
    _name(found, wed, members[wed] == man[wed], ("wife", "husband"))


def _partners(register: Register, people: Array, found: Array, day: int) -> Iterator[tuple[Array, Array]]:
    """The rows that are still unrelated, with those people's partners so far: the latest, the one before, and so on."""
    couples, rows = register.population.partnerships, np.flatnonzero(found == UNRELATED)
    left = register.households.count_by(people[rows], register.begun, day)
    while (wanted := (left > 0) & (found[rows] == UNRELATED)).any():
        rows, left = rows[wanted], left[wanted] - 1
        couple = register.households.nth(people[rows], left)
        yield (
            rows,
            np.where(couples.male_id[couple] == people[rows], couples.female_id[couple], couples.male_id[couple]),
        )


def _ties(people: People, ones: Array, others: Array, ties: list[Tie]) -> Iterator[tuple[Tie, Array]]:
    """Each tie, with the positions of the pairs for which it is the nearest. Half-kin count as kin."""
    mine, theirs = (_ancestors(people, ids, most) for ids, most in zip((ones, others), np.max(ties, 0), strict=True))
    unrelated = np.ones(len(ones), bool)
    for tie in ties:
        related = np.zeros(len(ones), bool)
        for ancestor in mine[tie[0]]:
            related |= (theirs[tie[1]] == ancestor).any(axis=0) & (ancestor != NOBODY)
        yield tie, np.flatnonzero(related & unrelated)
        unrelated &= ~related


def _ancestors(people: People, ids: Array, most: int) -> list[Array]:
    """From themselves up. A generation has a row for each ancestor, and a column for each descendant."""
    generations = [ids[None]]
    for _ in range(most):
        parents = [follow(parent, generations[-1]) for parent in (people.mother_id, people.father_id)]
        generations.append(np.concatenate(parents))
    return generations
