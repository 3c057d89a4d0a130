"""R's geeglm, through rpy2. Data reaches R as vectors and never as code."""

import logging
from pathlib import Path
from typing import Any

import pandas as pd

from valipop_core.validation.gee_models import NotFittable


def fit_with_r(data: pd.DataFrame, terms: tuple[str, ...]) -> pd.DataFrame:
    from rpy2 import robjects
    from rpy2.rinterface_lib.embedded import RRuntimeError

    # R's errors come back as exceptions, and printing them as well would only alarm.
    logging.getLogger("rpy2").setLevel(logging.ERROR)

    def vector(column: "pd.Series[Any]") -> Any:
        if isinstance(column.dtype, pd.CategoricalDtype):
            levels = robjects.StrVector(column.cat.categories.tolist())
            return robjects.FactorVector(robjects.StrVector(column.tolist()), levels=levels)
        return robjects.FloatVector(column.tolist())

    fit = robjects.r(Path(__file__).with_name("geeglm.R").read_text(encoding="utf-8"))
    rows = robjects.DataFrame({name: vector(data[name]) for name in data.columns})
    try:
        found = fit(rows, robjects.StrVector(terms))
    except RRuntimeError as error:
        raise NotFittable(f"R: {' '.join(str(error).split(' : ', 1)[-1].split())}") from error
    return pd.DataFrame({name: list(column) for name, column in found.items()})
