"""A market deals out posts that have been drawn already, one to each worker. So it changes no title's count."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from valipop_core.identities.titles import Titles
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part, shared_kernel_part
from valipop_core.numerics.randomness import mix

ANY, SERVICE, LIVING_IN, SCHOOL, CLASSLESS = range(5)
"""The fields in which a worker can seek a post. Each class is a further one, after the work that has no class.
LIVING_IN has all work that some servants have."""

_CHOICE = np.uint64(1)


class Fields(NamedTuple):
    """A field's titles stand from `starts[field]` up to the next field's."""

    starts: Array
    title: Array
    weight: Array
    of_title: Array
    """The field of work that is related to each title, or NOBODY if the title is no work."""


class Market(NamedTuple):
    """Workers are records with a `key` for their draws, and a `title` that is NOBODY until they get one."""

    workers: Array
    fields: Fields
    posts: Array
    """By title, how many are still free."""
    queue: Array
    """The workers who wait, in the order in which they came."""
    length: Array


def fields_of(titles: Titles) -> Fields:
    related = np.where(titles.is_work, CLASSLESS + 1 + titles.social_class, NOBODY)
    classes = (related == field for field in range(CLASSLESS, max(related.max(), CLASSLESS) + 1))
    service = titles.service * titles.is_service, titles.service
    weights = np.array([np.ones(len(related)), *service, titles.is_school, *classes])
    field, title = np.nonzero(weights)
    return Fields(field.searchsorted(np.arange(len(weights) + 1)), title.copy(), weights[field, title], related)


def empty_market(workers: Array, fields: Fields) -> Market:
    posts, queue = np.zeros(len(fields.of_title), np.int64), np.empty(len(workers), np.uint32)
    return Market(workers, fields, posts, queue, np.zeros(1, np.int64))


@kernel_part
def bring(market: Market, worker: Any, post: Any) -> None:
    """Everyone brings one post along, and everyone must be placed before others come."""
    market.queue[market.length[0]], market.workers[worker].title = worker, NOBODY
    market.length[0] += 1
    market.posts[post] += 1


@kernel_part
def bring_first_market(market: Market, numbers: Array) -> int:
    """Brings the workers whose `market` is the first one's. The rest move up in `numbers`, and it gives how many."""
    own, rest = market.workers[numbers[0]].market, 0
    for number in numbers:
        if market.workers[number].market == own:
            bring(market, number, market.workers[number].post)
        else:
            numbers[rest], rest = number, rest + 1
    return rest


@kernel_part
def waiting(market: Market) -> Iterator[Any]:
    """One round: each worker who has no title yet gets a turn."""
    left = 0
    for place in range(market.length[0]):
        worker = market.queue[place]
        yield market.workers[worker]
        market.queue[left] = worker
        left += market.workers[worker].title == NOBODY
    market.length[0] = left


@kernel_part
def ask_for(market: Market, worker: np.record, title: Any) -> None:
    """Take a post with that title, if one is free and the worker has none. The title may be NOBODY."""
    if title != NOBODY and market.posts[title] and worker.title == NOBODY:
        market.posts[title] -= 1
        worker.title = title


@kernel_part
def free_posts(market: Market, field: Any) -> float:
    """By their weights."""
    fields, total = market.fields, 0.0
    for place in range(fields.starts[field], fields.starts[field + 1]):
        total += fields.weight[place] * market.posts[fields.title[place]]
    return total


@shared_kernel_part
def seek(market: Market, worker: np.record, field: Any) -> None:
    """Take one of a field's free posts at random, if there is any and the worker has none. The field may be NOBODY."""
    if field == NOBODY or worker.title != NOBODY:
        return
    fields, left = market.fields, free_posts(market, field) * next_luck(worker)
    for place in range(fields.starts[field], fields.starts[field + 1] if left else 0):
        left -= fields.weight[place] * market.posts[fields.title[place]]
        if left <= 0:
            return ask_for(market, worker, fields.title[place])


@kernel_part
def seek_other(market: Market, worker: np.record, field: Any, title: Any) -> None:
    """As `seek`, but for any title other than this one."""
    set_aside, market.posts[title] = market.posts[title], 0
    seek(market, worker, field)
    market.posts[title] = set_aside


@kernel_part
def next_luck(worker: np.record) -> float:
    """The worker's next draw, which lies strictly between 0 and 1."""
    worker.key = mix(worker.key, _CHOICE)
    return float((np.int64(worker.key >> np.uint64(24)) + 0.5) * 2.0**-40)
