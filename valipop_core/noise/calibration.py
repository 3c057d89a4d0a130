"""Learns a profile from true pairs.

Both records of a pair are noisy, and the truth is unknown. So each two kinds of error are tried against each other,
on the pairs' own names and on adults' ages, to see what disagreement they leave. The rates are then those whose
mixture of these trials comes closest to the real figures.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from valipop_core.inputs.customs import Customs
from valipop_core.noise.ages import AGE_ERRORS, BLANK_AGE, BY_DECADE_OF_AGE, rates_by_decade
from valipop_core.noise.disagreement import (
    FORENAME_FIGURES,
    MIDDLE_NAME_FIGURES,
    NAME_FIGURES,
    YEAR_FIGURES,
    Figure,
    Traits,
    traits_of_middle_names,
    traits_of_names,
    traits_of_years,
)
from valipop_core.noise.kinds import ERRORS
from valipop_core.noise.learning_clusters import Clustered, learn_clustering
from valipop_core.noise.names import VARIANTS, Namesakes, miswritten
from valipop_core.noise.pairs import TruePairs
from valipop_core.noise.profile import Profile, Rates
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.randomness import luck, stream

DIGITS = 4
"""Of a learnt rate."""

_NAMES_TRIED = 800
_AGES_TRIED = 40_000
_YOUNGEST, _OLDEST, _YEARS_BETWEEN = 18, 75, 10
"""Pairs do not give ages. They are taken to be adults, fewer at each older age, who are recorded ten years apart."""
_PULL = 1e-5
"""Of the usual mix of errors. It decides only what the figures leave open."""

Shares = Callable[[Array], Mapping[str, float]]
"""From a field's rates, the share of pairs that will have each trait."""


class Compared(NamedTuple):
    """One figure, in the real pairs and by the profile."""

    figure: Figure
    real: float
    fitted: float
    pairs: int
    """The number that the real figure is a share of."""


class Learnt(NamedTuple):
    """What the pairs say of one field."""

    rates: Rates
    figures: list[Compared]


def calibrate(pairs: TruePairs, usual: Profile, customs: Customs) -> tuple[dict[str, Learnt], Clustered | None]:
    """By field, for those that some pair has on both sides, and how errors cluster.

    `usual` gives what pairs cannot show. `customs` already leave out some middle names, so only the rest is noise.
    """
    real = {field: traits_of_names(*sides) for field, sides in pairs.names.items()}
    real |= {"age": traits_of_years(*pairs.birth_years)} if pairs.birth_years else {}
    real = {field: traits for field, traits in real.items() if traits["known"].any()}
    learnt = {field: _field(field, traits, pairs, usual.rates(field)) for field, traits in real.items()}
    if pairs.middle_names and (middle := traits_of_middle_names(*pairs.middle_names))["known"].any():
        shares = partial(_middle_name_shares, customs)
        learnt["middle_name"] = _fit(MIDDLE_NAME_FIGURES, middle, shares, usual.rates("middle_name"))
    return learnt, learn_clustering(list(real.values()))


def _field(field: str, real: Traits, pairs: TruePairs, usual: Rates) -> Learnt:
    if field == "age":
        # Birth years without the records' dates do not show heaping. It stays as usual, unless they agree too well.
        return _fit(YEAR_FIGURES, real, _age_trials(), usual, most={"heaping": usual["heaping"]})
    figures = FORENAME_FIGURES if field == "forename" else NAME_FIGURES
    return _fit(figures, real, _name_trials(field, *pairs.names[field]), usual)


def _middle_name_shares(customs: Customs, rates: Array) -> dict[str, float]:
    """Of two censuses of someone who has a middle name."""
    rate = dict(zip(ERRORS["middle_name"], rates, strict=True))
    stated, as_initial = (float(customs.share(key, 0)) for key in ("census_middle_names", "census_initials"))
    written = stated * (1 - rate["blank"])
    whole, right = (written - stated * rate["initial"]) * (1 - as_initial), written - stated * rate["first_letter"]
    known, one_side = written**2, 2 * written * (1 - written)
    ways = {"initial": known - whole**2, "other_start": known - right**2}
    return {"either": known + one_side, "one_side": one_side, "known": known, **ways}


def _name_trials(field: str, ones: Sequence[str], others: Sequence[str]) -> Shares:
    # The longer of the two is the likelier to be whole. Sorted, they do not depend on the order of the rows.
    borne = sorted(name for pair in zip(ones, others, strict=True) if (name := max(sorted(pair), key=len)))
    names = [borne[i] for i in np.linspace(0, len(borne) - 1, _NAMES_TRIED).astype(int)]
    namesakes = Namesakes(names)

    def side(label: str) -> list[list[str]]:
        variants = (_draws(len(names), label) * VARIANTS).astype(int).tolist()
        cases = list(zip(names, variants, strict=True))
        return [names, *([miswritten(name, error, v, namesakes) for name, v in cases] for error in ERRORS[field])]

    first, second = side("first"), side("second")
    trials: dict[str, Array] = {}
    for one, other in combinations_with_replacement(range(len(first)), 2):
        for trait, pairs in traits_of_names(first[one], second[other]).items():
            table = trials.setdefault(trait, np.zeros((len(first), len(first))))
            table[one, other] = table[other, one] = pairs.mean()

    def shares(rates: Array) -> dict[str, float]:
        mix = np.append(1 - rates.sum(), rates)
        return {trait: mix @ table @ mix for trait, table in trials.items()}

    return shares


def _age_trials() -> Shares:
    ages = (_OLDEST - (_OLDEST - _YOUNGEST) * np.sqrt(_draws(_AGES_TRIED, "age"))).astype(int)
    decades = np.minimum(ages // 10, len(BY_DECADE_OF_AGE) - 1)
    later = np.minimum(np.arange(len(BY_DECADE_OF_AGE)) + _YEARS_BETWEEN // 10, len(BY_DECADE_OF_AGE) - 1)

    def years_off(true: Array, label: str) -> list[Array]:
        stated = (true, *(AGE_ERRORS[error](true, _draws(len(true), label)) for error in ERRORS["age"]))
        return [np.where(age == BLANK_AGE, np.nan, age - true) for age in stated]

    first, second = years_off(ages, "first"), years_off(ages + _YEARS_BETWEEN, "second")
    trials: dict[str, Array] = {}
    for one, other in np.ndindex(len(first), len(second)):
        for trait, pairs in traits_of_years(first[one], second[other]).items():
            table = trials.setdefault(trait, np.zeros((len(later), len(first), len(second))))
            table[:, one, other] = np.bincount(decades, pairs, len(later)) / len(ages)

    def shares(rates: Array) -> dict[str, float]:
        by_decade = rates_by_decade(rates)
        mix = np.column_stack([1 - by_decade.sum(axis=1), by_decade])
        return {trait: np.einsum("di,dij,dj->", mix, table, mix[later]) for trait, table in trials.items()}

    return shares


def _draws(count: int, label: str) -> Array:
    return np.asarray(luck(np.arange(count, dtype=np.uint64), stream(0, f"calibration: {label}")))


def _fit(figures: Sequence[Figure], real: Traits, shares: Shares, usual: Rates, most: Rates | None = None) -> Learnt:
    """Weighted least squares, over rates that are not negative and add up to 1 at most."""
    counts = {trait: float(pairs.sum()) for trait, pairs in real.items()}
    due, weights = (
        _values(figures, counts),
        np.array([figure.weight * bool(counts[figure.out_of]) for figure in figures]),
    )
    start = np.array(list(usual.values()))

    def misfit(rates: Array) -> float:
        # Squares of small shares would be too small for the solver to see.
        gaps = weights * (_values(figures, shares(rates)) - due)
        return float(100 * (gaps @ gaps + _PULL * np.sum((rates - start) ** 2 / (start + 0.01))))

    bounds = [(0, (most or {}).get(error, 1)) for error in usual]
    at_most_one = {"type": "ineq", "fun": lambda rates: 1 - len(usual) * 10**-DIGITS - rates.sum()}
    options = {"maxiter": 1000, "ftol": 1e-12}
    # From a mild profile alone, the search for a very rough one can end in a false minimum.
    starts = [start, *(np.minimum(total / len(usual), np.array(bounds)[:, 1]) for total in (0.3, 0.6, 0.9))]
    search = partial(minimize, misfit, method="SLSQP", bounds=bounds, constraints=at_most_one, options=options)
    found = min(map(search, starts), key=lambda result: round(result.fun, 6))
    rates = np.abs(found.x.round(DIGITS))
    compared = zip(figures, due, _values(figures, shares(rates)), strict=True)
    return Learnt(
        dict(zip(usual, rates.tolist(), strict=True)),
        [Compared(figure, was, gives, int(counts[figure.out_of])) for figure, was, gives in compared if figure.shown],
    )


def _values(figures: Sequence[Figure], counts: Mapping[str, float]) -> Array:
    return np.array([counts[figure.trait] / max(counts[figure.out_of], 1e-12) for figure in figures])
