from collections import defaultdict
from datetime import date

import numpy as np
import pandas as pd
import pytest

from tests.support.runs import run
from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NEVER, NOBODY
from valipop_core.numerics.dates import calendar_date, day_number
from valipop_core.population import kin
from valipop_core.population.kin import living_kin

ON, SPAN = date(1930, 6, 15), ("1700-01-01", date(1980, 1, 1))


@pytest.fixture(scope="module")
def people():
    return run(t0_pop_size=1000)[2].people


def recount(people, on):
    """With sets, one person at a time."""
    day, parents, children = day_number(on), defaultdict(set), defaultdict(set)
    for child, pair in enumerate(zip(people.mother_id.tolist(), people.father_id.tolist(), strict=True)):
        for parent in set(pair) - {NOBODY}:
            parents[child].add(parent)
            children[parent].add(child)
    came = np.where(people.immigration_date == NEVER, people.birth_date, people.immigration_date)
    gone = [min(days) for days in zip(people.death_date, people.emigration_date, strict=True)]
    here = {i for i in range(len(people)) if people.resident[i] and came[i] < day <= gone[i]}

    def step(links, group):
        return {other for person in group for other in links[person]}

    def siblings(person):
        return step(children, parents[person]) - {person}

    for person in sorted(here):
        aunts_uncles = {sibling for parent in parents[person] for sibling in siblings(parent)}
        groups = {
            "parents": parents[person],
            "grandparents": step(parents, parents[person]),
            "children": children[person],
            "grandchildren": step(children, children[person]),
            "siblings": siblings(person),
            "aunts_uncles": aunts_uncles,
            "nieces_nephews": step(children, siblings(person)),
            "cousins": step(children, aunts_uncles),
        }
        born = calendar_date(people.birth_date[person])
        age = on.year - born.year - ((on.month, on.day) < (born.month, born.day))
        counts = {kind: len(group & here) for kind, group in groups.items()}
        yield {"id": person, "sex": "M" if people.male[person] else "F", "age": age, **counts}


def test_kin_are_those_of_a_plain_recount(people):
    expected = pd.DataFrame(recount(people, ON))
    assert expected[list(kin.KINDS)].any().all()
    pd.testing.assert_frame_equal(living_kin(people, ON, SPAN), expected, check_dtype=False)


@pytest.mark.parametrize("on", [1930, "1930", "1930-01-01", pd.Timestamp("1930-01-01")], ids=repr)
def test_a_day_may_be_given_in_any_usual_way(people, on):
    assert living_kin(people, on, SPAN).equals(living_kin(people, date(1930, 1, 1), SPAN))


def test_nobody_lives_on_the_first_day_of_a_burn_in(people):
    assert living_kin(people, 1700, SPAN).shape == (0, 11)


@pytest.mark.parametrize(
    ("on", "message"), [(1981, "goes from 1700-01-01 to 1980-01-01"), ("3/4/1881", "not a date"), (None, "not a date")]
)
def test_another_day_is_refused(people, on, message):
    with pytest.raises(ValipopError, match=message):
        living_kin(people, on, SPAN)
