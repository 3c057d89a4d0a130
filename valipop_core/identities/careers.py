"""Careers: the table by age and sex says which posts there are, and these rules say who holds them.

On each birthday, the posts that were drawn for a cohort are dealt out again, in the rounds of `_deal`. Most people keep
what they have. School is for those who have had no partner, youths work with their fathers, servants go into service,
and wives are the first to have no occupation. A man strays from his calling now and then, mostly to other work of its
class, and in time returns to it.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from valipop_core.identities.callings import draw_callings
from valipop_core.identities.machinery.changes import CareerLog
from valipop_core.identities.machinery.circumstances import ABSENT, PARTNERED, SERVANT, WIFE, circumstances_of, spans_of
from valipop_core.identities.machinery.cohorts import cohorts, renew_post, workers_from
from valipop_core.identities.machinery.laws import Laws, last_ages
from valipop_core.identities.machinery.market import (
    ANY,
    LIVING_IN,
    SCHOOL,
    SERVICE,
    Market,
    ask_for,
    bring_first_market,
    empty_market,
    fields_of,
    free_posts,
    next_luck,
    seek,
    seek_other,
    waiting,
)
from valipop_core.identities.machinery.midlives import empty_midlives, note_midlives, title_in_midlife
from valipop_core.identities.titles import Titles
from valipop_core.inputs.periods import Rates
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.long_tables import Columns
from valipop_core.numerics.ordering import in_batches
from valipop_core.numerics.randomness import luck, stream
from valipop_core.population.columns import Population

# These are fitted to the marks in validation/realism/work.py.
_STRAYING = 0.05
"""The share of those in a trade who seek other work in a year. It is less for employers, who have more to lose."""
_RETURNING = 0.45
"""The share of men outside their calling who turn to it in a year."""
_YOUTH_FROM, _YOUTH_UNTIL = 10, 25
"""At these ages, a son would rather work with his father than in his own calling."""
_WIVES_WHO_WORK_ON = 0.05
"""These wives keep their work as single women do."""
_OLDEST_INVENTED = 60
"""An invented relative keeps the title of this age."""

_STAYS, _RETURNS, _STRAYS = range(3)
"""What someone means to do this year, which is their `plan`."""
_STATE = ("plan", "held", "fathers", "now", "before", "has_worked", "market")
"""Further: the title that they held last year and their father's, and their circumstances in this year and the last."""


def careers_in_batches(
    population: Population, addresses: Columns, rates: Rates, end: int, seed: int
) -> Iterator[pa.Table]:
    """A row for each change of occupation before the day `end`."""
    people, callings = population.people, draw_callings(population, rates, seed)
    spans, fields = spans_of(population, addresses, end), fields_of(callings.titles)
    log = CareerLog(people.birth_date, callings.labels)
    midlives = empty_midlives(len(people), len(callings.titles.is_work))
    # The better-off come first, so they stay longest at school, and their wives and daughters are the last to work.
    turns = (2**24 * (luck(people.random_key, stream(seed, "turn for work")) + 1 - callings.employs)).astype(np.int32)
    works_on = luck(people.random_key, stream(seed, "works on")) < _WIVES_WHO_WORK_ON
    last = np.concatenate([last_ages(people, some, end, _OLDEST_INVENTED) for some in in_batches(len(people))])
    old_enough = np.flatnonzero(last >= callings.laws.first_age)
    for ids in cohorts(people, old_enough, turns[old_enough]):
        last_age, sex, fathers = last[ids], int(people.male[ids[0]]), people.father_id[ids]
        circumstances = circumstances_of(spans, ids, last_age.max() + 1)
        circumstances[:, works_on[ids]] &= ~np.uint8(WIFE)
        older_by = (people.birth_date[ids] - people.birth_date[fathers]) / DAYS_PER_YEAR
        known = {"calling": callings.own[ids], "field": fields.of_title[callings.of_family[ids]], "last_age": last_age}
        known |= {"id": ids, "father": fathers, "older_by": older_by}
        market = empty_market(workers_from(people, ids, seed, "career", _STATE, **known), fields)
        changes = np.empty((3, np.sum(last_age + 1) + 1), np.int32)  # Rows that stay unused take no memory.
        count = _follow(market, callings.laws, callings.titles, sex, circumstances, midlives, changes)
        log.add(*changes[:, :count])
    return log.by_person()


@kernel_part
def _deal(market: Market, titles: Titles, are_youths: bool) -> None:
    """In each round, those who still have no title may ask for one."""
    no_occupation = len(titles.is_work) - 1
    if free_posts(market, SCHOOL):
        _fill_the_schools(market, titles)
    if are_youths:
        _follow_fathers(market, titles)
    for worker in waiting(market):  # Those who are where they belong stay there.
        if worker.now & SERVANT:
            if titles.is_service[worker.held] or (worker.before & SERVANT and titles.service[worker.held]):
                ask_for(market, worker, worker.held)
        elif worker.now & WIFE:
            if worker.held == no_occupation:
                ask_for(market, worker, no_occupation)
        elif (worker.held == worker.calling) & (worker.plan != _STRAYS):
            ask_for(market, worker, worker.calling)
    for worker in waiting(market):  # New servants and new wives.
        if worker.now & SERVANT:
            seek(market, worker, SERVICE)
        if worker.now & (SERVANT | WIFE):
            ask_for(market, worker, no_occupation)
        if worker.now & SERVANT:
            seek(market, worker, LIVING_IN)
    _follow_plans(market)


@kernel_part
def _follow_plans(market: Market) -> None:
    """A man who returns to his calling may oust one who is not in his own. The last take what is left."""
    for worker in waiting(market):
        if worker.plan == _RETURNS:
            ask_for(market, worker, worker.calling)
    for worker in waiting(market):
        if worker.plan != _STRAYS:
            ask_for(market, worker, worker.held)
    for worker in waiting(market):
        if worker.plan == _STRAYS:
            seek_other(market, worker, worker.field, worker.held)
        else:
            ask_for(market, worker, worker.calling)
            seek(market, worker, worker.field)
    for worker in waiting(market):
        seek(market, worker, ANY)


@kernel_part
def _fill_the_schools(market: Market, titles: Titles) -> None:
    """Pupils stay on first, then come those who have never worked, and only then does anyone go back."""
    for worker in waiting(market):
        if titles.is_school[worker.held] and not worker.now & (PARTNERED | SERVANT):
            ask_for(market, worker, worker.held)
    for may_have_worked in range(2):
        if not free_posts(market, SCHOOL):
            return
        for worker in waiting(market):
            if worker.has_worked <= may_have_worked and not worker.now & (PARTNERED | SERVANT):
                seek(market, worker, SCHOOL)


@kernel_part
def _follow_fathers(market: Market, titles: Titles) -> None:
    """Those who already have their father's title keep it. Others take it up, until the inherited share is reached."""
    due = 0.0
    for son in waiting(market):
        if not titles.is_trade[son.fathers] or son.now & SERVANT:
            son.fathers = NOBODY
            continue
        due += titles.inherited[son.fathers]
        if son.held == son.fathers and son.plan != _STRAYS:
            ask_for(market, son, son.fathers)
            due -= son.title != NOBODY
    for son in waiting(market):
        if next_luck(son) < due and son.plan != _STRAYS and titles.inherited[son.fathers]:
            ask_for(market, son, son.fathers)
            due -= son.title != NOBODY


@kernel_part
def _plan(worker: np.record, titles: Titles) -> int:
    """Those who have just left school or service turn to their calling too."""
    chance = next_luck(worker)
    if titles.is_trade[worker.held] and chance < _STRAYING * (1 - titles.employs[worker.held]):
        return _STRAYS
    has_left = titles.is_school[worker.held] | (worker.before & SERVANT > 0)
    return _RETURNS if has_left | (chance > 1 - _RETURNING) else _STAYS


@kernel
def _follow(
    market: Market, laws: Laws, titles: Titles, sex: int, circumstances: Array, midlives: Array, changes: Array
) -> int:
    """Fills `changes` with the person, the age and the title of each, and returns their number."""
    count, living = 0, np.arange(len(market.workers), dtype=np.uint32)
    for worker in market.workers:
        worker.title = len(titles.is_work) - 1
    for age in range(laws.first_age, len(circumstances)):
        are_youths = sex == 1 and _YOUTH_FROM <= age < _YOUTH_UNTIL
        _reach_age(market.workers, living, laws, titles, sex, age, circumstances[age])
        if are_youths:
            _look_to_fathers(market.workers, living, midlives, age)
        others = living.copy()
        while len(others):
            others = others[: bring_first_market(market, others)]
            _deal(market, titles, are_youths)
        if sex == 1:
            note_midlives(midlives, market.workers, living, age)
        alive, count = _end_year(market, living, titles, age, changes, count)
        living = living[:alive]
    return count


@kernel_part
def _reach_age(workers: Array, living: Array, laws: Laws, titles: Titles, sex: int, age: int, now: Array) -> None:
    for number in living:
        worker = workers[number]
        worker.held, worker.before, worker.now = worker.title, worker.now, now[number]
        worker.plan = _plan(worker, titles)
        renew_post(laws, worker, sex, age)
        # Posts pass only between those whom one table serves, and who have both entered the run or both not.
        worker.market = 2 * worker.period + (worker.now & ABSENT > 0)


@kernel_part
def _look_to_fathers(workers: Array, living: Array, midlives: Array, age: int) -> None:
    for number in living:
        son = workers[number]
        son.fathers = title_in_midlife(midlives, son.father, son.older_by + age)


@kernel_part
def _end_year(market: Market, living: Array, titles: Titles, age: int, changes: Array, count: int) -> tuple[int, int]:
    """Logs the changes, and moves up in `living` those who reach another birthday. It gives the numbers of both."""
    alive = 0
    for number in living:
        worker = market.workers[number]
        if worker.title != worker.held:
            changes[0, count], changes[1, count], changes[2, count], count = worker.id, age, worker.title, count + 1
            _remember(worker, market, titles)
        living[alive], alive = number, alive + (age < worker.last_age)
    return alive, count


@kernel_part
def _remember(worker: np.record, market: Market, titles: Titles) -> None:
    """Someone with no calling has the class of their last trade, or else of their father's."""
    worker.has_worked |= titles.is_work[worker.title]
    if worker.calling == NOBODY and titles.is_trade[worker.title]:
        worker.field = market.fields.of_title[worker.title]
