"""The ValiPop score: points for each significant difference between SIM and STAT."""

from dataclasses import dataclass, field
from typing import Any

from valipop_core.log import log
from valipop_core.validation.r_probe import require_r, why_r_fails

TABLES = ("death", "ob", "part", "mb", "sep")
SCORED_TABLES = ("death", "ob", "part")
_THIRDS_OF_A_POINT = ((0.001, 12), (0.01, 9), (0.05, 6), (0.1, 1))


@dataclass(frozen=True)
class Fit:
    """One model's coefficients, for the years that it was fitted to."""

    table: str
    engine: str
    years: tuple[int, int] | None = None
    not_tested: str | None = None
    """Why there are no coefficients."""
    coefficients: list[dict[str, Any]] = field(default_factory=list)

    @property
    def thirds(self) -> int:
        return sum(thirds_earned(row["term"], row["p"]) for row in self.coefficients)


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
    """`auto` is R where it loads, and otherwise the built-in engine."""
    if requested == "r":
        require_r()
    if requested != "auto":
        return requested
    if why_r_fails():
        log.debug("Using the built-in engine, because R does not load: %s", why_r_fails())
    return "builtin" if why_r_fails() else "r"
