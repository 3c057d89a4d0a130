"""The ValiPop score: points for each significant difference between SIM and STAT."""

import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from valipop_core.foundation.files import PathLike, read_json, write_json
from valipop_core.foundation.stage import log
from valipop_core.validation.r_probe import require_r, why_r_fails

TABLES = ("death", "ob", "part", "mb", "sep")
SCORED_TABLES = ("death", "ob", "part")
_THIRDS_OF_A_POINT = ((0.001, 12), (0.01, 9), (0.05, 6), (0.1, 1))


@dataclass(frozen=True)
class Fit:
    table: str
    engine: str
    years: tuple[int, int] | None = None
    not_tested: str | None = None
    """Why there are no coefficients."""
    coefficients: list[dict[str, Any]] = field(default_factory=list)

    @property
    def thirds(self) -> int:
        return sum(thirds_earned(row["term"], row["p"]) for row in self.coefficients)

    def write(self, path: PathLike) -> None:
        write_json(asdict(self), path)

    @classmethod
    def read(cls, path: PathLike) -> "Fit":
        return cls(**read_json(path))


def thirds_earned(term: str, p: float) -> int:
    """Points are counted in thirds, so that three of the smallest make exactly one."""
    return next((thirds for limit, thirds in _THIRDS_OF_A_POINT if p < limit), 0) if "SourceSTAT" in term else 0


def score_summary(fits: list[Fit]) -> dict[str, Any]:
    """The score is None if no scored model could be fitted, which must not pass for a perfect 0."""
    thirds = {fit.table: fit.thirds for fit in fits if not fit.not_tested}
    scored = [thirds[table] for table in SCORED_TABLES if table in thirds]
    return {
        "valipop_score": sum(scored) // 3 if scored else None,
        "engine": fits[0].engine if fits else None,
        "points": {table: round(count / 3, 2) for table, count in thirds.items()},
        "not_tested": {fit.table: fit.not_tested for fit in fits if fit.not_tested},
    }


def choose_engine(requested: str) -> str:
    if requested == "r":
        require_r()
    if requested != "auto":
        return requested
    if why_r_fails():
        log.debug("Using the built-in engine, because R does not load: %s", why_r_fails())
    return "builtin" if why_r_fails() else "r"


def fit_table(folder: PathLike, table: str, engine: str, years: tuple[int, int] | None, oldest_mother: int) -> Fit:
    # Imported here because readers of finished fits need no pandas.
    from valipop_core.validation import gee_builtin, gee_models, gee_r

    model, name = gee_models.MODELS[table], f"{table}-CT.csv"
    path = next((path for path in (Path(folder, name), Path(folder, f"{name}.gz")) if path.is_file()), None)
    if path is None:
        return Fit(table, engine, not_tested=f"there is no {name}")
    rows = gee_models.read_contingency_table(path, model)
    years = years or gee_models.default_years(rows)
    fit = gee_r.fit_with_r if engine == "r" else gee_builtin.fit_builtin
    try:
        found = fit(gee_models.rows_to_fit(rows, model, years, oldest_mother), model.terms)
    except gee_models.NotFittable as reason:
        return Fit(table, engine, years, not_tested=str(reason))
    if not all(map(math.isfinite, found["p"])):
        return Fit(table, engine, years, not_tested="some standard errors cannot be estimated")
    return Fit(
        table, engine, years, coefficients=[{str(k): v for k, v in row.items()} for row in found.to_dict("records")]
    )
