"""A Gaussian GEE with AR(1) working correlation in NumPy, giving the same estimate as R's geeglm."""

import math
from itertools import product

import numpy as np
import pandas as pd

from valipop_core.numerics.arrays import Array
from valipop_core.validation.gee_models import NotFittable

_RANK_TOLERANCE = 1e-7
_CONVERGED = 1e-11
_MOST_ITERATIONS = 200


def fit_builtin(data: pd.DataFrame, terms: tuple[str, ...]) -> pd.DataFrame:
    """The coefficients that R's geeglm gives, with their robust errors and p values."""
    names, design = _design(data, terms)
    # Date times Age makes the design ill-conditioned, so fit on an orthonormal basis and convert at the end.
    basis, triangle = np.linalg.qr(design)
    if (
        len(design) < len(names)
        or (np.abs(np.diag(triangle)) <= _RANK_TOLERANCE * np.linalg.norm(design, axis=0)).any()
    ):
        raise NotFittable("the model matrix is rank deficient")
    response, cluster = data["freq"].to_numpy(float), data["cluster"].to_numpy()
    firsts = np.flatnonzero(np.diff(cluster, prepend=-1))
    place = np.arange(len(cluster)) - firsts[cluster]

    # Whitening is linear in alpha, so these products of the rows serve every iteration.
    rows = np.column_stack([basis, response])
    first, later, earlier = rows[firsts], rows[place > 0], rows[np.flatnonzero(place) - 1]
    alone, own, cross, lagged = first.T @ first, later.T @ later, later.T @ earlier, earlier.T @ earlier
    alpha, coefficients = 0.0, basis.T @ response
    for _ in range(_MOST_ITERATIONS):
        previous, alpha = alpha, _correlation(response - basis @ coefficients, cluster, place, alpha)
        products = alone + (own - alpha * (cross + cross.T) + alpha**2 * lagged) / (1 - alpha**2)
        bread = np.linalg.inv(products[:-1, :-1])
        coefficients = bread @ products[:-1, -1]
        if abs(alpha - previous) < _CONVERGED:
            break
    else:
        raise NotFittable("the working correlation does not converge")

    white = _whitened(rows, place, alpha)
    scores = np.add.reduceat(white[:, :-1] * (white @ np.append(-coefficients, 1))[:, None], firsts)
    estimate = np.linalg.solve(triangle, coefficients)
    std_err = np.linalg.norm(np.linalg.solve(triangle, bread @ scores.T), axis=1)
    p = [math.erfc(abs(z) / math.sqrt(2)) for z in estimate / std_err]
    return pd.DataFrame({"term": names, "estimate": estimate, "std_err": std_err, "p": p})


def _design(data: pd.DataFrame, terms: tuple[str, ...]) -> tuple[list[str], Array]:
    """All interactions with treatment contrasts, under R's names and in R's order."""
    columns: dict[str, Array] = {}
    for subset in sorted(range(2 ** len(terms)), key=int.bit_count):
        variables = [_contrasts(data, term) for i, term in enumerate(terms) if subset >> i & 1]
        for parts in product(*reversed(variables)):
            name = ":".join(name for name, _ in reversed(parts)) or "(Intercept)"
            columns[name] = math.prod((values for _, values in parts), start=np.ones(len(data)))
    return list(columns), np.array(list(columns.values())).T


def _contrasts(data: pd.DataFrame, term: str) -> list[tuple[str, Array]]:
    column = data[term]
    if not isinstance(column.dtype, pd.CategoricalDtype):
        return [(term, column.to_numpy(float))]
    codes = column.cat.codes.to_numpy()
    return [(f"{term}{level}", codes == code) for code, level in enumerate(column.cat.categories) if code]


def _correlation(residuals: Array, cluster: Array, place: Array, alpha: float) -> float:
    """The least-squares fit of alpha ** lag to the scaled products of all pairs within a cluster."""
    scale, sizes = np.mean(residuals**2), np.bincount(cluster)
    if scale < 1e-18:
        raise NotFittable("the model fits every cell exactly, so there is no error to test against")
    if sizes.max() == 1:
        return 0.0
    padded = np.zeros((len(sizes), 2 * sizes.max()))
    padded[cluster, place] = residuals
    lags = np.arange(1, sizes.max())
    products = np.fft.irfft((np.abs(np.fft.rfft(padded)) ** 2).sum(axis=0))[lags] / scale
    pairs = np.maximum(sizes[:, None] - lags, 0).sum(axis=0)
    for _ in range(_MOST_ITERATIONS):
        slope = lags * alpha ** (lags - 1)
        step = float(slope @ (products - pairs * alpha**lags) / (pairs @ slope**2))
        # An early Gauss-Newton step can overshoot the bounds, so go at most half-way to them.
        alpha = min(max(alpha + step, (alpha - 1) / 2), (alpha + 1) / 2)
        if abs(step) < _CONVERGED / 10:
            break
    if 1 - abs(alpha) < 1e-9:
        raise NotFittable("the working correlation reaches its bound of 1")
    return alpha


def _whitened(columns: Array, place: Array, alpha: float) -> Array:
    white = (columns - alpha * np.roll(columns, 1, axis=0)) / math.sqrt(1 - alpha**2)
    white[place == 0] = columns[place == 0]
    return np.asarray(white)
