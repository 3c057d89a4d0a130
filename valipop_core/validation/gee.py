"""Fits the score's model to one contingency table, with either engine."""

import math

import pandas as pd

from valipop_core.validation.gee_builtin import fit_builtin
from valipop_core.validation.gee_models import MODELS, NUMERIC_COLUMNS, NotFittable, default_years, rows_to_fit
from valipop_core.validation.gee_r import fit_with_r
from valipop_core.validation.score import Fit


def fit_table(
    rows: pd.DataFrame | None, table: str, engine: str, years: tuple[int, int] | None, oldest_mother: int
) -> Fit:
    """`table` names the model, such as death. One that cannot be fitted, or has no rows, is marked as not tested."""
    if rows is None:
        return Fit(table, engine, not_tested=f"there is no {table}-CT.csv")
    model, fit = MODELS[table], fit_with_r if engine == "r" else fit_builtin
    rows = rows.astype({name: float if name in NUMERIC_COLUMNS else str for name in model.columns})
    years = years or default_years(rows)
    try:
        found = fit(rows_to_fit(rows, model, years, oldest_mother), model.terms)
    except NotFittable as reason:
        return Fit(table, engine, years, not_tested=str(reason))
    if not all(map(math.isfinite, found["p"])):
        return Fit(table, engine, years, not_tested="some standard errors cannot be estimated")
    coefficients = [{str(name): value for name, value in row.items()} for row in found.to_dict("records")]
    return Fit(table, engine, years, coefficients=coefficients)
